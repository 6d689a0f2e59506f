"""Draws parts of a scene again, to see what a step covered and passed, and what an edit does.

The fast kernels do the drawing, and only a step's bounding box is copied or compared. Going through
the steps in order is cheap, and so is a look at the last few; going far back replays the scene.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._check.geometry import Box
from stencillab._check.memo import per_scene
from stencillab._check.progress import Progress
from stencillab._check.provenance import Provenance
from stencillab._check.roles import ValueSet
from stencillab._check.scene_index import SceneIndex, window
from stencillab._edit.apply import Replacements, replacements
from stencillab._edit.code import ApiWording
from stencillab._edit.edit import Edit
from stencillab._explain.outcomes import OUTCOMES, tally
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab._render.steps import Step

Edits = Sequence[Edit]
Flags = NDArray[np.bool_]  # over a step's box, by sample if there are several

_MARK = Stencil(pass_op="replace", ref=1)
_PASSED = OUTCOMES.index("passed")
_READERS_TRIED = 6
_MOVING_FIELDS = frozenset(("scissor", "viewport", "point_size", "line_width"))


@dataclass(frozen=True)
class Evidence:
    pixels: int
    pixel: tuple[int, int] | None
    sample: int = 0

    def __bool__(self) -> bool:
        return self.pixels > 0


@dataclass(frozen=True)
class Effect:
    """The pixels at which an edit would alter what a later draw passes."""

    reader: int
    evidence: Evidence


class SceneReplay(SceneIndex):
    """The scene that a rule is given: all that `SceneIndex` knows, and ways to draw it."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.wording = ApiWording(scene._api)
        self._progress = Progress(self)
        self._scratch = scene._like(Framebuffer, stencil=True)
        self._outcomes = np.zeros(scene._shape, np.uint8)
        self._only_depths: dict[int, float | None] = {}  # by the count of depth writes so far

    @functools.cached_property
    def provenance(self) -> Provenance:
        return Provenance(self)

    def evidence(self, index: int, flags: Flags) -> Evidence:
        """Counts flagged pixels in a step's box, and picks one from the middle of a run."""
        return _evidence(self.boxes[index], flags)

    def buffers_before(self, index: int) -> Framebuffer:
        """The stencil and depth that a step finds. Valid until the next call; do not change it."""
        return self._progress.before(index)

    def only_depth(self, index: int) -> float | None:
        """The depth that a step finds, if it is the same all over the buffer."""
        writes = len(self.steps_where(range(index), _changes_depth))
        if writes not in self._only_depths:
            depth = self.buffers_before(index).depth
            is_even = depth.flat[0] == depth.flat[depth.size // 2] and depth.min() == depth.max()
            self._only_depths[writes] = float(depth.flat[0]) if is_even else None
        return self._only_depths[writes]

    def stencil_before(
        self, index: int, edits: Edits = (), start: int | None = None
    ) -> NDArray[np.uint8]:
        """The values that a step finds in its box. With edits, the replay runs from `start`."""
        new = replacements(self.steps, edits) if edits else {}
        start = min([index, *new]) if start is None else start
        if start == index:
            return self.buffers_before(index).stencil[self.box(index)].copy()
        return self._replay(index, new, start, self.boxes[index]).stencil[self.box(index)].copy()

    def stencil_after(self, index: int, step: Step | None = None) -> NDArray[np.uint8]:
        """The values that a step leaves in its box, or that another in its place would leave."""
        scratch = self._replay(index, {}, index, self.boxes[index])
        scratch._submit(step or self.steps[index])
        return scratch.stencil[self.box(index)].copy()

    def stencil_from_zero(self, index: int, state: State, depth: float = 1.0) -> NDArray[np.uint8]:
        """What a draw would leave in its box with another state, on a buffer of zeros."""
        scratch, box = self._scratch, self.box(index)
        scratch.stencil[box] = 0
        if state.depth_compare != "always":
            scratch.depth[box] = depth
        scratch._submit(self.draws[index].replace(state=state))
        return scratch.stencil[box].copy()

    def covered(self, index: int, *, depth: float = 1.0, **changes: Any) -> Flags:
        """Where a draw has fragments that reach the tests, with these changes to its state."""
        state = _marking(self.draws[index].state)
        state = state.replace(**changes) if changes else state
        return self.stencil_from_zero(index, state, depth).view(np.bool_)

    def coverage(self, index: int) -> Evidence:
        return self.evidence(index, self.covered(index))

    def values_tested(self, index: int) -> ValueSet:
        """The values that a draw finds at the pixels that it covers."""
        return np.bincount(self.stencil_before(index)[self.covered(index)], minlength=256) > 0

    def passed(self, index: int, edits: Edits = (), start: int | None = None) -> Flags:
        """Where some fragment of a draw passes both tests, after edits from `start` on."""
        new = replacements(self.steps, edits)
        start = min([index, *new]) if start is None else start
        return self._passed(index, new, start, self.boxes[index])

    def _passed(self, index: int, new: Replacements, start: int, box: Box) -> Flags:
        scratch = self._replay(index, new, start, box)
        *inserted, draw = new.get(index, [self.steps[index]])
        for step in inserted:
            scratch._submit(step)
        outcomes = self._outcomes[window(box)]
        outcomes[...] = 0
        tally([draw], scratch, self._outcomes)
        passed: Flags = outcomes == _PASSED
        return passed

    def effect_on(self, reader: int, edits: Edits) -> Evidence:
        start, box = min([reader, *_places(edits)]), self._within_reach(reader, edits)
        now = self._passed(reader, {}, start, box)
        then = self._passed(reader, replacements(self.steps, edits), start, box)
        return _evidence(box, now != then)

    def _within_reach(self, reader: int, edits: Edits) -> Box:
        """The part of a reader's box in which edits can make a difference."""
        if any(edit.action == "add-clear" or _MOVING_FIELDS & set(edit.changes) for edit in edits):
            return self.boxes[reader]
        boxes = [self.boxes[i] for edit in edits for i in edit.steps] or [(0, 0, 0, 0)]
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        left, top, right, bottom = self.boxes[reader]
        left, top = max(left, min(lefts)), max(top, min(tops))
        return left, top, max(left, min(right, max(rights))), max(top, min(bottom, max(bottoms)))

    def first_effect(self, edits: Edits, readers: Iterable[int] | None = None) -> Effect | None:
        """The first of the readers, by default the next few, whose result an edit would alter."""
        for reader in self.readers_to_try(_places(edits), edits) if readers is None else readers:
            if evidence := self.effect_on(reader, edits):
                return Effect(reader, evidence)
        return None

    def effect_of_mask_edit(self, mask: Sequence[int], edits: Edits) -> tuple[str, Evidence] | None:
        """What an edit to a mask would alter, in words, and where.

        A mask that nothing tests is there to be looked at, so then its values count.
        """
        if self.readers(self.until_clear(mask[0])):
            effect = self.first_effect(edits, self.readers_to_try(mask, edits))
            return (f"what {self.name(effect.reader)} draws", effect.evidence) if effect else None
        now, then = self._stencil_without_and_with(mask[-1] + 1, edits)
        found = (self.evidence(i, now[self.box(i)] != then[self.box(i)]) for i in mask)
        evidence = next(filter(None, found), None)
        return ("the values left in the buffer", evidence) if evidence else None

    def next_readers(self, writers: Sequence[int], bits: int = 0xFF) -> list[int]:
        """The first few draws that may read what these steps leave."""
        return list(self._next_readers(tuple(writers), bits))

    @per_scene
    def _next_readers(self, writers: tuple[int, ...], bits: int) -> tuple[int, ...]:
        readers = self.readers(self.until_clear(max(writers)), bits)
        near = self.overlapping((self.boxes[writer] for writer in writers), readers)
        return tuple(itertools.islice(near, _READERS_TRIED))

    def readers_to_try(self, mask: Sequence[int], edits: Edits, bits: int = 0xFF) -> list[int]:
        """A mask's next readers, and a few more of the rest up to the next writer.

        Those are sifted with one replay for them all: an edit must alter their test's answer.
        """
        readers = self.next_readers(mask, bits)
        if not readers:
            return []
        span = self.until_clear(readers[0])
        stop = min(self.writers(span, bits)[:1], default=span.stop - 1) + 1
        rest = [i for i in self.readers(range(readers[0], stop), bits) if i not in readers]
        if not rest:
            return readers
        now, then = self._stencil_without_and_with(rest[0], edits)

        def is_altered(reader: int) -> bool:
            accepts, box = self.roles[reader].accepts, self.box(reader)
            altered = accepts[now[box]] != accepts[then[box]]
            return bool(altered.any() and (altered & self.covered(reader)).any())

        return sorted([*readers, *itertools.islice(filter(is_altered, rest), _READERS_TRIED)])

    def readers_with_same_test(self, readers: Sequence[int]) -> list[int]:
        """A mask's first reader, and those after it that test the same marks the same way."""
        alike = [i for i in readers if self.tests[i] == self.tests[readers[0]]]
        return [i for i in alike if not self.writers(range(readers[0], i))]

    def _stencil_without_and_with(self, stop: int, edits: Edits) -> list[NDArray[np.uint8]]:
        """The whole stencil buffer just before a step, without an edit and with it."""
        start, scratch, results = min([stop, *_places(edits)]), self._scratch, []
        source = self.buffers_before(start)
        for version in ({}, replacements(self.steps, edits)):
            scratch.stencil[...], scratch.depth[...] = source.stencil, source.depth
            for index in range(start, stop):
                unedited = [self.steps[index]] if self.needs_replay(index) else []
                for step in version.get(index, unedited):
                    scratch._submit(step)
            results.append(scratch.stencil.copy())
        return results

    def _replay(self, index: int, new: Replacements, start: int, box: Box) -> Framebuffer:
        """The scratch buffer as a step finds it: right within the box, and garbage outside it."""
        source, scratch, inside = self.buffers_before(start), self._scratch, window(box)
        scratch._stencil[inside], scratch._depth[inside] = (
            source._stencil[inside],
            source._depth[inside],
        )
        if span := range(start, index):
            near = self.overlapping([box], self.steps_where(span, SceneIndex.needs_replay))
            for each in sorted({*near, *(i for i in new if i in span)}):
                for step in new.get(each, [self.steps[each]]):
                    scratch._submit(step)
        return scratch


def _evidence(box: Box, flags: Flags) -> Evidence:
    count = int(np.count_nonzero(flags if flags.ndim == 2 else flags.any(axis=0)))
    if count == 0:
        return Evidence(0, None)
    sample = 0
    if flags.ndim == 3:
        sample = int(flags.any(axis=(1, 2)).argmax())
        flags = whole if (whole := np.asarray(flags.all(axis=0))).any() else flags[sample]
    rows = np.flatnonzero(flags.any(axis=1))
    row = rows[len(rows) // 2]
    (columns,) = flags[row].nonzero()
    return Evidence(count, (box[0] + int(columns[len(columns) // 2]), box[1] + int(row)), sample)


def _changes_depth(scene: SceneIndex, index: int) -> bool:
    return scene.changes_depth[index]


def _places(edits: Edits) -> list[int]:
    """The positions at which edits make a difference."""
    places = {i for edit in edits if edit.action != "draw-again" for i in edit.steps}
    return sorted(places | {edit.before for edit in edits if edit.before is not None})


@functools.lru_cache(maxsize=1024)
def _marking(state: State) -> State:
    return state.replace(
        stencil=_MARK, stencil_back=None, depth_compare="always", depth_write=False, color_mask=""
    )
