"""What the editor offers of a step: its controls, their values, and a step with one changed."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from stencillab import _arguments as check
from stencillab._edit.apply import changed
from stencillab._edit.edit import FACE_FIELDS, SIDES
from stencillab._pipeline.blend import FACTORS, OPERATIONS, PRESETS, Blend
from stencillab._pipeline.state import CULLS, TIE_RULES
from stencillab._pipeline.stencil import COMPARES, OPS
from stencillab._render.steps import Clear, Draw, Step

_AN_ARRAY = "an array"
_LIKE_COLOR = "as for colour"


class Field(NamedTuple):
    name: str
    label: str
    control: str | Sequence[str]  # a menu's choices, or one of the kinds in controls.js
    hint: str = ""


# In the editor's columns. Those whose name starts with "more" are folded away.
GROUPS: dict[str, list[Field]] = {
    "test": [
        Field("compare", "compare", COMPARES),
        Field("ref", "reference", "byte"),
        Field("read_mask", "read mask", "mask"),
        Field("write_mask", "write mask", "mask"),
    ],
    "ops": [
        Field("fail_op", "fail", OPS),
        Field("depth_fail_op", "depth-fail", OPS),
        Field("pass_op", "pass", OPS),
        Field("color_mask", "colour mask", "channels"),
    ],
    "depth": [
        Field("depth_compare", "depth test", COMPARES),
        Field("depth_write", "depth write", "flag"),
    ],
    "faces": [Field("cull", "cull", CULLS), Field("front_face", "front face", ("ccw", "cw"))],
    "alpha": [
        Field("blend", "blend", ("off", *PRESETS, "custom")),
        Field("discard_below", "discard below", "text", "alpha"),
    ],
    "more place": [
        Field("scissor", "scissor", "text", "x, y, width, height"),
        Field("viewport", "viewport", "text", "x, y, width, height"),
        Field("clip_planes", "clip planes", "text", "a, b, c, d; …"),
        Field("depth_range", "depth range", "text", "near, far"),
        Field("depth_bias", "depth bias", "text"),
        Field("depth_bias_slope", "bias slope", "text"),
        Field("clamp_bias", "clamp bias", "flag"),
        Field("depth_clamp", "depth clamp", "flag"),
    ],
    "more colour": [
        Field("color", "colour", "text"),
        Field("discard_above", "discard above", "text", "alpha"),
        Field("blend.src_factor", "source factor", FACTORS),
        Field("blend.dst_factor", "stored factor", FACTORS),
        Field("blend.operation", "blend op", OPERATIONS),
        Field("blend.alpha_src_factor", "alpha source", (_LIKE_COLOR, *FACTORS)),
        Field("blend.alpha_dst_factor", "alpha stored", (_LIKE_COLOR, *FACTORS)),
        Field("blend.alpha_operation", "alpha op", (_LIKE_COLOR, *OPERATIONS)),
        Field("blend.constant", "blend constant", "text"),
    ],
    "more coverage": [
        Field("point_size", "point size", "text"),
        Field("line_width", "line width", "text"),
        Field("tie_rule", "tie rule", TIE_RULES),
        Field("subpixel_bits", "subpixel bits", "text"),
    ],
    "more samples": [
        Field("multisample", "multisample", "flag"),
        Field("sample_mask", "sample mask", "mask"),
        Field("alpha_to_coverage", "alpha to coverage", "flag"),
    ],
}
CLEAR_GROUPS: dict[str, list[Field]] = {
    "stencil": [
        Field("stencil", "clear stencil", "byte"),
        Field("stencil_write_mask", "clear mask", "mask"),
        Field("depth", "clear depth", "text", "not cleared"),
    ],
    "colour": [
        Field("color", "clear colour", "text", "not cleared"),
        Field("color_mask", "clear channels", "channels"),
        Field("scissor", "clear scissor", "text", "x, y, width, height"),
    ],
}


def _fields(step: Step) -> dict[str, Field]:
    groups = CLEAR_GROUPS if isinstance(step, Clear) else GROUPS
    return {field.name: field for group in groups.values() for field in group}


def values(step: Step) -> dict[str, Any]:
    """What the controls show. A draw has its stencil fields under "front" and "back"."""
    if isinstance(step, Clear):
        given, faces = step._fields(), {}
    else:
        blend = step.state.blend if isinstance(step.state.blend, Blend) else None
        parts = (blend or Blend())._fields().items()
        preset = next((name for name, each in PRESETS.items() if each == blend), "custom")
        given = step.state._fields() | {f"blend.{k}": v or _LIKE_COLOR for k, v in parts}
        given |= {"color": step.color, "blend": preset if blend else "off"}
        faces = {side: f._fields() for side, f in zip(SIDES, step.state.faces, strict=True)}
    return faces | {
        name: _text(name, given[name])
        if field.control == "text" or isinstance(given[name], np.ndarray)
        else given[name]
        for name, field in _fields(step).items()
        if name not in FACE_FIELDS
    }


def _text(name: str, value: Any) -> str:
    if isinstance(value, np.ndarray):
        return _AN_ARRAY
    if name in ("color", "blend.constant") and value is not None:
        return "#" + bytes(round(255 * channel) for channel in value).hex()
    if isinstance(value, tuple):
        return ("; " if name == "clip_planes" else ", ").join(_text("", each) for each in value)
    return "" if value is None else f"{value:.10g}"


def _typed(name: str, text: str) -> object:
    """Numbers, however they are set apart. Other text is left for the step to take or refuse."""
    words = re.findall(r"[^\s,;()\[\]]+", text)
    try:
        numbers = [int(w) if re.fullmatch(r"[-+]?\d{1,18}", w) else float(w) for w in words]
    except ValueError:
        return None if text.strip().lower() in ("none", "off") else text.strip()
    if name == "clip_planes":
        if len(numbers) % 4:
            raise ValueError(f"each clip plane takes 4 numbers, and there are {len(numbers)}")
        return np.reshape(numbers, (-1, 4))
    return tuple(numbers) if len(numbers) > 1 else numbers[0] if numbers else None


def edited(step: Step, name: object, value: object, faces: object) -> Step:
    """`faces` is "both", "front" or "back", and matters only to a draw's stencil fields."""
    field = _fields(step)[name := check.choice("field", name, _fields(step))]
    if isinstance(value, str) and field.control in ("text", "byte"):
        value = _typed(name, value)
    if isinstance(step, Draw) and name == "color":
        return step.replace(color=value)
    if isinstance(step, Draw) and name.startswith("blend"):
        return changed(step, {"blend": _blend(step, name.partition(".")[2], value)})
    if name in FACE_FIELDS and check.choice("faces", faces, ("both", *SIDES)) != "both":
        name = f"{faces}.{name}"
    return changed(step, {name: value})


def _blend(draw: Draw, part: str, value: object) -> object:
    blend = draw.state.blend if isinstance(draw.state.blend, Blend) else Blend()
    if part:
        return blend.replace(**{part: None if value == _LIKE_COLOR else value})
    if value == "custom":
        return Blend() if blend in PRESETS.values() else blend
    return None if value == "off" else value


def differs(step: Step, original: Step) -> bool:
    if step is original:
        return False
    return step._notes != original._notes or values(step) != values(original)
