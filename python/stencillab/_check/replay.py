"""Draws parts of a scene again, to see what a step covered and passed, and what an edit does.

The fast kernels do the drawing, and only a step's bounding box is copied or compared. Going through
the steps in order is cheap; going back replays the scene from its start.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from types import EllipsisType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._check.provenance import Provenance
from stencillab._check.roles import ValueSet, is_from_driver
from stencillab._check.scene_index import SceneIndex
from stencillab._edit.apply import Replacements, replacements
from stencillab._edit.code import ApiWording
from stencillab._edit.edit import Edit
from stencillab._pipeline.blend import Blend
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw, Step

Edits = Sequence[Edit]
Flags = NDArray[np.bool_]  # over a step's box, by sample if there are several
Window = tuple[EllipsisType, slice, slice]

_MARK = Stencil(pass_op="replace", ref=1)
_ERASE = Blend(src_factor="zero", dst_factor="zero")
_READERS_TRIED = 6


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
        self._progress = scene._like(Framebuffer, stencil=True)
        self._done = 0  # how many steps `_progress` has drawn
        self._scratch = scene._like(Framebuffer, stencil=True)
        self.changes_stencil = [
            step.stencil is not None
            if isinstance(step, Clear)
            else bool(role.write_bits) or is_from_driver(step)
            for step, role in zip(self.steps, self.roles, strict=True)
        ]
        # The other steps need no replaying.
        self.changes_stencil_or_depth = [
            stencil
            or (step.depth is not None if isinstance(step, Clear) else step.state.depth_write)
            for step, stencil in zip(self.steps, self.changes_stencil, strict=True)
        ]

    @functools.cached_property
    def provenance(self) -> Provenance:
        return Provenance(self)

    def box(self, index: int) -> Window:
        left, top, right, bottom = self.boxes[index].tolist()
        return np.s_[..., top:bottom, left:right]

    def box_around(self, steps: Sequence[int]) -> Window:
        if not steps:
            return np.s_[..., :0, :0]
        left, top, right, bottom = self.boxes[list(steps)].T
        return np.s_[..., top.min() : bottom.max(), left.min() : right.max()]

    def evidence(self, index: int, flags: Flags) -> Evidence:
        """Counts flagged pixels in a step's box, and picks one from the middle of a run."""
        count = int(np.count_nonzero(flags if flags.ndim == 2 else flags.any(axis=0)))
        if count == 0:
            return Evidence(0, None)
        sample = 0
        if flags.ndim == 3:
            sample = int(flags.any(axis=(1, 2)).argmax())
            flags = whole if (whole := np.asarray(flags.all(axis=0))).any() else flags[sample]
        rows = np.flatnonzero(flags.any(axis=1))
        row = rows[len(rows) // 2]
        columns = np.flatnonzero(flags[row])
        left, top = self.boxes[index, :2]
        return Evidence(count, (int(left + columns[len(columns) // 2]), int(top + row)), sample)

    def buffers_before(self, index: int) -> Framebuffer:
        """The stencil and depth that a step finds. Valid until the next call; do not change it."""
        if index < self._done:
            self._progress.clear(depth=1.0, stencil=0)
            self._done = 0
        for each in range(self._done, index):
            if self.changes_stencil_or_depth[each]:
                self._progress._submit(self.steps[each])
        self._done = index
        return self._progress

    def stencil_before(
        self, index: int, edits: Edits = (), start: int | None = None
    ) -> NDArray[np.uint8]:
        """The values that a step finds in its box. With edits, the replay runs from `start`."""
        new = replacements(self.steps, edits)
        start = min([index, *new]) if start is None else start
        buffer = self.buffers_before(index) if start == index else self._replay(index, new, start)
        return buffer.stencil[self.box(index)].copy()

    def stencil_after(self, index: int, step: Step | None = None) -> NDArray[np.uint8]:
        """The values that a step leaves in its box, or that another in its place would leave."""
        scratch = self._replay(index, {}, index)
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
        scratch = self._replay(index, new, min([index, *new]) if start is None else start)
        *inserted, draw = new.get(index, [self.steps[index]])
        assert isinstance(draw, Draw)
        for step in inserted:
            scratch._submit(step)
        # Colour is the one plane that the tests do not read, so it can record their result.
        colors = scratch.color.view(np.uint32)[..., 0][self.box(index)]
        colors[...] = 1
        flat = _unshaded(draw)
        state = _erasing(draw.state, blends=not flat)
        scratch._submit(draw.replace(state=state, **flat))
        erased: Flags = colors == 0
        return erased

    def effect_on(self, reader: int, edits: Edits) -> Evidence:
        start = min([reader, *_places(edits)])
        now, then = self.passed(reader, start=start), self.passed(reader, edits, start)
        return self.evidence(reader, now != then)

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
        found = (self.evidence(i, (now != then)[self.box(i)]) for i in mask)
        evidence = next(filter(None, found), None)
        return ("the values left in the buffer", evidence) if evidence else None

    def next_readers(self, writers: Sequence[int], bits: int = 0xFF) -> list[int]:
        """The first few draws that may read what these steps leave."""
        span = self.until_clear(max(writers))
        near = set().union(*(self.overlapping(writer, span) for writer in writers))
        readers = (i for i in sorted(near) if self.roles[i].read_bits & bits)
        return list(itertools.islice(readers, _READERS_TRIED))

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
                unedited = [self.steps[index]] if self.changes_stencil_or_depth[index] else []
                for step in version.get(index, unedited):
                    scratch._submit(step)
            results.append(scratch.stencil.copy())
        return results

    def _replay(self, index: int, new: Replacements, start: int) -> Framebuffer:
        """The scratch buffer, right within a step's box and garbage outside it."""
        source, scratch, box = self.buffers_before(start), self._scratch, self.box(index)
        scratch.stencil[box], scratch.depth[box] = source.stencil[box], source.depth[box]
        span = range(start, index)
        overlapping = self.overlapping(index, span) if span else []
        near = [i for i in overlapping if self.changes_stencil_or_depth[i]]
        for each in sorted({*near, *(i for i in new if i in span)}):
            for step in new.get(each, [self.steps[each]]):
                scratch._submit(step)
        return scratch


def _places(edits: Edits) -> list[int]:
    """The positions at which edits make a difference."""
    places = {i for edit in edits if edit.action != "draw-again" for i in edit.steps}
    return sorted(places | {edit.before for edit in edits if edit.before is not None})


def _unshaded(draw: Draw) -> dict[str, Any]:
    """The changes that make a draw transparent black; none if its colours decide its coverage."""
    causes = draw.state.discard_below, draw.state.discard_above, draw.shader, draw.discards
    if draw.state.alpha_to_coverage or any(cause is not None for cause in causes):
        return {}
    return {"color": (0, 0, 0, 0), "texture": None, "lighting": None}


@functools.lru_cache(maxsize=1024)
def _marking(state: State) -> State:
    return state.replace(
        stencil=_MARK, stencil_back=None, depth_compare="always", depth_write=False, color_mask=""
    )


@functools.lru_cache(maxsize=1024)
def _erasing(state: State, *, blends: bool) -> State:
    return state.replace(color_mask="rgba", blend=_ERASE if blends else None)
