"""Frames with four samples a pixel, beside the other renderers with four. None resolves them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import workloads
from frames import race
from harness import Result

import stencillab as sl

TARGETS = {"clip": 10, "path": 10, "outline-100k": 10, "outline-1m": 10, "phong": None}


def run() -> Iterator[Result]:
    for name, at_least in TARGETS.items():
        frame = (workloads.FLAT | workloads.SHADED)[name](np.random.default_rng(0))
        scene = sl.Scene(frame.width, frame.height, samples=4).with_steps(frame.steps)
        targets = {sl.configure().instruction_set: at_least}
        yield from (result for _, result in race(f"{name}, 4 samples", scene, targets))
