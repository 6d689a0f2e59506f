"""Seven classic techniques, each solved from whiteboard examples alone."""

from __future__ import annotations

import functools
from collections.abc import Iterator

from harness import Result, seconds

import stencillab as sl
from support.whiteboards import NON_ZERO, PROBLEMS


def run() -> Iterator[Result]:
    for name, (passes, examples) in PROBLEMS.items():
        solve = functools.partial(sl.solve, passes, examples, progress=False)
        note = f"{len(examples)} examples, cost {solve()[0].cost}"
        yield Result(f"solve: {name}", seconds(solve, repeats=3), "s", at_most=5, note=note)

    refute = functools.partial(sl.solve, *NON_ZERO, two_sided=False, progress=False)
    note = f"status {refute().status!r}, {len(refute().conflict)} examples conflict"
    yield Result("solve: one-sided non-zero fill", seconds(refute, repeats=3), "s", note=note)
