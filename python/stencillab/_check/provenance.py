"""Where the values that each test reads came from, and what became of those that it looks for.

The scene is drawn once. Each pixel points at the last `Write` that changed it, and each write at
the one before. Pixels with the same past share them, so a test meets only a few.
"""

from __future__ import annotations

import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from stencillab._check.roles import VALUES
from stencillab._pipeline.stencil import Stencil

if TYPE_CHECKING:
    from stencillab._check.replay import SceneReplay

_WRITES_RECALLED = 8


@dataclass(frozen=True, eq=False, slots=True)
class Write:
    step: int  # -1 for what a new buffer holds
    value: int
    earlier: int  # the number of the write before it


@dataclass(frozen=True)
class Loss:
    """A test misses marks that `writer` made, because `destroyer` changed them."""

    reader: int
    writer: int
    destroyer: int
    bits: int  # those of the marks that were lost
    needs_both: bool  # the test looks for the lost bits together with some written since


@functools.lru_cache(maxsize=1024)
def sought_values(test: Stencil, clear_value: int) -> tuple[bool, ...]:
    """For each value, whether the test takes it differently from an unmarked pixel."""
    answers = test.test(VALUES)
    return tuple((answers != answers[clear_value]).tolist())


class Provenance:
    def __init__(self, scene: SceneReplay) -> None:
        self._tests, self._clear_values = scene.tests, scene.clear_values
        self._writes = [Write(-1, 0, -1)]
        self.found: dict[int, list[Write]] = {}  # by reader: the last writes where it draws
        self.users: defaultdict[int, list[int]] = defaultdict(
            list
        )  # by writer: who found its marks
        latest = np.zeros(scene.original._shape, np.int32)
        drawn: list[int] = []  # the writers since the buffer last held one value all over
        for index in range(max(scene.tests, default=-1) + 1):
            box = scene.box(index)
            if index in scene.tests:
                self._read(index, latest[box][scene.covered(index)])
            if not scene.changes_stencil[index]:
                continue
            if _wipes(scene, index):
                keeps_value = scene.clear_values[index] == (index and scene.clear_values[index - 1])
                box = scene.box_around(drawn) if keeps_value else box
                drawn = []
            else:
                drawn.append(index)
            before = scene.buffers_before(index).stencil[box].copy()
            after = scene.buffers_before(index + 1).stencil[box]
            is_new = before != after
            latest[box][is_new] = self._write(index, latest[box][is_new], after[is_new])

    def _read(self, reader: int, numbers: NDArray[np.int32]) -> None:
        distinct = np.unique(numbers[_run_starts(numbers)]).tolist()
        self.found[reader] = [self._writes[number] for number in distinct]
        for writer in self.mark_writers(reader):
            self.users[writer].append(reader)

    def _write(
        self, step: int, earlier: NDArray[np.int32], values: NDArray[np.uint8]
    ) -> NDArray[np.intp]:
        keys = earlier.astype(np.int64) << 8 | values
        starts = _run_starts(keys)
        distinct, places = np.unique(keys[starts], return_inverse=True)
        first = len(self._writes)
        self._writes += (Write(step, key & 0xFF, key >> 8) for key in distinct.tolist())
        return np.repeat(first + places, np.diff(starts, append=len(keys)))

    def sought(self, reader: int) -> tuple[bool, ...]:
        return sought_values(self._tests[reader], self._clear_values[reader])

    def past(self, write: Write) -> Iterator[Write]:
        """This write and those before it, the latest first."""
        yield write
        while write.earlier >= 0:
            yield (write := self._writes[write.earlier])

    def mark_writers(self, reader: int) -> set[int]:
        """The steps that wrote the marks which a test finds."""
        sought = self.sought(reader)
        return {write.step for write in self.found[reader] if sought[write.value]}

    @functools.cached_property
    def losses(self) -> list[Loss]:
        """Wherever a test finds no mark, the step that last took one away, if any did."""
        found = (self._loss(r, write) for r, writes in self.found.items() for write in writes)
        return list(dict.fromkeys(filter(None, found)))

    def _loss(self, reader: int, last: Write) -> Loss | None:
        sought, unmarked = self.sought(reader), self._clear_values[reader]
        if sought[last.value]:
            return None
        recent = itertools.islice(self.past(last), _WRITES_RECALLED)
        for write, earlier in itertools.pairwise(recent):
            marks = earlier.value ^ unmarked
            if sought[earlier.value]:
                return Loss(reader, earlier.step, write.step, marks, needs_both=False)
            taken = marks & ~(write.value ^ unmarked)
            if sought[(last.value ^ unmarked | taken) ^ unmarked]:
                return Loss(reader, earlier.step, write.step, taken, needs_both=True)
        return None


def _wipes(scene: SceneReplay, index: int) -> bool:
    clear = scene.clears.get(index)
    return clear is not None and isinstance(clear.stencil, int) and scene.is_full_clear(index)


def _run_starts(values: NDArray[np.integer]) -> NDArray[np.intp]:
    """Neighbours are mostly equal, and sorting only these is far quicker."""
    starts = np.ones(len(values), np.bool_)
    np.not_equal(values[1:], values[:-1], out=starts[1:])
    return np.flatnonzero(starts)
