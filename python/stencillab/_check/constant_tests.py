"""Finds tests that give one result wherever the masks lie: always a pass, or always a failure."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from stencillab._check.diagnosis import Diagnosis, diagnose_states, state_edits
from stencillab._check.memo import per_scene
from stencillab._check.provenance import sought_values
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import VALUES, ValueSet, value_set
from stencillab._check.scene_index import SceneIndex
from stencillab._check.states import with_faces
from stencillab._edit.edit import Edit
from stencillab._pipeline.stencil import Stencil
from stencillab._wording import listed

_NO_TEST = Stencil()._fields()


def find_empty_read_masks(scene: SceneReplay, code: str, *, passes: bool) -> Iterator[Diagnosis]:
    for index, test in scene.tests.items():
        if test.read_mask == 0 and test.test(0) == passes and (evidence := scene.coverage(index)):
            states = {index: with_faces(scene.draws[index].state, read_mask=0xFF)}
            message = "The read mask is 0, so the test compares 0 with 0 whatever is stored."
            yield diagnose_states(scene, code, states, evidence, message)


def find_constant_tests(scene: SceneReplay, code: str, *, passes: bool) -> Iterator[Diagnosis]:
    for index, test in scene.tests.items():
        if not scene.has_constant_result(index) or scene.is_moving_threshold(index):
            continue
        clear_value = scene.clear_values[index]
        if test.test(VALUES[scene.possible_values[index]][0]) != passes:
            continue
        marks, unread = _marks(scene, index)
        if passes and (
            test.compare not in ("equal", "not-equal")
            or not scene.possible_values[index][clear_value]
        ):
            continue  # a limit that all the marks are within, or values that a clear gave
        if passes and not (unread & ((VALUES ^ clear_value) & test.read_mask != 0)).any():
            continue  # there is simply nothing to keep out
        if not unread.any() and scene.steps_where(
            scene.span_of_same_marks(index), _varies_with, test.compare
        ):
            continue  # one draw for each of several values, of which some are not in use
        if not (evidence := scene.coverage(index)):
            continue
        possible = listed("value", np.flatnonzero(scene.possible_values[index]))
        message = (
            f"The test {scene.wording.test(test)} can never {'fail' if passes else 'pass'}: "
            f"the steps before it can store only the {possible}."
        )
        if scene.is_left_in_force(index):
            message += " It is left over from the last frame."
            off = state_edits(scene, {index: with_faces(scene.draws[index].state, **_NO_TEST)})
            yield Diagnosis(code, index, message, evidence, off)
            continue
        if not marks.any():
            advice = "Draw a mask that writes the stencil buffer before it."
            yield Diagnosis(code, index, message, evidence, (), advice)
            continue
        edits = [Edit("change", (index,), test_for_marks(scene, index, test))]
        advice = "Or have the mask write the value that is tested for."
        yield Diagnosis(code, index, message, evidence, edits, advice)


def _marks(scene: SceneIndex, index: int) -> tuple[ValueSet, ValueSet]:
    """The marks that a draw could find, and those of them that no test looks for."""
    clear_value = scene.clear_values[index]
    marks = scene.possible_values[index] & ~value_set(clear_value)
    return marks, marks & ~_sought_within(scene, scene.between_clears(index), clear_value)


@per_scene
def _sought_within(scene: SceneIndex, span: range, clear_value: int) -> ValueSet:
    sought = np.zeros(256, np.bool_)
    for test in scene.tests_within(span):
        sought |= sought_values(test, clear_value)
    return sought


def _varies_with(scene: SceneIndex, index: int, compare: str) -> bool:
    test = scene.tests.get(index)
    return test is not None and test.compare == compare and not scene.has_constant_result(index)


def test_for_marks(scene: SceneIndex, index: int, test: Stencil) -> dict[str, Any]:
    """The changes that make a draw look for a mask's marks, in the way that `test` suggests."""
    marks, unread = _marks(scene, index)
    if not marks.any():
        return {}
    clear_value = scene.clear_values[index]
    mark = int(np.flatnonzero(unread if unread.any() else marks)[0])
    keeps_out = bool(test.test(clear_value))
    new = test.replace(
        compare="not-equal" if keeps_out and test.compare != "equal" else "equal",
        ref=clear_value if keeps_out and test.compare == "equal" else mark,
        read_mask=test.read_mask if mark & test.read_mask == mark else 0xFF,
    )
    names = (n for n in ("compare", "ref", "read_mask") if getattr(new, n) != getattr(test, n))
    return {name: getattr(new, name) for name in names}
