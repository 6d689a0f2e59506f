"""Feeds `load_scene` mutated files, and renders, explains, checks and saves those that load.

    PYTHONPATH=tests python tests/fuzz/fuzz_scene_files.py [SECONDS [FIRST_SEED]]

Each case depends on its seed alone. A fault is any outcome but a working scene or a ValueError that
names the file. The process runs under a 2 GB cap, and a case that hangs ends it with a traceback.
"""

import sys

from archives import Original, fuzz, loaded_or_none, planes

import stencillab as sl
from support.scene_files import VERSION_1

ORIGINAL = Original(VERSION_1)
EXPECTED = planes(sl.load_scene(VERSION_1))


def run_case(rng, path):
    kind = ORIGINAL.write_mutant(rng, path)
    if (scene := loaded_or_none(sl.load_scene, path)) is None:
        return f"{kind} refused"
    rendered = planes(scene)
    assert kind != "archive" or rendered == EXPECTED, "damage went unnoticed"
    str(scene.explain(rng.randrange(scene.width), rng.randrange(scene.height)))
    if rng.random() < 0.25:
        str(scene.check())
        scene.save(path)
        assert planes(sl.load_scene(path)) == rendered, "saving again changed the picture"
    return f"{kind} loaded"


def main(seconds=600, seed=0):
    return fuzz(run_case, "case.scene", seconds, seed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
