"""Feeds `load_scene` mutated files, and renders, explains, checks and saves those that load.

    PYTHONPATH=tests python tests/fuzz/fuzz_scene_files.py [SECONDS [FIRST_SEED]]

Each case depends on its seed alone. A fault is any outcome but a working scene or a ValueError that
names the file. The process runs under a 2 GB cap, and a case that hangs ends it with a traceback.
"""

import collections
import copy
import faulthandler
import json
import random
import resource
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

import numpy as np

import stencillab as sl
from support.scene_files import VERSION_1, pack, unpack

NUMBERS = [0, 1, -1, 2, 3, 4, 255, 256, 16384, 16385, 2**30 - 1, 2**31, 2**32, 2**63, 10**400]
FLOATS = [-0.0, 0.5, 1e-45, 1e-30, 1e9, 1e30, -1e30, 3.4e38, float("inf"), float("nan")]
OTHERS = [None, True, False, "", "red", "\ud800", "x" * 5000, [], {}, [[]], [None], [[[0.5]]]]
ORIGINAL = VERSION_1.read_bytes()
DESCRIPTION, DATA = unpack(VERSION_1)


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


def mutate_structure(rng):
    description = copy.deepcopy(DESCRIPTION)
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


def mutate_arrays(rng):
    data = bytearray(DATA)
    offsets = [node[key] for node, key in places(DESCRIPTION) if key == "offset"]
    for _ in range(rng.choice([1, 2, 6])):
        at = min(rng.choice(offsets) + 4 * rng.randrange(16), len(data) - 4)
        data[at : at + 4] = rng.choice([np.float32(rng.choice(FLOATS)).tobytes(), rng.randbytes(4)])
    return bytes(data)


def planes(scene):
    frame = scene.render()
    return frame.stencil.tobytes(), frame.color.tobytes(), frame.depth.tobytes()


def run_case(seed, path, expected):
    rng = random.Random(seed)
    kind = rng.choice(["archive", "archive", "text", "structure", "structure", "arrays"])
    if kind == "archive":
        path.write_bytes(mutate_bytes(rng, ORIGINAL))
    elif kind == "text":
        pack(path, mutate_bytes(rng, json.dumps(DESCRIPTION).encode()), DATA)
    elif kind == "structure":
        pack(path, mutate_structure(rng), DATA)
    else:
        pack(path, DESCRIPTION, mutate_arrays(rng))
    try:
        scene = sl.load_scene(path)
    except ValueError as error:
        if path.name not in str(error) or len(str(error)) > 1000:
            raise
        return f"{kind} refused"
    rendered = planes(scene)
    assert kind != "archive" or rendered == expected, "damage went unnoticed"
    str(scene.explain(rng.randrange(scene.width), rng.randrange(scene.height)))
    if rng.random() < 0.25:
        str(scene.check())
        scene.save(path)
        assert planes(sl.load_scene(path)) == rendered, "saving again changed the picture"
    return f"{kind} loaded"


def main(seconds=600, seed=0):
    resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
    warnings.simplefilter("error")
    faulthandler.enable()
    expected = planes(sl.load_scene(VERSION_1))
    outcomes, faults = collections.Counter(), set()
    end = time.monotonic() + seconds
    with tempfile.TemporaryDirectory() as folder:
        while time.monotonic() < end:
            faulthandler.dump_traceback_later(120, exit=True)
            try:
                outcomes[run_case(seed, Path(folder, "case.scene"), expected)] += 1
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


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
