"""The structure of a scene, read from its states: who writes, who reads, and what could be stored.

Steps are named by their positions throughout the checker.
"""

from __future__ import annotations

import bisect
import functools
from collections.abc import Iterable, Iterator

import numpy as np

from stencillab._check.geometry import Bounds, same_shape
from stencillab._check.roles import VALUES, ValueSet, only, opposite, role_of
from stencillab._explain.table import step_name
from stencillab._pipeline.stencil import Stencil
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw

_RECENT_MASKS = 8


class Outline:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.steps = scene.steps
        self.roles = [role_of(step) for step in self.steps]
        numbered = list(enumerate(self.steps))
        self.draws = {i: step for i, step in numbered if isinstance(step, Draw)}
        self.clears = {i: step for i, step in numbered if isinstance(step, Clear)}
        self.tests: dict[int, Stencil] = {
            i: role.test for i, role in enumerate(self.roles) if role.test is not None
        }
        bounds = Bounds(scene.width, scene.height)
        boxes = np.array([bounds.of(step) for step in self.steps], np.int32).reshape(-1, 4)
        self.boxes = np.asfortranarray(boxes)  # searched by column
        self.read_bits = np.array([role.read_bits for role in self.roles], np.int64)
        self.write_bits = np.array([role.write_bits for role in self.roles], np.int64)
        self._resets = [i for i in self.clears if self.wipes(i)]
        self._known_users: dict[tuple[str, int], list[int]] = {}

    def name(self, index: int) -> str:
        return f"step {step_name(index, self.steps[index].label)}"

    def fills_screen(self, index: int) -> bool:
        return tuple(self.boxes[index].tolist()) == (0, 0, self.scene.width, self.scene.height)

    def wipes(self, index: int) -> bool:
        """Whether this clear leaves nothing of the stencil buffer's past."""
        clear = self.clears[index]
        whole = clear.stencil_write_mask == 0xFF and self.fills_screen(index)
        return clear.stencil is not None and whole

    def era(self, index: int) -> range:
        """The steps between the two wipes that lie around a step."""
        place = bisect.bisect(self._resets, index)
        start = self._resets[place - 1] + 1 if place else 0
        return range(start, self._resets[place] if place < len(self._resets) else len(self.steps))

    def writers(self, span: range, bits: int = 0xFF) -> list[int]:
        return _within(self._users("write", bits), span)

    def readers(self, span: range, bits: int = 0xFF) -> list[int]:
        return _within(self._users("read", bits), span)

    def _users(self, kind: str, bits: int) -> list[int]:
        if (kind, bits) not in self._known_users:
            masks = self.read_bits if kind == "read" else self.write_bits
            self._known_users[kind, bits] = np.flatnonzero(masks & bits).tolist()
        return self._known_users[kind, bits]

    def directions(self, draws: Iterable[int]) -> set[int]:
        """Which ways their ops count: 1, -1, and 0 for an op that does not."""
        return set().union(*(self.roles[i].directions for i in draws))

    def before(self, index: int) -> range:
        return range(self.era(index).start, index)

    def after(self, index: int) -> range:
        return range(index + 1, self.era(index).stop)

    def meeting(self, index: int, span: range) -> list[int]:
        """The steps of `span` that may touch a pixel which this one touches."""
        left, top, right, bottom = self.boxes[index].tolist()
        if left == right or top == bottom:
            return []
        lefts, tops, rights, bottoms = self.boxes[span.start : span.stop].T
        overlaps = (lefts < right) & (left < rights) & (tops < bottom) & (top < bottoms)
        places: list[int] = (np.flatnonzero(overlaps) + span.start).tolist()
        return places

    def siblings(self, reader: int) -> list[int]:
        """The other readers of the same marks: those with no writer between them and this one."""
        earlier, later = self.before(reader), self.after(reader)
        start = max(self.writers(earlier)[-1:], default=earlier.start - 1) + 1
        stop = min(self.writers(later)[:1], default=later.stop - 1) + 1
        return [i for i in self.readers(range(start, stop)) if i != reader]

    @functools.cached_property
    def groups(self) -> list[list[int]]:
        """The writers, in runs that make one mask: no reader or clear comes between them."""
        groups: list[list[int]] = [[]]
        for index, role in enumerate(self.roles):
            if role.test or (index in self.clears and self.clears[index].stencil is not None):
                groups.append([])
            if role.write_bits:
                groups[-1].append(index)
                if role.test:
                    groups.append([])
        return [group for group in groups if group]

    @functools.cached_property
    def backgrounds(self) -> list[int]:
        """For each step, the value of a pixel that no draw has marked."""
        value, found = 0, []
        for index, step in enumerate(self.steps):
            if isinstance(step, Clear) and step.stencil is not None and self.fills_screen(index):
                new, mask = step.stencil, step.stencil_write_mask
                value = value & ~mask | (new if isinstance(new, int) else 0) & mask
            found.append(value)
        return found

    @functools.cached_property
    def possible(self) -> list[ValueSet]:
        """For each step, the values that could be stored by its end, wherever the draws fell."""
        return list(self._possible())

    def _possible(self) -> Iterator[ValueSet]:
        values = only(0)
        for index, step in enumerate(self.steps):
            if isinstance(step, Clear) and step.stencil is not None:
                mask = np.uint8(step.stencil_write_mask)
                given = VALUES[np.bincount(np.ravel(step.stencil), minlength=256) > 0]
                cleared = np.isin(VALUES, VALUES[values, None] & ~mask | given & mask)
                values = cleared if self.fills_screen(index) else values | cleared
            elif self.roles[index].moves and not values.all():
                values = self.roles[index].reach(values)
            yield values

    def is_blind(self, reader: int) -> bool:
        """Whether its test has one answer for every value that could be stored."""
        answers = self.tests[reader].test(VALUES[self.possible[reader]])
        return bool(answers.all() or not answers.any())

    def undoes(self, writer: int) -> bool:
        """Whether it inverts a recent mask's shape back, or counts it down again."""
        draw, own = self.draws[writer], self.roles[writer].all_ops
        if own != {"invert"} and self.directions([writer]) != {-1}:
            return False
        return any(
            self.roles[i].all_ops == set(map(opposite, own))
            and self.draws[i].state.cull == draw.state.cull
            and same_shape(self.draws[i], draw)
            for i in self.writers(self.before(writer))[-_RECENT_MASKS:]
        )

    def dissolves(self, reader: int) -> bool:
        """Whether its reference is a threshold that moves over a map which a clear gave."""
        test, clear = self.tests[reader], self.clears.get(self.era(reader).start - 1)
        if clear is None or not isinstance(clear.stencil, np.ndarray):
            return False
        return any(
            other.compare == test.compare and other.ref != test.ref and not self.is_blind(i)
            for i, other in self.tests.items()
        )


def _within(places: list[int], span: range) -> list[int]:
    return places[bisect.bisect_left(places, span.start) : bisect.bisect_left(places, span.stop)]
