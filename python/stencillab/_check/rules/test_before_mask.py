"""Content is drawn before the mask that it tests for.

A test sees only what is in the buffer at that moment. Engines that sort their draws can cause this.

```diff
-scene.draw(screen, test())
 scene.draw(left, mask())
+scene.draw(screen, test())
```
"""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from stencillab._check.diagnosis import Diagnosis
from stencillab._check.memo import per_scene
from stencillab._check.provenance import sought_values
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import value_set
from stencillab._check.scene_index import Places, within
from stencillab._edit.edit import Edit
from stencillab._pipeline.stencil import Stencil

CODE = "test-before-mask"
_MASKS_TRIED = 3


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    starts = [mask[0] for mask in scene.masks]
    moved: set[int] = set()
    for index, test in scene.tests.items():
        first, last = (bisect.bisect(starts, i) for i in (index, scene.between_clears(index).stop))
        constant = scene.has_constant_result(index)
        if constant and scene.is_left_in_force(index):
            continue
        if constant and scene.write_bits[index] and test.test(scene.clear_values[index]):
            continue  # the first of several draws that test and mark alike finds no marks
        # A test that has marks to find can only be waiting for a mask that nothing else reads.
        later = range(first if constant else max(first, last - 1), last)
        marking = (
            within(_masks_marking(scene, test, scene.clear_values[index]), later) if later else ()
        )
        awaited = (scene.masks[n] for n in marking if _waits_for(scene, index, scene.masks[n]))
        for mask in itertools.islice(awaited, _MASKS_TRIED):
            if mask[0] in moved:
                continue
            if evidence := scene.effect_on(index, edits := _moving(scene, mask, index)):
                moved.add(mask[0])
                message = (
                    f"Its test, {scene.wording.test(test)}, looks for the mask of "
                    f"{scene.name(mask[0])}, which has not been drawn yet."
                )
                yield Diagnosis(CODE, index, message, evidence, edits)
                break


def _moving(scene: SceneReplay, mask: list[int], reader: int) -> list[Edit]:
    """An invisible mask must not write depth there, since that might hide its content."""
    states = [scene.draws[i].state for i in mask]
    hides = any(state.depth_write for state in states) and not any(s.color_mask for s in states)
    return [Edit("move", tuple(mask), {"depth_write": False} if hides else {}, before=reader)]


@per_scene
def _masks_marking(scene: SceneReplay, test: Stencil, clear_value: int) -> Places:
    """The places in `scene.masks` of those that could leave a value which a test looks for."""
    marks, kinds = _marks(scene, clear_value)
    return np.flatnonzero((marks @ sought_values(test, clear_value))[kinds]).data


@per_scene
def _marks(scene: SceneReplay, clear_value: int) -> tuple[NDArray[np.bool_], NDArray[np.intp]]:
    """The distinct sets of values that masks could make of one value, and which each mask has."""
    known: dict[bytes, int] = {}
    kinds = []
    for mask in scene.masks:
        marks = value_set(clear_value)
        for index in mask:
            marks = scene.roles[index].reachable_from(marks)
        kinds.append(known.setdefault(marks.tobytes(), len(known)))
    return np.frombuffer(b"".join(known), np.bool_).reshape(-1, 256), np.array(kinds, np.intp)


def _waits_for(scene: SceneReplay, reader: int, mask: list[int]) -> bool:
    test, clear_value, role = scene.tests[reader], scene.clear_values[reader], scene.roles[mask[0]]
    unread = not role.test and not scene.readers(scene.until_clear(mask[-1]), role.write_bits)
    if not (unread or scene.has_constant_result(reader)) or scene.undoes_recent_mask(mask[0]):
        return False
    if not scene.has_constant_result(reader):
        sought = sought_values(test, clear_value)
        return not role.is_visible and not scene.values_tested(reader)[sought].any()
    if not test.test(clear_value):
        return True
    if unread:
        return True
    # Asking for the background is how a draw says that it is not clipped yet. Or a test is set once
    # for the draws after the mask, and is in force for the scenery before it too.
    is_scenery = all(scene.draws[reader].mesh is not scene.draws[i].mesh for i in mask)
    return test.ref != clear_value and not is_scenery
