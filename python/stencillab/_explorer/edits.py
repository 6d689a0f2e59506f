"""A step with one field changed."""

from __future__ import annotations

from stencillab import _arguments as check
from stencillab._pipeline.stencil import Stencil
from stencillab._render.steps import Clear, Draw, Step

CLEAR_FIELDS = ("stencil", "stencil_write_mask")
STATE_FIELDS = ("depth_compare", "depth_write", "cull", "color_mask")
_FACE_FIELDS = tuple(Stencil()._fields())
_REF_NOTES = {"front": "written_ref", "back": "written_ref_back"}


def edited(step: Step, field: object, value: object, faces: object) -> Step:
    """`faces` is "both", "front" or "back", and matters only to a draw's stencil fields."""
    if isinstance(step, Clear):
        return step.replace(**{check.choice("field", field, CLEAR_FIELDS): value})
    field = check.choice("field", field, (*_FACE_FIELDS, *STATE_FIELDS))
    if field in STATE_FIELDS:
        return step.replace(state=step.state.replace(**{field: value}))
    faces = check.choice("faces", faces, ("both", "front", "back"))
    sides = ("front", "back") if faces == "both" else (faces,)
    front, back = (
        face.replace(**{field: value}) if side in sides else face
        for side, face in zip(("front", "back"), step.state.faces, strict=True)
    )
    state = step.state.replace(stencil=front, stencil_back=None if back == front else back)
    # What a front end noted of the state as it was typed is no longer true of this one.
    outdated = {"stencil_test_disabled", *(_REF_NOTES[side] for side in sides if field == "ref")}
    notes = {name: note for name, note in step._notes.items() if name not in outdated}
    return step.replace(state=state, _notes=notes)


def differs(step: Step, original: Step) -> bool:
    if step is original:
        return False
    if isinstance(step, Draw) and isinstance(original, Draw):
        return step.state != original.state or step._notes != original._notes
    return repr(step) != repr(original)
