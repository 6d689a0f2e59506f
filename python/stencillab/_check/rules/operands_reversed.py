"""A comparison such as less or greater makes sense only if it is read backwards.

The test is `ref COMPARE stored`, with the reference on the left. So "greater 0" asks whether 0 is
greater than the stored value, which is never true.

```diff
 scene.draw(left, mask())
-scene.draw(screen, test("greater", 0))
+scene.draw(screen, test("less", 0))
```
"""

from __future__ import annotations

import functools
import heapq
import itertools
from collections.abc import Iterator

import numpy as np

from stencillab._check.diagnosis import Diagnosis, diagnose_states
from stencillab._check.geometry import is_flat, same_shape
from stencillab._check.memo import per_scene
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import VALUES, ValueSet
from stencillab._check.scene_index import Places
from stencillab._check.states import map_faces
from stencillab._explain.table import SYMBOLS
from stencillab._pipeline.stencil import Stencil

CODE = "operands-reversed"
_MIRRORS = {"less": "greater", "less-equal": "greater-equal"}
_MIRRORS |= {mirror: compare for compare, mirror in _MIRRORS.items()}


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    for index, test in scene.tests.items():
        if test.compare not in _MIRRORS:
            continue
        now, mirrored = test.test(VALUES), _mirrored(test).test(VALUES)
        seen = scene.values_tested(index)
        if not (seen & (now != mirrored)).any():
            continue
        series = _series(scene, scene.span_of_same_marks(index), test.compare, test.ref)
        # One of a series of thresholds may well select nothing, or everything.
        if (
            series
            and now.any()
            and any(scene.roles[i].accepts[seen].any() for i in itertools.chain([index], series))
        ):
            is_reversed = _paints_over(scene, index, series)
        else:
            is_reversed = _is_reversed(
                scene, index, seen, now, mirrored
            ) and not scene.is_moving_threshold(index)
        if not (is_reversed or _is_odd_one_out(scene, index)):
            continue
        # Shown where the user looks for the draw and it is missing, if there is such a place.
        wrong = mirrored & ~now if (seen & mirrored & ~now).any() else now != mirrored
        evidence = scene.evidence(index, scene.covered(index) & wrong[scene.stencil_before(index)])
        value = int(np.flatnonzero(seen & wrong)[0])
        message = (
            f"The reference stands on the left: where {value} is stored, "
            f"{scene.wording.test(test)} asks whether {test.ref & test.read_mask} "
            f"{SYMBOLS[test.compare]} {value & test.read_mask}, "
            f"and {'passes' if now[value] else 'fails'}."
        )
        states = {index: map_faces(scene.draws[index].state, _mirrored)}
        yield diagnose_states(scene, CODE, states, evidence, message)


@functools.lru_cache(maxsize=1024)
def _mirrored(face: Stencil) -> Stencil:
    return face.replace(compare=_MIRRORS.get(face.compare, face.compare))


@per_scene
def _series(scene: SceneReplay, span: range, compare: str, ref: int) -> list[int]:
    """The draws that test the same marks against another threshold, or the other side of it."""
    return [
        i
        for i in scene.readers(span)
        if (other := scene.tests[i]).compare in _MIRRORS
        and (other.compare == compare) != (other.ref == ref)
    ]


def _paints_over(scene: SceneReplay, index: int, series: list[int]) -> bool:
    """Whether each level of a series hides the one before, and would not if all were mirrored."""
    levels = heapq.merge([index], series)
    return all(
        scene.tests[a].compare == scene.tests[b].compare
        and not (scene.roles[a].accepts & ~scene.roles[b].accepts).any()
        and not (scene.draws[b].state.blend or scene.draws[b].state.depth_write)
        and same_shape(scene.draws[a], scene.draws[b])
        for a, b in itertools.pairwise(levels)
    )


def _is_odd_one_out(scene: SceneReplay, index: int) -> bool:
    """Whether it is one of evenly spaced levels, faces the other way, and so runs into the rest."""
    mirror = _MIRRORS[scene.tests[index].compare]
    if any(scene.tests[i].compare != mirror for i in scene.readers_of_same_marks(index)):
        return False
    if len(others := list(scene.readers_of_same_marks(index))) < 2:
        return False
    gaps = set(np.diff([scene.tests[i].ref for i in sorted([index, *others])]).tolist())
    overlaps = any((scene.roles[index].accepts & scene.roles[i].accepts).any() for i in others)
    alike = all(same_shape(scene.draws[index], scene.draws[i]) for i in others)
    return len(gaps) == 1 and gaps != {0} and overlaps and alike


def _is_reversed(
    scene: SceneReplay, index: int, seen: ValueSet, now: ValueSet, mirrored: ValueSet
) -> bool:
    """`now` and `mirrored` are the values that pass either way; the draw met those in `seen`."""
    test, possible = scene.tests[index], scene.possible_values[index]
    if now.all() or not now.any():
        return True  # such as 0 > stored
    selects = bool(mirrored[seen].any() and not mirrored[seen].all())
    if not now[possible].any():
        return bool(mirrored[seen].any())
    if now[possible].all():
        return selects and not scene.write_bits[index]
    if scene.roles[index].all_ops - {"zero"}:
        return False  # a draw that raises the stored value is rightly kept out by higher ones
    if test.ref == scene.clear_values[index] and now[test.ref]:
        return False  # "no higher than it was cleared to"
    marks = seen & (VALUES & test.read_mask != 0)
    writers = scene.writers(scene.since_clear(index), test.read_mask)
    only_counts_up = scene.directions_of_writers(scene.since_clear(index), test.read_mask) == {1}
    if test.compare.startswith("less"):
        # This finds nothing while a count is low, which is no mistake if it could be higher.
        unreached = only_counts_up and not now[seen].any() and mirrored[seen].any()
        return bool(unreached and _are_too_few(scene, writers, now) and scene.reads_alone(index))
    if not now[seen].any():
        return bool(mirrored[marks].any())
    if now[seen].all():
        return only_counts_up and selects
    # It draws everywhere but on the marks, with a reference that is no mark's own.
    stacked = only_counts_up and len(writers) > 1  # a count of shapes, not of a solid's sides
    is_a_mark = seen[test.ref] if stacked else possible[test.ref]
    return not (now[marks].any() or is_a_mark)


def _are_too_few(scene: SceneReplay, counters: Places, wanted: ValueSet) -> bool:
    """Whether these are one or two flat, invisible shapes, which cannot count to a wanted value."""
    layers = 0
    for draw in (scene.draws[i] for i in counters):
        layers += draw.instances
        if layers > 2 or draw.state.color_mask or not is_flat(draw):
            return False
    return not wanted[: scene.clear_values[counters[0]] + layers + 1].any()
