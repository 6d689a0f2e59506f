"""Carries edits out."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from stencillab._edit.edit import Changes, Edit, changed_state, changes_stencil
from stencillab._front_end.notes import disabled_faces
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw, Step

# The steps to put in place of some of a scene's steps. What is inserted comes first.
Replacements = Mapping[int, Sequence[Step]]

NEW = -1  # the origin of a step that an edit added

# What a front end noted of a field as it was typed is not true of its new value.
_NOTES_ON = {
    "ref": ("written_ref", "written_ref_back", "ref_unset"),
    "front.ref": ("written_ref", "ref_unset"),
    "back.ref": ("written_ref_back", "ref_unset"),
    "depth": ("depth_masked",),
    "stencil": ("discard",),
}
_DISABLED_TEST = ("stencil_test_disabled", "disabled_front", "disabled_back")


def changed(step: Step, changes: Changes) -> Step:
    if not changes:
        return step
    outdated = {note for name in changes for note in _NOTES_ON.get(name, ())}
    if changes_stencil(changes):
        outdated.update(_DISABLED_TEST)
    notes = {name: note for name, note in step._notes.items() if name not in outdated}
    if isinstance(step, Clear):
        return step.replace(**changes, _notes=notes)
    return step.replace(state=changed_state(step.state, changes), _notes=notes)


def enabled(step: Step) -> Draw | None:
    """The draw with the stencil state that was set while the test was off, if there is any."""
    if not isinstance(step, Draw) or not (faces := disabled_faces(step._notes)):
        return None
    front, back = faces
    state = step.state.replace(stencil=front, stencil_back=None if back == front else back)
    return step.replace(state=state, _notes={})


def replacements(steps: Sequence[Step], edits: Sequence[Edit]) -> Replacements:
    return {i: [step for _, step in new] for i, new in _placed(steps, edits).items()}


def _placed(steps: Sequence[Step], edits: Sequence[Edit]) -> dict[int, list[tuple[int, Step]]]:
    """Each step comes with its origin. The end of the scene is the position after the last step."""
    own: dict[int, Step] = {}
    for edit in _doing("enable-test", edits):
        own |= {i: enabled(steps[i]) or steps[i] for i in edit.steps}
    for edit in _doing("change", edits):
        own |= {i: changed(own.get(i, steps[i]), edit.changes) for i in edit.steps}
    inserted: defaultdict[int, list[tuple[int, Step]]] = defaultdict(list)
    for edit in edits:
        if edit.action == "add-clear":
            for index in edit.steps:
                inserted[index].append((NEW, _clear(**edit.changes)))
        elif edit.before is not None:
            for index in edit.steps:
                copy = changed(own.get(index, steps[index]), edit.changes)
                inserted[edit.before].append((index if edit.action == "move" else NEW, copy))
    gone = {i for edit in _doing("move", edits) for i in edit.steps}
    gone |= {len(steps), *(i for i, step in own.items() if is_empty_clear(step))}
    return {
        i: inserted[i] + ([] if i in gone else [(i, own.get(i, steps[i]))])
        for i in {*own, *inserted, *gone - {len(steps)}}
    }


@functools.lru_cache(maxsize=256, typed=True)
def _clear(**fields: Any) -> Clear:
    """The checker tries one clear in thousands of places, and making it takes longer than that."""
    return Clear(**fields)


def _doing(action: str, edits: Iterable[Edit]) -> Iterable[Edit]:
    return (edit for edit in edits if edit.action == action)


def is_empty_clear(step: Step) -> bool:
    return isinstance(step, Clear) and all(
        plane is None for plane in (step.color, step.depth, step.stencil)
    )


def apply_edits(scene: Scene, edits: Sequence[Edit]) -> tuple[Scene, list[int]]:
    """The edited scene, and for each of its steps the position that it had, or NEW."""
    steps = scene.steps
    new = _placed(steps, edits)
    placed = [each for i, step in enumerate(steps) for each in new.get(i, [(i, step)])]
    placed += new.get(len(steps), [])
    has_stencil = scene.has_stencil or any(_doing("add-buffer", edits))
    empty = scene._like(Scene, stencil=has_stencil)
    empty._api = scene._api
    return empty.with_steps(step for _, step in placed), [origin for origin, _ in placed]
