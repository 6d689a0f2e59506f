"""Where the values that each test reads came from, and what became of those that it looks for.

The scene is drawn once. Each pixel points at the last `Write` that changed it, and each write at
the one before. Pixels with the same recent past share them, so a test meets only a few. The work on
pixels is in cpp/search/provenance.cpp.
"""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab import _core
from stencillab._arguments import Rectangle, read_only
from stencillab._check.geometry import Box
from stencillab._check.roles import VALUES, ValueSet
from stencillab._pipeline.stencil import Stencil

if TYPE_CHECKING:
    from stencillab._check.replay import SceneReplay

# How many of a pixel's last writes are sure to be its own. Losses are looked for among eight, and
# nothing else looks back past a full clear.
_RECALLED, _RECALLED_AT_CLEAR = 24, 8


class Write(NamedTuple):
    step: int  # -1 for what a new buffer holds
    earlier: int  # the number of the write before it
    value: int


class Loss(NamedTuple):
    """A test misses marks that `writer` made, because `destroyer` changed them."""

    reader: int
    writer: int
    destroyer: int
    bits: int  # those of the marks that were lost
    needs_both: bool  # the test looks for the lost bits together with some written since


@functools.lru_cache(maxsize=1024)
def sought_values(test: Stencil, clear_value: int) -> ValueSet:
    """For each value, whether the test takes it differently from an unmarked pixel."""
    answers = test.test(VALUES)
    return read_only(answers != answers[clear_value])


class Provenance:
    def __init__(self, scene: SceneReplay) -> None:
        self._tests, self._clear_values = scene.tests, scene.clear_values
        # By reader: the numbers of the last writes where it draws, less those that just cleared;
        self.found: dict[int, NDArray[np.int32]] = {}
        # and the steps that wrote the marks which it finds, in order.
        self.mark_writers: dict[int, NDArray[np.int32]] = {}
        self._losses: dict[int, NDArray[np.int32]] = {}
        writes = _core.Provenance(scene.buffers_before(0)._native)
        for index in range(max(scene.tests, default=-1) + 1):
            box = _rectangle(scene.boxes[index])
            if index in scene.tests:
                flags = scene.covered(index).view(np.uint8), self.sought(index).view(np.uint8)
                first = scene.between_clears(index).start
                parts = writes.read(box, *flags, scene.clear_values[index], first)
                self.found[index], self.mark_writers[index], self._losses[index] = (
                    part.view(np.int32) for part in parts
                )
            if scene.changes_stencil[index]:
                recalled = _RECALLED_AT_CLEAR if _wipes(scene, index) else _RECALLED
                writes.write(index, scene.buffers_before(index + 1)._native, box, recalled)
        self._writes = writes.writes().view(np.int32).reshape(-1, len(Write._fields))
        self.steps, self.earlier, self.values = self._writes.T  # by a write's number

    def sought(self, reader: int) -> ValueSet:
        return sought_values(self._tests[reader], self._clear_values[reader])

    def past(self, number: int) -> Iterator[Write]:
        """This write and those before it, the latest first."""
        while number >= 0:
            yield (write := Write(*self._writes[number].tolist()))
            number = write.earlier

    def last_before(self, numbers: NDArray[np.int32], step: int) -> NDArray[np.int32]:
        """For each write, the latest in its past that came before a step."""
        numbers = numbers.copy()
        while (is_late := self.steps[numbers] >= step).any():
            numbers[is_late] = self.earlier[numbers[is_late]]
        return numbers

    def losses(self, reader: int, destroyers: NDArray[np.bool_]) -> Iterator[Loss]:
        """Wherever a test finds no mark, the step that last took one away, if it is flagged."""
        rows = self._losses[reader].reshape(-1, 4)
        for writer, destroyer, bits, needs_both in rows[destroyers[rows[:, 1]]].tolist():
            yield Loss(reader, writer, destroyer, bits, bool(needs_both))

    @functools.cached_property
    def users(self) -> defaultdict[int, list[int]]:
        """By writer: the readers that found its marks, in order."""
        users = defaultdict(list)
        for reader, writers in self.mark_writers.items():
            for writer in writers.tolist():
                users[writer].append(reader)
        return users


def _wipes(scene: SceneReplay, index: int) -> bool:
    clear = scene.clears.get(index)
    return clear is not None and isinstance(clear.stencil, int) and scene.is_full_clear(index)


def _rectangle(box: Box) -> Rectangle:
    left, top, right, bottom = box
    return left, top, right - left, bottom - top
