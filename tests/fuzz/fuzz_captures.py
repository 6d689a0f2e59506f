"""Feeds `load_capture` mutated files, and prints, renders, explains, checks and saves what loads.

    PYTHONPATH=tests python tests/fuzz/fuzz_captures.py [SECONDS [FIRST_SEED]]

Each case depends on its seed alone. A fault is any outcome but a working capture or a ValueError
that names the file. The process runs under a 2 GB cap, and a case that hangs ends it with a
traceback.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from archives import Original, fuzz, loaded_or_none, planes

import stencillab as sl
from support.capture_files import KEEP, MARK, draw, mask, patch, write


def every_kind_of_event(samples):
    shape = (samples, 4, 4) if samples > 1 else (4, 4)
    speckled = patch(0, 0, np.arange(np.prod(shape)).reshape(shape) % 3)
    depths = patch(1, 0, [[0x3E800000, 0x80FFFFFF]], np.uint32)
    event = {"event": 1, "label": "a", "doubts": [], "stencil_after": None, "depth_after": None}
    clear = event | {"type": "clear", "color": [0.5, 0, 0, 1], "depth": 0.75, "stencil": 0}
    clear |= {"depth_write": True, "stencil_write_mask": 255, "color_mask": "rgba", "scissor": None}
    tested = {"depth_compare": "less", "depth_write": True, "depth_range": [0.25, 1.0]}
    tested |= {"depth_bias": 1.0, "depth_bias_slope": 0.5, "scissor": [1, 1, 5, 2], "cull": "back"}
    flipped = {"z_from_minus_one": True, "y_down": True, "line_width": 2.0, "depth_clamp": True}
    counting = KEEP | {"pass_op": "increment-wrap", "depth_fail_op": "invert"}
    return [
        clear,
        mask(discarded_layers=patch(1, 1, [[1, 0]], np.uint32)),
        draw(KEEP | {"compare": "equal", "ref": 257}, state=tested, depth_after=depths),
        draw(counting, speckled, may_discard=True),
        draw(MARK, speckled, doubts=["its shader writes depth"], depth_after=depths),
        clear | {"stencil_write_mask": 15, "scissor": [0, 0, 3, 3], "depth_write": False},
        draw(counting, state=flipped, indices=np.uint32([(0, 1), (1, 3)])),
        draw(MARK, state={"stencil_test": False}, indices=np.uint32([[0], [2]])),
        event | {"type": "copy", "is_discard": False, "stencil_after": speckled},
        event | {"type": "copy", "is_discard": True, "depth_after": depths},
    ]


def outcome(capture):
    return repr(capture), [planes(scene) for scene in capture.scenes]


def originals():
    before = {"stencil_before": patch(6, 3, [[9, 8]]), "picture": patch(2, 2, [[7, 8]], np.uint32)}
    before["depth_before"] = patch(0, 0, [[0x3F000000]], np.uint32)
    with tempfile.TemporaryDirectory() as folder:
        for api, samples in ("opengl", 1), ("vulkan", 4):
            events, target = every_kind_of_event(samples), before | {"samples": samples}
            path = write(Path(folder), *events, target=target, api=api, remarks=["A remark."])
            yield Original(path), outcome(sl.load_capture(path))


ORIGINALS = list(originals())


def run_case(rng, path):
    original, expected = rng.choice(ORIGINALS)
    kind = original.write_mutant(rng, path)
    if (capture := loaded_or_none(sl.load_capture, path)) is None:
        return f"{kind} refused"
    found = outcome(capture)
    assert kind != "archive" or found == expected, "damage went unnoticed"
    for scene, rendered in zip(capture.scenes, found[1], strict=True):
        str(scene.explain(rng.randrange(scene.width), rng.randrange(scene.height)))
        if rng.random() < 0.25:
            str(scene.check())
            scene.save(saved := path.with_suffix(".scene"))
            assert planes(sl.load_scene(saved)) == rendered, "saving changed the picture"
    return f"{kind} loaded"


def main(seconds=600, seed=0):
    return fuzz(run_case, "case.capture", seconds, seed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
