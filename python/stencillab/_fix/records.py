"""Steps and edits as the records of cpp/search/probe.hpp."""

from __future__ import annotations

import functools
import math
import typing
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._check.roles import has_faces
from stencillab._edit.edit import FACE_FIELDS, SIDES, Action, Changes
from stencillab._front_end.notes import disabled_faces
from stencillab._pipeline.state import CULLS, State
from stencillab._pipeline.stencil import COMPARES, OP_SLOTS, OPS, Stencil
from stencillab._render.steps import Clear, Step

Records = NDArray[np.void]

ACTIONS = typing.get_args(Action)
NOTHING = 0xFFFFFFFF

_FLAGS = "depth_compare depth_write cull front_face color_mask is_unclipped has_own_refs has_depth"
_SETTINGS = np.dtype(
    [
        *((f"{side}.{name}", "u1") for side in SIDES for name in FACE_FIELDS),
        *((name, "u1") for name in _FLAGS.split()),
        ("forced_depth", "f4"),
        ("discard_below", "f4"),
    ],
    align=True,
)
STEP = np.dtype(
    [("settings", _SETTINGS), ("if_enabled", "u1", 14), ("has_faces", "?"), ("is_clear", "?")]
)
FRAGMENT = np.dtype(
    [
        ("place", "u4"),
        ("step", "u4"),
        ("depth", "f4"),
        ("color", "f4", 4),
        ("is_front", "?"),
        ("exists_clipped", "?"),
        ("exists_unclipped", "?"),
        ("ref", "u1"),
    ]
)
WISH = np.dtype([(name, "u4") for name in ("pixel", "color", "color_mask", "step", "must_pass")])
MEASURE = np.dtype([("signature", "u8"), ("changed", "u4"), ("idle_steps", "u4")])

_NUMBERED = {
    **dict.fromkeys(("compare", "depth_compare"), COMPARES),
    **dict.fromkeys(OP_SLOTS, OPS),
    "cull": CULLS,
    "front_face": ("ccw", "cw"),
}
_EDITABLE = ("depth_compare", "depth_write", "cull", "front_face", "color_mask", "depth_clamp")
# A clear that does nothing, as a draw.
_NO_CLEAR = {**Stencil()._fields(), "depth_compare": "always", "discard_below": None}


def as_bytes(records: NDArray[Any]) -> NDArray[np.uint8]:
    return np.ascontiguousarray(records).reshape(-1).view(np.uint8)


def _number(name: str, value: Any) -> Any:
    return _NUMBERED[name].index(value) if name in _NUMBERED else value


def _of_draw(changes: Changes) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in changes.items():
        side, _, name = key.rpartition(".")
        if name in FACE_FIELDS:
            fields |= {
                f"{each}.{name}": _number(name, value) for each in ([side] if side else SIDES)
            }
        elif name == "depth_range":  # edits use it only to put every fragment at one depth
            fields |= {"has_depth": True, "forced_depth": value[0]}
        elif name == "discard_below":
            fields[name] = -math.inf if value is None else value
        elif name == "color_mask":
            fields[name] = bool(value)
        else:
            fields["is_unclipped" if name == "depth_clamp" else name] = _number(name, value)
    return fields


def _of_clear(changes: Changes) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in changes.items():
        is_array = isinstance(value, np.ndarray)
        one_value = 0 if is_array or value is None else value
        if name == "stencil":
            fields |= _of_draw(
                {"pass_op": "keep" if value is None else "replace", "ref": one_value}
            )
            fields["has_own_refs"] = is_array
        elif name == "depth":
            fields["depth_write"] = value is not None
            fields |= {"has_depth": not is_array, "forced_depth": one_value}
        elif name == "color":
            fields["color_mask"] = value is not None
        elif name == "stencil_write_mask":
            fields |= _of_draw({"write_mask": value})
        elif name == "scissor":
            fields["is_unclipped"] = value is None
    return fields


def _filled(fields: dict[str, Any]) -> Records:
    settings = np.zeros((), _SETTINGS)
    for name, value in fields.items():
        settings[name] = value
    return settings


@functools.lru_cache(maxsize=1024)
def _state_settings(state: State) -> Records:
    faces = zip(SIDES, state.faces, strict=True)
    fields = {f"{side}.{n}": v for side, face in faces for n, v in face._fields().items()}
    others = {name: getattr(state, name) for name in (*_EDITABLE, "discard_below")}
    return _filled(_of_draw(fields | others))


def step_records(steps: Sequence[Step]) -> Records:
    records = np.zeros(len(steps), STEP)
    for record, step in zip(records, steps, strict=True):
        if isinstance(step, Clear):
            record["settings"] = _filled(_of_draw(_NO_CLEAR) | _of_clear(step._fields()))
            record["is_clear"] = True
            continue
        record["settings"], record["has_faces"] = _state_settings(step.state), has_faces(step)
        faces = disabled_faces(step._notes) or step.state.faces
        record["if_enabled"] = [_number(n, getattr(f, n)) for f in faces for n in FACE_FIELDS]
    return records


@functools.lru_cache(maxsize=4096)
def patch(changes: tuple[tuple[str, Any], ...], *, of_clear: bool, is_new: bool) -> bytes:
    """The mask and the bytes that make these changes to a step's settings."""
    fields = (_of_clear if of_clear else _of_draw)(dict(changes))
    fields = _of_draw(_NO_CLEAR) | fields if is_new else fields
    mask = bytearray(_SETTINGS.itemsize)
    for name in fields:
        kind, offset = _SETTINGS.fields[name][:2]  # type: ignore[index]
        mask[offset : offset + kind.itemsize] = b"\xff" * kind.itemsize
    return bytes(mask) + _filled(fields).tobytes()
