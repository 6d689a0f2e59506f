"""Saving and loading a scene of 20,000 draws."""

from __future__ import annotations

import functools
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import Result, seconds
from long_frames import outlined

import stencillab as sl

DRAWS = 20_000


def run() -> Iterator[Result]:
    for name, solid in (("one mesh, and a matrix each", True), ("a mesh each", False)):
        scene = outlined(DRAWS, solid=solid, clears=False, ref_each=True)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "long.scene")
            save = seconds(functools.partial(scene.save, path), repeats=3)
            load = seconds(functools.partial(sl.load_scene, path), repeats=3)
        note = f"{save:.2f} s and {load:.2f} s"
        yield Result(
            f"save and load {DRAWS:,} draws: {name}", save + load, "s", at_most=2, note=note
        )
