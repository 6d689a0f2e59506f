"""What the page shows beside the pictures, as plain data. The page sets all of it as text."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from stencillab import _core
from stencillab._edit.apply import is_empty_clear
from stencillab._explain import History, PixelEvent
from stencillab._explain.outcomes import OUTCOMES
from stencillab._explain.table import arithmetic, cells, sample_differences, summary
from stencillab._explorer import fields
from stencillab._images.palette import ink_for, outcome_palette, stencil_palette
from stencillab._pipeline.state import DEFAULT_STATE, State, unculled_faces
from stencillab._pipeline.stencil import Stencil
from stencillab._record import Record
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw, Step
from stencillab._search.solutions import drawn_faces
from stencillab._translate import export
from stencillab._translate.targets import TARGETS
from stencillab._wording import counted
from stencillab.display._buffers import NO_STENCIL
from stencillab.display._passes import uses_ref
from stencillab.display._words import clear_text, mask_text, one_line, step_name

if TYPE_CHECKING:
    from stencillab._check import Finding
    from stencillab._fix import Fixes

Data = dict[str, Any]

LANGUAGES = {"stencillab": "stencillab"} | {api: each.title for api, each in TARGETS.items()}
MOST_FINDINGS = 200
_MOST_EVENTS = 200  # in a history
_FEWEST_OF_A_STEP = 4
_PAGE = 200  # rows of the list of steps; an edit sends only its own page again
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
        "hasDriver": scene._driver_picture is not None,
        "page": _PAGE,
        "orbits": orbits,
        "paints": {"stencil": stencil, "outcome": outcome},
        "outcomes": list(OUTCOMES),
        "fields": {"draw": fields.GROUPS, "clear": fields.CLEAR_GROUPS},
        "languages": list(LANGUAGES.items()),
    }


def warning(scene: Scene) -> str:
    return "" if scene.has_stencil else NO_STENCIL


def chosen(scene: Scene, index: int, step: Step, language: str) -> Data:
    """About the chosen step. `step` is not the scene's own if it is disabled."""
    later = (each for each in scene.steps[index:] if isinstance(each, Draw))
    tie_rule = next((each.state for each in later), DEFAULT_STATE).tie_rule
    return {
        "fields": fields.values(step),
        "language": language,
        "code": _code(step.state, language, scene.height) if isinstance(step, Draw) else {},
        "positions": _core.sample_positions(scene.samples, State(tie_rule=tie_rule)._native),
    }


def _face_gist(face: Stencil) -> str:
    def masked(text: str, mask: int) -> str:
        return text if mask == 0xFF else f"{text} & {mask_text(mask)}"

    test = masked(f"{face.compare} {face.ref}" if uses_ref(face) else face.compare, face.read_mask)
    ops = {"": face.pass_op, " on depth-fail": face.depth_fail_op, " on fail": face.fail_op}
    writes = ", ".join(op + when for when, op in ops.items() if op != "keep")
    return f"{test} → {masked(writes, face.write_mask)}" if writes else test


@functools.lru_cache(maxsize=1024)
def _state_gist(state: State) -> tuple[str, bool]:
    """Its stencil state in a few words, and whether that tests or writes anything."""
    faces = drawn_faces(state).items()
    gist = "; ".join(("" if name == "both" else f"{name}: ") + _face_gist(f) for name, f in faces)
    return gist, any(_face_gist(face) != "always" for face in unculled_faces(state).values())


def step_row(step: Step) -> Data:
    """A capture's labels are such as "#12 shadows / volumes / glDrawArrays"."""
    label = one_line(step.label or step_name(step), 300)
    number = found[0] if (found := re.match(r"#\d+ ", label)) else ""
    *groups, name = label.removeprefix(number).split(" / ")
    if isinstance(step, Clear):
        gist, uses_stencil = clear_text(step), step.stencil is not None
    else:
        gist, uses_stencil = _state_gist(step.state)
    return {
        "name": one_line(number + name),
        "groups": groups,
        "gist": gist,
        "usesStencil": uses_stencil,
        "paints": isinstance(step, Draw) and bool(step.state.color_mask),
        "isDraw": isinstance(step, Draw),
    }


def row_pages(rows: Sequence[Data]) -> Data:
    return {f"rows {n // _PAGE}": rows[n : n + _PAGE] for n in range(0, len(rows), _PAGE)}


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


@functools.lru_cache(maxsize=64)
def _code(state: State, language: str, height: int) -> Data:
    if language == "stencillab":
        return {"text": _python(state)}
    target = TARGETS[language]
    omitted = {
        name: default
        for name in _SET_ELSEWHERE
        if name not in target.carries
        and getattr(state, name) != (default := getattr(DEFAULT_STATE, name))
    }
    try:
        text = export(state.replace(**omitted), language, height=height)
    except ValueError as error:
        return {"remark": str(error)}
    remark = f"This leaves out {', '.join(omitted)}, to be set elsewhere in {target.title}."
    return {"text": text, "remark": remark if omitted else ""}


def history(pixel: History, steps: Sequence[Step]) -> Data:
    """Every step that reaches the pixel is listed, but not every fragment of a crowded one."""
    by_step: dict[int, list[PixelEvent]] = {}
    for event in pixel:
        step = steps[event.step]
        if not (is_empty_clear(step) or (isinstance(step, Clear) and event.outcome != "cleared")):
            by_step.setdefault(event.step, []).append(event)
    most = max(_MOST_EVENTS // max(len(by_step), 1), _FEWEST_OF_A_STEP)
    events: list[Data] = []
    for index, own in by_step.items():
        if len(own) > most + 1:
            gap = {"step": index, "remark": f"… {counted(len(own) - most, 'more fragment')}"}
            events += [*map(_event, own[: most - 1]), gap, _event(own[-1])]
        else:
            events += map(_event, own)
    return {"summary": summary(pixel), "differences": sample_differences(pixel), "events": events}


def _event(event: PixelEvent) -> Data:
    _, fragment, outcome, _, depth, color = cells(event)
    changes = {"depth": depth, "colour": color}
    changed = (
        f"{name} {text.replace('->', '→')}" for name, text in changes.items() if "->" in text
    )
    return {
        "step": event.step,
        "fragment": "" if event.face is None else fragment,
        "outcome": outcome,
        "stencil": [event.stencil_before, event.stencil_after],
        "lines": [*arithmetic(event), ", ".join(changed)],
    }


def findings(found: Sequence[Finding]) -> Data:
    names = ("code", "step", "message", "mend", "pixels", "pixel", "sample")
    listed = [
        {name: getattr(each, name) for name in names} | {"canApply": bool(each.edits)}
        for each in found[:MOST_FINDINGS]
    ]
    return {"count": len(found), "listed": listed}


def fixes(found: Fixes) -> Data:
    listed = [{"sentence": f.sentence, "code": f.code, "changed": f.changed} for f in found]
    return {"summary": found.summary, "listed": listed}


def failure(error: BaseException) -> str:
    is_complaint = isinstance(error, ValueError | TypeError)
    return one_line(str(error) if is_complaint else f"{type(error).__name__}: {error}", 400)
