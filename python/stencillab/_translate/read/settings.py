"""The flat table of settings that every reader fills in. A setting may be an `Unknown`."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from stencillab._pipeline.stencil import Stencil

Settings = dict[str, Any]

SIDES: tuple[str, ...] = ("front", "back")
FACE = ("compare", "ref", "fail_op", "depth_fail_op", "pass_op", "read_mask", "write_mask")
OP_FIELDS = ("fail_op", "depth_fail_op", "pass_op")
_EQUATION = ("src_factor", "dst_factor", "operation")
BLEND = (*_EQUATION, *(f"alpha_{name}" for name in _EQUATION))


def both(name: str) -> tuple[str, ...]:
    return tuple(f"{side}.{name}" for side in SIDES)


def is_stencils(key: str) -> bool:
    return "." in key or key == "stencil_test"


def faces(**values: Any) -> Settings:
    return {key: value for name, value in values.items() for key in both(name)}


TESTS = tuple(key for name in ("compare", *OP_FIELDS) for key in both(name))
# What changes the picture, but is not read into a State.
UNTRANSLATED = (
    "rasterizer_discard",
    "polygon_mode",
    "logic_op",
    "alpha_to_coverage",
    "draw_buffer",
)
NEUTRAL: Settings = {
    **faces(**Stencil()._fields()),
    **dict(zip(BLEND, ("one", "zero", "add") * 2, strict=True)),
    **dict.fromkeys(("stencil_test", "depth_test", "culling", "biased", "scissored"), True),
    **dict.fromkeys(("depth_write", "blending", "depth_clamp", "scissor_from_bottom"), False),
    **dict.fromkeys(("scissor", "viewport", "clip_planes", "discard_below"), None),
    **dict.fromkeys(("bias_clamp", "depth_bounds", "depth_range", *UNTRANSLATED), None),
    "written_ref": None,  # a reference outside 0 to 255, before the API brought it into range
    "depth_compare": "always",
    "cull": "none",
    "front_face": "ccw",
    "color_mask": "rgba",
    "depth_bias": 0,
    "depth_bias_slope": 0,
    "line_width": 1,
    "point_size": 1,
}


@dataclass
class Options:
    height: int | None = None
    ignore: Collection[str] = ()
    is_for_scene: bool = False
    warnings: dict[str, None] = field(default_factory=dict)  # in order, each once

    def warn(self, line: int, message: str) -> None:
        self.warnings[f"line {line}: {message}"] = None
