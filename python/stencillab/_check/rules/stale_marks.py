"""Marks from an earlier mask or frame change the test of a new mask.

Marks stay until something removes them. Clear in between, or give each mask its own value or bits.

```diff
 scene.draw(left, mask())
 scene.draw(screen, test())
+scene.clear(stencil=0)
 scene.draw(right, mask())
 scene.draw(screen, test())
```
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from stencillab._check.diagnosis import CleanUpFault, Diagnosis
from stencillab._check.geometry import same_shape
from stencillab._check.memo import per_scene
from stencillab._check.provenance import Write, sought_values
from stencillab._check.replay import SceneReplay
from stencillab._edit.edit import Edit

CODE = "stale-marks"
_WRITES_RECALLED = 4


def find(scene: SceneReplay, faults: Sequence[CleanUpFault]) -> Iterator[Diagnosis]:
    """A test of a new mask reads what an older one wrote, and would do otherwise without it."""
    for mask, frame_clear in _new_masks(scene):
        start, bits = mask[0], int(np.bitwise_or.reduce(scene.write_bits[mask]))
        edits = _clearing(scene, start, bits, frame_clear)
        for reader in _readers_of(scene, mask, bits):
            leftovers = _leftovers(scene, start, reader, bits)
            if not len(leftovers) or not (frame_clear or _stands_alone(scene, mask, reader, bits)):
                continue
            if evidence := scene.effect_on(reader, edits):
                old = _newest_maker(scene, leftovers)
                result = (
                    f"the {old.value} that {scene.name(old.step)} wrote changes the test of "
                    f"{scene.name(reader)}"
                )
                # A step that failed to remove the old marks is more to blame than the new mask.
                between = _clean_ups(scene, range(old.step + 1, reader), reader)
                causes = (fault(scene, i, reader, result) for i in between for fault in faults)
                message = f"This mask is drawn among marks that have had their use: {result}."
                advice = "Or give each user a reference or bits of its own."
                own = Diagnosis(CODE, start, message, evidence, edits, advice)
                yield next(filter(None, causes), own)
                break


def _clean_ups(scene: SceneReplay, span: range, reader: int) -> Iterator[int]:
    """The steps that may have been meant to remove marks for the reader, the latest first."""
    draws = scene.steps_where(span, SceneReplay.is_clean_up)[::-1]
    near = scene.overlapping([scene.boxes[reader]], draws)
    return heapq.merge(near, scene.clears_within(span)[::-1], reverse=True)


def _new_masks(scene: SceneReplay) -> Iterator[tuple[list[int], int | None]]:
    """Masks that may be meant to start afresh, each with the clear of its frame if it opens one."""
    openers = {}
    for index, clear in scene.clears.items():
        if clear.color is not None and not scene.is_full_clear(index):
            old, new = (
                scene.writers(each(index)) for each in (scene.since_clear, scene.until_clear)
            )
            if old and new and scene.roles[old[0]].faces == scene.roles[new[0]].faces:
                openers[new[0]] = index
    for whole in scene.masks:
        if opener := next((i for i in whole if i in openers), None):
            yield whole[whole.index(opener) :], openers[opener]
        elif whole[0] not in scene.tests:
            mask = list(itertools.dropwhile(scene.undoes_recent_mask, whole)) or whole
            if _follows_a_use(scene, mask):
                yield mask, None
            if rest := _after_objects(scene, mask):
                yield rest, None


def _follows_a_use(scene: SceneReplay, mask: list[int]) -> bool:
    if not (old := scene.writers(scene.since_clear(mask[0]))):
        return False
    bits = int(np.bitwise_or.reduce(scene.write_bits[mask]))
    tried_to_clear = any(scene.changes_stencil[old[-1] + 1 : mask[0]])
    return tried_to_clear or bool(scene.readers(range(old[0] + 1, mask[0]), bits))


def _after_objects(scene: SceneReplay, mask: list[int]) -> list[int]:
    """Objects that mark as they are drawn are one mask, and a hidden mask after them another."""
    visible = list(itertools.takewhile(lambda i: scene.draws[i].state.color_mask, mask))
    rest = mask[len(visible) :]
    if not (visible and rest and scene.roles[visible[-1]].faces == scene.roles[rest[0]].faces):
        return []
    return (
        rest if any(scene.tests[i].compare == "equal" for i in scene.next_readers(rest)[:1]) else []
    )


def _readers_of(scene: SceneReplay, mask: list[int], bits: int) -> list[int]:
    """A mask's first reader, and those after it that test the same marks the same way."""
    own = [i for i in mask[:1] if i in scene.tests]
    for first in scene.next_readers(mask, bits)[:1]:
        later = (i for i in scene.readers_of_same_marks(first) if i > first)
        own += [first, *(i for i in later if scene.tests[i] == scene.tests[first])]
    return own


