"""A capture's events as clears and draws."""

from __future__ import annotations

import colorsys
import functools
from typing import Any

import numpy as np

from stencillab._arguments import MAX_SIDE, Rectangle
from stencillab._front_end.notes import disabled_test_notes
from stencillab._geometry.mesh import Mesh
from stencillab._pipeline.state import MAX_THICKNESS, State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.steps import Clear, Draw, Note
from stencillab._scene_file.schema import Fields

_TOPOLOGIES = {1: "point-list", 2: "line-list", 3: "triangle-list"}
_AS_GIVEN = (
    "depth_compare depth_write depth_bias depth_bias_slope depth_clamp cull front_face color_mask "
    "multisample sample_mask"
)
_GOLDEN_RATIO = 0.618034  # steps round the hues that keep neighbours far apart

_stencil = functools.lru_cache(maxsize=1024)(Stencil)
_state = functools.lru_cache(maxsize=1024)(State)


def label_of(event: Fields) -> str:
    return f"#{event['event']} {event['label']}"


def clear_of(event: Fields) -> Clear:
    color: Any = event["color"] and tuple(map(_in_unit_range, event["color"]))
    depth, stencil = event["depth"], event["stencil"]
    is_masked = depth is not None and not event["depth_write"]
    return Clear(
        color=color,
        depth=None if depth is None or is_masked else _in_unit_range(depth),
        stencil=None if stencil is None else stencil & 0xFF,
        stencil_write_mask=event["stencil_write_mask"],
        color_mask=event["color_mask"],
        scissor=_box(event["scissor"]),
        label=label_of(event),
        _notes={"depth_masked": True} if is_masked else {},
    )


def draw_of(event: Fields, api: str) -> Draw:
    given = event["state"]
    faces = [_face(given[side], api) for side in ("front", "back")]
    fields: dict[str, Any] = {name: given[name] for name in _AS_GIVEN.split()}
    notes: dict[str, Note] = {}
    if given["stencil_test"]:
        fields |= {"stencil": faces[0], "stencil_back": None if faces[0] == faces[1] else faces[1]}
        refs = {"written_ref": given["front"]["ref"], "written_ref_back": given["back"]["ref"]}
        notes |= {name: ref for name, ref in refs.items() if not 0 <= ref <= 255}
    elif any(face.read_mask or face.write_mask for face in faces):  # or it was zeroed, not set
        notes |= disabled_test_notes(*faces)
    state = _state(
        **fields,
        scissor=_box(given["scissor"]),
        viewport=_box(given["viewport"]),
        depth_range=tuple(map(_in_unit_range, given["depth_range"])),
        line_width=min(max(given["line_width"], 1), MAX_THICKNESS),
    )
    # The program's shaders are not run, so each draw has a colour of its own.
    color = colorsys.hsv_to_rgb(event["event"] % 4096 * _GOLDEN_RATIO % 1, 0.6, 0.9)
    return Draw(
        mesh=_mesh(event), state=state, color=(*color, 1), label=label_of(event), _notes=notes
    )


def _face(fields: Fields, api: str) -> Stencil:
    ref = fields["ref"]
    ref = min(max(ref, 0), 255) if api in ("opengl", "webgl") else ref & 0xFF
    return _stencil(**fields | {"ref": ref})


def _mesh(event: Fields) -> Mesh:
    with np.errstate(invalid="ignore"):  # unset vertex memory may hold a signalling NaN
        positions, indices = event["positions"].astype(np.float64), event["indices"]
    if positions.shape[1] != 4 or indices.shape[1] not in _TOPOLOGIES:
        raise ValueError("positions must have 4 columns, and indices 1, 2 or 3")
    if indices.max(initial=0) >= max(len(positions), 1) or (len(indices) and not len(positions)):
        raise ValueError("an index is past the last position")
    # A driver drops a primitive that has a corner at no number.
    if not (is_finite := np.isfinite(positions).all(axis=1)).all():
        indices = indices[is_finite[indices].all(axis=1)]
        positions[~is_finite] = 0, 0, 0, 1
    if event["state"]["z_from_minus_one"]:
        positions[:, 2] = (positions[:, 2] + positions[:, 3]) / 2
    if event["state"]["y_down"]:
        positions[:, 1] *= -1
    has_perspective = (positions[:, 3] != 1).any()
    return Mesh(
        positions[:, : 3 + has_perspective], indices, topology=_TOPOLOGIES[indices.shape[1]]
    )


def _in_unit_range(value: float) -> float:
    return min(max(value, 0), 1)


def _box(box: list[int] | None) -> Rectangle | None:
    """Programs say "everything" with sizes such as 2 ** 31 - 1."""
    if box is None:
        return None
    x, y, width, height = box
    left, top, right, bottom = (
        min(max(edge, -MAX_SIDE), MAX_SIDE) for edge in (x, y, x + width, y + height)
    )
    return left, top, right - left, bottom - top
