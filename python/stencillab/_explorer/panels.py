"""What the page shows beside the pictures, as plain data. The page sets all of it as text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from stencillab import _core
from stencillab._explain import History
from stencillab._explain.outcomes import OUTCOMES
from stencillab._explain.table import arithmetic, cells, sample_differences, summary
from stencillab._explorer.edits import STATE_FIELDS
from stencillab._images.palette import ink_for, outcome_palette, stencil_palette
from stencillab._pipeline.state import CULLS, DEFAULT_STATE, State
from stencillab._pipeline.stencil import COMPARES, OPS, Stencil
from stencillab._record import Record
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw, Step
from stencillab._search.solutions import drawn_faces
from stencillab._translate import export
from stencillab._translate.targets import TARGETS
from stencillab.display._analysis import listed_events
from stencillab.display._buffers import NO_STENCIL
from stencillab.display._passes import other_settings, uses_ref
from stencillab.display._words import clear_text, mask_text, one_line, step_name

if TYPE_CHECKING:
    from stencillab._check import Finding

Data = dict[str, Any]

LANGUAGES = {"stencillab": "stencillab"} | {api: each.title for api, each in TARGETS.items()}
_MOST_FINDINGS = 200
# Fields that many APIs keep in a shader or a pass. They do not stop the rest from being copied.
_SET_ELSEWHERE = (
    "clip_planes",
    "discard_below",
    "discard_above",
    "viewport",
    "scissor",
    "multisample",
    "sample_mask",
    "alpha_to_coverage",
)


def constants(scene: Scene, *, orbits: bool) -> Data:
    """What never changes while a scene is explored."""
    stencil, outcome = (
        [[f"#{bytes(color).hex()}", "#fff" if ink_for(color) else "#000"] for color in palette]
        for palette in (stencil_palette(), outcome_palette())
    )
    return {
        "width": scene.width,
        "height": scene.height,
        "samples": scene.samples,
        "count": len(scene.steps),
        "warning": "" if scene.has_stencil else NO_STENCIL,
        "orbits": orbits,
        "paints": {"stencil": stencil, "outcome": outcome},
        "outcomes": list(OUTCOMES),
        "compares": list(COMPARES),
        "ops": list(OPS),
        "culls": list(CULLS),
        "languages": list(LANGUAGES.items()),
    }


def sample_positions(samples: int, steps: Sequence[Step], index: int) -> list[list[float]]:
    """Where in a pixel they lie for a draw, or for a clear's first draw after it."""
    state = next((each.state for each in steps[index:] if isinstance(each, Draw)), DEFAULT_STATE)
    return _core.sample_positions(samples, State(tie_rule=state.tie_rule)._native)


def _face_gist(face: Stencil) -> str:
    def masked(text: str, mask: int) -> str:
        return text if mask == 0xFF else f"{text} & {mask_text(mask)}"

    test = masked(f"{face.compare} {face.ref}" if uses_ref(face) else face.compare, face.read_mask)
    ops = {"": face.pass_op, " on depth-fail": face.depth_fail_op, " on fail": face.fail_op}
    writes = ", ".join(op + when for when, op in ops.items() if op != "keep")
    return f"{test} → {masked(writes, face.write_mask)}" if writes else test


def gist(step: Step) -> str:
    """A step's stencil state in a few words."""
    if isinstance(step, Clear):
        return clear_text(step)
    faces = drawn_faces(step.state).items()
    return "; ".join(("" if name == "both" else f"{name}: ") + _face_gist(f) for name, f in faces)


def fields(step: Step) -> Data:
    """The values in the editor."""
    if isinstance(step, Clear):
        stencil = None if isinstance(step.stencil, np.ndarray) else step.stencil
        values = {"stencil": stencil, "stencil_write_mask": step.stencil_write_mask}
        return {"clear": values, "remark": clear_text(step)}
    front, back = (face._fields() for face in step.state.faces)
    state = {name: getattr(step.state, name) for name in STATE_FIELDS}
    return {"front": front, "back": back, "state": state, "remark": other_settings(step.state)}


def _python(value: object, indent: str = "") -> str:
    if not isinstance(value, Record):
        return repr(value)
    defaults, inner = type(value)()._fields(), indent + "    "
    lines = "".join(
        f"\n{inner}{name}={_python(field, inner)},"
        for name, field in value._fields().items()
        if field != defaults[name]
    )
    return f"sl.{type(value).__name__}({lines}" + (f"\n{indent})" if lines else ")")


def code(step: Step, language: str, height: int) -> Data:
    if isinstance(step, Clear):
        return {"remark": "A clear has no state to copy. Choose a draw."}
    if language == "stencillab":
        return {"text": _python(step.state)}
    target = TARGETS[language]
    omitted = {
        name: default
        for name in _SET_ELSEWHERE
        if name not in target.carries
        and getattr(step.state, name) != (default := getattr(DEFAULT_STATE, name))
    }
    try:
        text = export(step.state.replace(**omitted), language, height=height)
    except ValueError as error:
        return {"remark": str(error)}
    remark = f"This leaves out {', '.join(omitted)}, to be set elsewhere in {target.title}."
    return {"text": text, "remark": remark if omitted else ""}


def history(pixel: History, steps: Sequence[Step]) -> Data:
    events: list[Data] = []
    for event in listed_events(pixel):
        if isinstance(event, str):
            events.append({"remark": event})
            continue
        _, fragment, outcome, _, depth, color = cells(event)
        changes = {"depth": depth, "colour": color}
        events.append(
            {
                "step": event.step,
                "name": step_name(steps[event.step]),
                "fragment": "" if event.face is None else fragment,
                "outcome": outcome,
                "stencil": [event.stencil_before, event.stencil_after],
                "lines": arithmetic(event),
                "changes": ", ".join(
                    f"{name} {text.replace('->', '→')}"
                    for name, text in changes.items()
                    if "->" in text
                ),
            }
        )
    return {"summary": summary(pixel), "differences": sample_differences(pixel), "events": events}


def findings(found: Sequence[Finding]) -> Data:
    names = ("code", "step", "message", "mend", "pixels", "pixel", "sample")
    listed = [{name: getattr(each, name) for name in names} for each in found[:_MOST_FINDINGS]]
    return {"count": len(found), "listed": listed}


def failure(error: BaseException) -> str:
    is_complaint = isinstance(error, ValueError | TypeError)
    return one_line(str(error) if is_complaint else f"{type(error).__name__}: {error}", 400)