def _leftovers(scene: SceneReplay, start: int, reader: int, bits: int) -> NDArray[np.int32]:
    """The writes from before a mask that left marks where its reader draws, and that may matter."""
    provenance, unmarked = scene.provenance, scene.clear_values[start]
    sought, last = provenance.sought(reader), provenance.found[reader]
    old = provenance.last_before(last, start)
    values, is_last = provenance.values[old], last == old
    is_left = (old > 0) & ((values ^ unmarked) & bits != 0)
    is_left &= is_last | ~_replaces(scene)[provenance.steps[last]]
    if not scene.directions_of_writers(range(start, reader)) - {0}:
        is_left &= ~is_last | (sought[values] != sought[values & ~bits | unmarked & bits])
    leftovers: NDArray[np.int32] = old[is_left]
    return leftovers


@per_scene
def _replaces(scene: SceneReplay) -> NDArray[np.bool_]:
    return np.array([role.all_ops == {"replace"} for role in scene.roles])


def _newest_maker(scene: SceneReplay, leftovers: NDArray[np.int32]) -> Write:
    """The last of the writes that made these marks, and the first listed if a step made several."""
    steps = scene.provenance.steps[leftovers]
    best = (-1, 0), Write(-1, -1, 0)
    for place in np.argsort(-steps, kind="stable").tolist():
        if (steps[place], -place) < best[0]:
            break  # no maker is newer than its leftover
        maker = _maker(scene, int(leftovers[place]))
        best = max(best, ((maker.step, -place), maker))
    return best[1]


def _maker(scene: SceneReplay, leftover: int) -> Write:
    """A clean-up or a clear that took only some bits is not who made the marks."""
    past = scene.provenance.past(leftover)
    old = next(past)
    writes = itertools.chain([old], itertools.islice(past, _WRITES_RECALLED))
    return next((w for w in writes if w.step in scene.draws and not scene.is_clean_up(w.step)), old)


def _clearing(scene: SceneReplay, start: int, bits: int, frame_clear: int | None) -> list[Edit]:
    changes = {"stencil": scene.clear_values[start]}
    if frame_clear and scene.clears[frame_clear].stencil is None and bits == 0xFF:
        return [Edit("change", (frame_clear,), changes)]
    masked = {"stencil_write_mask": bits} if bits != 0xFF else {}
    return [Edit("add-clear", (start,), changes | masked)]


def _stands_alone(scene: SceneReplay, mask: list[int], reader: int, bits: int) -> bool:
    """Whether the writers make a mask of their own for the reader, rather than edit the old one."""
    start, unmarked, test = mask[0], scene.clear_values[mask[0]], scene.tests[reader]
    if test.ref & test.read_mask & ~bits:
        return False  # it asks for other bits too
    later = scene.overlapping(
        [scene.boxes[mask[-1]]], scene.writers(range(mask[-1], reader), bits)[::-1]
    )
    if any(map(scene.is_clean_up, itertools.islice(later, 1))):
        return False  # the new mask is gone again
    alone = scene.stencil_before(reader, _clearing(scene, start, 0xFF, None))
    if not sought_values(test, unmarked).take(alone).any() and (alone != unmarked).any():
        return False  # without the old marks, the reader would not notice the new
    # Going into an inner mask, or back to an outer one, changes marked pixels only. But so may
    # drawing the last mask over again, or counting a second time.
    last = scene.writers(scene.since_clear(start))[-1]
    if any(
        scene.roles[last].faces == scene.roles[i].faces
        and (scene.roles[i].directions != {1} or same_shape(scene.draws[last], scene.draws[i]))
        for i in mask
    ):
        return True
    old = scene.buffers_before(start).stencil[scene.box(reader)].copy()
    changed = old != scene.stencil_before(reader, start=start)
    return not changed.any() or bool((old[changed] == unmarked).any())
