"""What a scene's states show without drawing it: which steps write, which read, and what values
could be stored.

Throughout the checker a step is named by its position. A *writer* is a draw that can change the
stencil, and a *reader* is a draw whose test depends on it.

Rules ask their questions for each of thousands of draws, so no answer may take a walk over the
scene. The steps that have some property are listed once, and a span's share is found by bisection.
"""

from __future__ import annotations

import bisect
import functools
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from types import EllipsisType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab._check.geometry import Bounds, Box, same_shape, shape_groups
from stencillab._check.memo import per_scene
from stencillab._check.roles import (
    VALUES,
    StencilRole,
    ValueSet,
    is_from_driver,
    opposite,
    ops,
    role_of,
    value_set,
)
from stencillab._explain.table import step_name
from stencillab._pipeline.state import DEFAULT_STATE
from stencillab._pipeline.stencil import Stencil
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw

Places = Sequence[int]  # positions in order; a slice of them costs nothing
Window = tuple[EllipsisType, slice, slice]

_RECENT_MASKS = 8
_SIGNS = np.array([1, 1, -1, -1], np.int32)
_FEW_PAIRS = 16  # of boxes, which Python compares sooner than NumPy
_FIRST_BATCH, _MOST_PAIRS = 256, 1 << 18


class SceneIndex:
    """`draws`, `clears` and `tests` are by position. The lists have an entry for every step."""

    def __init__(self, scene: Scene) -> None:
        self.original = scene
        self.steps = scene.steps
        self.roles = [role_of(step) for step in self.steps]
        numbered = list(enumerate(self.steps))
        self.draws = {i: step for i, step in numbered if isinstance(step, Draw)}
        self.clears = {i: step for i, step in numbered if isinstance(step, Clear)}
        self.tests: dict[int, Stencil] = {
            i: role.test for i, role in enumerate(self.roles) if role.test is not None
        }
        self._bounds = Bounds(scene.width, scene.height)
        self.read_bits = np.array([role.read_bits for role in self.roles], np.int64)
        self.write_bits = np.array([role.write_bits for role in self.roles], np.int64)
        self._full_clears = [i for i in self.clears if self.is_full_clear(i)]
        self.memo: dict[Hashable, Any] = {}

    @functools.cached_property
    def boxes(self) -> list[Box]:
        return self._bounds.of(self.steps)

    def box(self, index: int) -> Window:
        return window(self.boxes[index])

    @functools.cached_property
    def changes_stencil(self) -> list[bool]:
        return [
            step.stencil is not None
            if isinstance(step, Clear)
            else bool(role.write_bits) or is_from_driver(step)
            for step, role in zip(self.steps, self.roles, strict=True)
        ]

    @functools.cached_property
    def changes_depth(self) -> list[bool]:
        return [
            step.depth is not None if isinstance(step, Clear) else step.state.depth_write
            for step in self.steps
        ]

    def needs_replay(self, index: int) -> bool:
        return self.changes_stencil[index] or self.changes_depth[index]

    @property
    def everywhere(self) -> range:
        return range(len(self.steps))

    def name(self, index: int) -> str:
        return f"step {step_name(index, self.steps[index].label)}"

    def fills_screen(self, index: int) -> bool:
        screen = 0, 0, self.original.width, self.original.height
        return self._bounds.scissored(self.clears[index]) == screen

    def is_full_clear(self, index: int) -> bool:
        """Whether this clear leaves nothing of the stencil buffer's past."""
        clear = self.clears[index]
        whole = clear.stencil_write_mask == 0xFF and self.fills_screen(index)
        return clear.stencil is not None and whole

    def between_clears(self, index: int) -> range:
        """The steps between the last full clear before a step and the next one after it."""
        place = bisect.bisect(self._full_clears, index)
        start = self._full_clears[place - 1] + 1 if place else 0
        stop = self._full_clears[place] if place < len(self._full_clears) else len(self.steps)
        return range(start, stop)

    def steps_where(self, span: range, holds: Callable[..., object], *more: Hashable) -> Places:
        """The steps for which `holds(scene, index, *more)`. It is asked once, of every step."""
        return within(self._steps_where(holds, *more), span)

    @per_scene
    def _steps_where(self, holds: Callable[..., object], *more: Hashable) -> Places:
        return _places([bool(holds(self, index, *more)) for index in self.everywhere])

    def roles_where(self, span: range, holds: Callable[..., object], *more: Hashable) -> Places:
        """The steps for which `holds(role, *more)`. It is asked once, of each distinct role."""
        return within(self._roles_where(holds, *more), span)

    @per_scene
    def _roles_where(self, holds: Callable[..., object], *more: Hashable) -> Places:
        distinct, numbers = self._numbered_roles
        return _places(np.array([bool(holds(role, *more)) for role in distinct], np.bool_)[numbers])

    @functools.cached_property
    def _numbered_roles(self) -> tuple[list[StencilRole], NDArray[np.intp]]:
        known: dict[StencilRole, int] = {}
        numbers = [known.setdefault(role, len(known)) for role in self.roles]
        return list(known), np.array(numbers, np.intp)

    def writers(self, span: range, bits: int = 0xFF) -> Places:
        return within(self._roles_where(_writes, bits), span)

    def readers(self, span: range, bits: int = 0xFF) -> Places:
        return within(self._roles_where(_reads, bits), span)

    def clears_within(self, span: range) -> Places:
        return self.steps_where(span, _is_clear)

    def varying_readers(self, span: range, bits: int = 0xFF) -> Places:
        """The readers whose result is not constant."""
        return self.steps_where(span, _varies, bits)

    @per_scene
    def tests_within(self, span: range) -> Counter[Stencil]:
        """How many readers have each test. The span is one that many share, such as a frame."""
        return Counter(self.tests[i] for i in self.readers(span))

    def shaped_like(self, index: int, span: range) -> Iterator[int]:
        """The other draws that put the same triangles in the same place."""
        return (i for i in within(self._shape_groups[index], span) if i != index)

    @functools.cached_property
    def _shape_groups(self) -> dict[int, Places]:
        groups = (np.array(group, np.intp).data for group in shape_groups(self.draws))
        return {index: group for group in groups for index in group}

    def directions(self, draws: Iterable[int]) -> set[int]:
        """Which ways their ops count: 1, -1, and 0 for an op that does not."""
        return set().union(*(self.roles[i].directions for i in draws))

    def directions_of_writers(self, span: range, bits: int = 0xFF) -> set[int]:
        return {way for way in (1, -1, 0) if self.roles_where(span, _counts, way, bits)}

    def since_clear(self, index: int) -> range:
        """The steps before this one, back to the last full clear."""
        return range(self.between_clears(index).start, index)

    def until_clear(self, index: int) -> range:
        """The steps after this one, up to the next full clear."""
        return range(index + 1, self.between_clears(index).stop)

    def overlapping(self, boxes: Iterable[Box], among: Places) -> Iterator[int]:
        """Those of some steps that may touch a pixel of any box. Each is found when asked for."""
        filled = [box for box in boxes if box[0] < box[2] and box[1] < box[3]]
        if len(filled) * len(among) <= _FEW_PAIRS:
            yield from (i for i in among if any(_meet(self.boxes[i], box) for box in filled))
            return
        limits = (np.array(filled, np.int32) * _SIGNS)[:, None, [2, 3, 0, 1]] * np.int32(-1)
        most = max(1, _MOST_PAIRS // len(filled))
        start, size = 0, min(_FIRST_BATCH, most)
        while len(places := np.asarray(among[start : start + size])):
            # Two boxes meet if all four of these flags are set.
            flags = np.less(self._signed_boxes.take(places, axis=0), limits, order="C")
            yield from places[(flags.view(np.uint32) == 0x01010101).any(axis=(0, 2))].tolist()
            start, size = start + size, min(4 * size, most)

    @functools.cached_property
    def _signed_boxes(self) -> NDArray[np.int32]:
        return np.array(self.boxes, np.int32) * _SIGNS

    def span_of_same_marks(self, reader: int) -> range:
        """The readers in it find the same marks: no writer comes between them and this one."""
        earlier, later = self.since_clear(reader), self.until_clear(reader)
        start = max(self.writers(earlier)[-1:], default=earlier.start - 1) + 1
        return range(start, min(self.writers(later)[:1], default=later.stop - 1) + 1)

    def readers_of_same_marks(self, reader: int) -> Iterator[int]:
        """The others in that span."""
        return (i for i in self.readers(self.span_of_same_marks(reader)) if i != reader)

    def other_tests_of_same_marks(self, reader: int) -> list[Stencil]:
        """Their distinct tests."""
        tests, own = self.tests_within(self.span_of_same_marks(reader)), self.tests[reader]
        is_counted = bool(own.read_mask)
        return [test for test, count in tests.items() if count > is_counted or test != own]

    def reads_alone(self, reader: int) -> bool:
        return next(self.readers_of_same_marks(reader), None) is None

    @functools.cached_property
    def masks(self) -> list[list[int]]:
        """The writers, in runs that make one mask: no reader or clear comes between them."""
        masks: list[list[int]] = [[]]
        for index, role in enumerate(self.roles):
            if role.test or (index in self.clears and self.clears[index].stencil is not None):
                masks.append([])
            if role.write_bits:
                masks[-1].append(index)
                if role.test:
                    masks.append([])
        return [mask for mask in masks if mask]

    @functools.cached_property
    def mask_of(self) -> dict[int, list[int]]:
        """By writer."""
        return {index: mask for mask in self.masks for index in mask}

    @functools.cached_property
    def clear_values(self) -> list[int]:
        """For each step, the value of a pixel that no draw has marked."""
        value, found = 0, []
        for index, step in enumerate(self.steps):
            if isinstance(step, Clear) and step.stencil is not None and self.fills_screen(index):
                new, mask = step.stencil, step.stencil_write_mask
                value = value & ~mask | (new if isinstance(new, int) else 0) & mask
            found.append(value)
        return found

    @functools.cached_property
    def possible_values(self) -> list[ValueSet]:
        """For each step, the values that could be stored by its end, wherever the draws fell."""
        return list(self._possible_values())

    def _possible_values(self) -> Iterator[ValueSet]:
        values = value_set(0)
        for index, step in enumerate(self.steps):
            if isinstance(step, Clear) and step.stencil is not None:
                mask = np.uint8(step.stencil_write_mask)
                given = VALUES[np.bincount(np.ravel(step.stencil), minlength=256) > 0]
                cleared = np.zeros(256, np.bool_)
                cleared[VALUES[values, None] & ~mask | given & mask] = True
                values = cleared if self.fills_screen(index) else values | cleared
            elif self.roles[index].transitions:
                values = self.roles[index].reachable_from(values)
            yield values

    def has_constant_result(self, reader: int) -> bool:
        """Whether its test has one answer for every value that could be stored."""
        return _is_constant(self.tests[reader], self.possible_values[reader].tobytes())

    def undoes_recent_mask(self, writer: int) -> bool:
        """Whether it inverts a recent mask's shape back, or counts it down again."""
        draw, own = self.draws[writer], self.roles[writer].all_ops
        if own != {"invert"} and self.directions([writer]) != {-1}:
            return False
        return any(
            self.roles[i].all_ops == set(map(opposite, own))
            and self.draws[i].state.cull == draw.state.cull
            and same_shape(self.draws[i], draw)
            for i in self.writers(self.since_clear(writer))[-_RECENT_MASKS:]
        )

    def is_moving_threshold(self, reader: int) -> bool:
        """Whether its reference moves over an array that a clear gave, as in a dissolve."""
        test, clear = self.tests[reader], self.clears.get(self.between_clears(reader).start - 1)
        if clear is None or not isinstance(clear.stencil, np.ndarray):
            return False
        return any(ref != test.ref for ref in self._varying_refs(test.compare))

    @per_scene
    def _varying_refs(self, compare: str) -> set[int]:
        tests = (self.tests[i] for i in self.varying_readers(self.everywhere))
        return {test.ref for test in tests if test.compare == compare}

    def is_left_in_force(self, reader: int) -> bool:
        """Whether it has the test of the draw before it, and had none in an earlier frame."""
        last = next((self.draws[i] for i in reversed(range(reader)) if i in self.draws), None)
        draw, frames = self.draws[reader], range(self.between_clears(reader).start)
        return (
            last is not None
            and last.state.faces == draw.state.faces
            and any(
                each.state.faces == DEFAULT_STATE.faces and each.color == draw.color
                for each in (self.draws[i] for i in self.shaped_like(reader, frames))
            )
        )

    def is_clean_up(self, index: int) -> bool:
        """Whether a draw's ops only take marks away."""
        face = next(filter(ops, self.roles[index].faces), None)
        if face is None:
            return False
        resets = {"zero", "replace"} if face.ref == self.clear_values[index] else {"zero"}
        return self.roles[index].all_ops <= resets | {"decrement-clamp", "decrement-wrap"}


def window(box: Box) -> Window:
    left, top, right, bottom = box
    return ..., slice(top, bottom), slice(left, right)


def within(places: Places, span: range) -> Places:
    return places[bisect.bisect_left(places, span.start) : bisect.bisect_left(places, span.stop)]


def _places(flags: ArrayLike) -> Places:
    return np.flatnonzero(flags).data


def _meet(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def _writes(role: StencilRole, bits: int) -> int:
    return role.write_bits & bits


def _reads(role: StencilRole, bits: int) -> int:
    return role.read_bits & bits


def _counts(role: StencilRole, way: int, bits: int) -> bool:
    return bool(role.write_bits & bits) and way in role.directions


def _is_clear(scene: SceneIndex, index: int) -> bool:
    return index in scene.clears


def _varies(scene: SceneIndex, index: int, bits: int) -> bool:
    return bool(scene.roles[index].read_bits & bits) and not scene.has_constant_result(index)


@functools.lru_cache(maxsize=1024)
def _is_constant(test: Stencil, possible: bytes) -> bool:
    answers = test.test(VALUES[np.frombuffer(possible, np.bool_)])
    return bool(answers.all() or not answers.any())
