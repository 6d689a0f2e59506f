"""What the fuzzers of scene files and of captures share."""

import collections
import copy
import faulthandler
import json
import random
import resource
import tempfile
import time
import traceback
import warnings
import zipfile
from pathlib import Path

import numpy as np

NUMBERS = [0, 1, -1, 2, 3, 4, 255, 256, 16384, 16385, 2**30 - 1, 2**31, 2**32, 2**63, 10**400]
FLOATS = [-0.0, 0.5, 1e-45, 1e-30, 1e9, 1e30, -1e30, 3.4e38, float("inf"), float("nan")]
OTHERS = [None, True, False, "", "red", "\ud800", "x" * 5000, [], {}, [[]], [None], [[[0.5]]]]


def places(node):
    """Every (container, key) under a node."""
    if isinstance(node, dict | list):
        for key in list(node) if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from places(node[key])


def mutate_bytes(rng, original):
    data = bytearray(original)
    for _ in range(rng.choice([1, 1, 2, 8])):
        # A ZIP file's structure is at its two ends.
        at = rng.choice([rng.randrange(len(data) + 1), rng.randrange(60), -rng.randrange(1, 150)])
        at %= len(data) + 1
        size = rng.choice([1, 1, 2, 4, 8])
        new = rng.choice([rng.randbytes(size), b"\xff" * size, bytes(size), b""])
        data[at : at + rng.choice([size, size, size, 0, len(data)])] = new
    return bytes(data)


def mutate_structure(rng, original):
    description = copy.deepcopy(original)
    for _ in range(rng.choice([1, 1, 2, 4])):
        everywhere = list(places(description))
        node, key = rng.choice(everywhere)
        old = node[key]
        alike = [n[k] for n, k in everywhere if type(n[k]) is type(old)]
        namesakes = [n[k] for n, k in everywhere if k == key]
        extremes = FLOATS if type(old) is float else NUMBERS
        pool = rng.choice([alike, namesakes, extremes, extremes, NUMBERS + FLOATS + OTHERS, None])
        if pool is None:
            del node[key]
        else:
            node[key] = copy.deepcopy(rng.choice(pool))
    return description


def mutate_arrays(rng, description, original):
    data = bytearray(original)
    offsets = [node[key] for node, key in places(description) if key == "offset"]
    for _ in range(rng.choice([1, 2, 6])):
        at = min(rng.choice(offsets) + 4 * rng.randrange(16), len(data) - 4)
        data[at : at + 4] = rng.choice([np.float32(rng.choice(FLOATS)).tobytes(), rng.randbytes(4)])
    return bytes(data)


class Original:
    """A sound file: an archive of a description and its arrays."""

    def __init__(self, path):
        self.bytes = path.read_bytes()
        with zipfile.ZipFile(path) as archive:
            self.names = archive.namelist()
            self.text, self.data = map(archive.read, self.names)
        self.description = json.loads(self.text)

    def write_mutant(self, rng, path):
        """Returns which kind of change it made."""
        kind = rng.choice(["archive", "archive", "text", "structure", "structure", "arrays"])
        text, data = self.text, self.data
        if kind == "archive":
            path.write_bytes(mutate_bytes(rng, self.bytes))
            return kind
        if kind == "text":
            text = mutate_bytes(rng, text)
        elif kind == "structure":
            text = json.dumps(mutate_structure(rng, self.description))
        else:
            data = mutate_arrays(rng, self.description, data)
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in zip(self.names, (text, data), strict=True):
                archive.writestr(name, content)
        return kind


def loaded_or_none(load, path):
    """None for a proper refusal, which is short and names the file."""
    try:
        return load(path)
    except ValueError as error:
        if path.name not in str(error) or len(str(error)) > 1000:
            raise
        return None


def planes(scene):
    frame = scene.render()
    return frame.stencil.tobytes(), frame.color.tobytes(), frame.depth.tobytes()


def fuzz(run_case, name, seconds, seed):
    """Calls run_case(rng, path) until the time is up, and returns an exit status."""
    resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
    warnings.simplefilter("error")
    faulthandler.enable()
    outcomes, faults = collections.Counter(), set()
    end = time.monotonic() + seconds
    with tempfile.TemporaryDirectory() as folder:
        while time.monotonic() < end:
            faulthandler.dump_traceback_later(120, exit=True)
            try:
                outcomes[run_case(random.Random(seed), Path(folder, name))] += 1
            except Exception as error:
                outcomes["faults"] += 1
                frame = traceback.extract_tb(error.__traceback__)[-1]
                if (fault := (type(error), frame.filename, frame.lineno)) not in faults:
                    faults.add(fault)
                    print(f"seed {seed}: {traceback.format_exc()}", flush=True)
            seed += 1
    faulthandler.cancel_dump_traceback_later()
    print(dict(sorted(outcomes.items())), f"in {time.process_time():.0f} s of CPU")
    return 1 if faults else 0
