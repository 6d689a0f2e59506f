"""OpenGL's state in the core's terms. Here its switches, clamps and origins take effect."""

from __future__ import annotations

import functools
from typing import Any

from stencillab._arguments import MAX_SIDE, Rectangle
from stencillab._front_end.notes import disabled_test_notes
from stencillab._geometry.transforms import scale, translate
from stencillab._pipeline.blend import Blend
from stencillab._pipeline.state import MAX_THICKNESS
from stencillab._pipeline.stencil import Stencil
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.steps import Clear, Draw, Note
from stencillab.gl import _constants as c
from stencillab.gl import _enums as enums
from stencillab.gl._attachments import FramebufferObject
from stencillab.gl._numbers import clamp
from stencillab.gl._parameters import Parameters

_stencil = functools.lru_cache(maxsize=256)(Stencil)
# The core's clip z runs from 0 to w.
_FROM_DEPTH_MODE = {
    c.GL_NEGATIVE_ONE_TO_ONE: translate(0, 0, 0.5) @ scale(1, 1, 0.5),
    c.GL_ZERO_TO_ONE: scale(1),
}


def stencil(gl: Parameters, face: enums.Face) -> Stencil:
    return _stencil(
        compare=enums.COMPARES[gl[face.func]],
        ref=clamp(gl[face.ref], 0, 255),
        fail_op=enums.OPS[gl[face.fail]],
        depth_fail_op=enums.OPS[gl[face.pass_depth_fail]],
        pass_op=enums.OPS[gl[face.pass_depth_pass]],
        read_mask=gl[face.value_mask],
        write_mask=gl[face.writemask],
    )


def state_fields(gl: Parameters, bound: FramebufferObject, target: Framebuffer) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "cull": enums.CULLS[gl[c.GL_CULL_FACE_MODE]] if gl[c.GL_CULL_FACE] else "none",
        "front_face": "ccw" if gl[c.GL_FRONT_FACE] == c.GL_CCW else "cw",
        "color_mask": _color_mask(gl, bound),
        "scissor": _scissor(gl, target),
        "viewport": _viewport(gl, target),
        "blend": _blend(gl) if gl[c.GL_BLEND] else None,
        "depth_clamp": gl[c.GL_DEPTH_CLAMP],
        "depth_range": tuple(gl[c.GL_DEPTH_RANGE]),
        "point_size": clamp(gl[c.GL_POINT_SIZE], 1, MAX_THICKNESS),
        "line_width": clamp(gl[c.GL_LINE_WIDTH], 1, MAX_THICKNESS),
    }
    if gl[c.GL_STENCIL_TEST]:
        front, back = stencil(gl, enums.FRONT), stencil(gl, enums.BACK)
        fields |= {"stencil": front, "stencil_back": None if back == front else back}
    if gl[c.GL_DEPTH_TEST] and "depth" in bound.attached:
        fields["depth_compare"] = enums.COMPARES[gl[c.GL_DEPTH_FUNC]]
        fields["depth_write"] = gl[c.GL_DEPTH_WRITEMASK]
    if gl[c.GL_POLYGON_OFFSET_FILL]:
        fields["depth_bias"] = gl[c.GL_POLYGON_OFFSET_UNITS]
        fields["depth_bias_slope"] = gl[c.GL_POLYGON_OFFSET_FACTOR]
    return fields | _sampling(gl, target.samples) if target.samples > 1 else fields


def _sampling(gl: Parameters, samples: int) -> dict[str, Any]:
    if not gl.get(c.GL_MULTISAMPLE, True):
        return {"multisample": False}
    mask = gl[c.GL_SAMPLE_MASK_VALUE] & 0xFF if gl.get(c.GL_SAMPLE_MASK) else 0xFF
    if gl[c.GL_SAMPLE_COVERAGE]:
        covered = (1 << int(gl[c.GL_SAMPLE_COVERAGE_VALUE] * samples)) - 1
        mask &= ~covered if gl[c.GL_SAMPLE_COVERAGE_INVERT] else covered
    return {"sample_mask": mask, "alpha_to_coverage": gl[c.GL_SAMPLE_ALPHA_TO_COVERAGE]}


def clip_space_changes(gl: Parameters, step: Draw) -> dict[str, Any]:
    """What to replace in a draw whose transform leads to OpenGL's clip space."""
    if step.mesh.space == "pixel":
        return {}
    changes: dict[str, Any] = {}
    to_core = _FROM_DEPTH_MODE[gl[c.GL_CLIP_DEPTH_MODE]]
    if gl[c.GL_CLIP_ORIGIN] == c.GL_UPPER_LEFT:
        to_core = scale(1, -1) @ to_core
        mirrored = "cw" if step.state.front_face == "ccw" else "ccw"  # so that no face turns round
        changes["state"] = step.state.replace(front_face=mirrored)
    return changes | {"transform": to_core if step.transform is None else to_core @ step.transform}


def draw_notes(gl: Parameters) -> dict[str, Note]:
    if gl[c.GL_STENCIL_TEST]:
        refs = {"written_ref": gl[enums.FRONT.ref], "written_ref_back": gl[enums.BACK.ref]}
        return {name: ref for name, ref in refs.items() if not 0 <= ref <= 255}
    return disabled_test_notes(stencil(gl, enums.FRONT), stencil(gl, enums.BACK))


def clear(
    gl: Parameters,
    bound: FramebufferObject,
    target: Framebuffer,
    values: dict[str, Any],
    label: str | None,
) -> Clear:
    fields: dict[str, Any] = {}
    if "color" in values and "color" in bound.attached:
        fields |= {"color": _clamped(values["color"]), "color_mask": _color_mask(gl, bound)}
    if "depth" in values and "depth" in bound.attached:
        masked = {"_notes": {"depth_masked": True}}
        fields |= {"depth": values["depth"]} if gl[c.GL_DEPTH_WRITEMASK] else masked
    if "stencil" in values:
        fields["stencil"] = values["stencil"] & 0xFF
        fields["stencil_write_mask"] = gl[enums.FRONT.writemask]
    return Clear(**fields, scissor=_scissor(gl, target), label=label)


def _clamped(color: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(clamp(channel, 0.0, 1.0) for channel in color)


def _color_mask(gl: Parameters, bound: FramebufferObject) -> str:
    channels = "rgba"[: bound.bits("color") // 8 * bound.draws_color]
    return "".join(name for name, on in zip(channels, gl[c.GL_COLOR_WRITEMASK], strict=False) if on)


def _scissor(gl: Parameters, target: Framebuffer) -> Rectangle | None:
    if not gl[c.GL_SCISSOR_TEST]:
        return None
    x, y, width, height = gl[c.GL_SCISSOR_BOX]
    left, right = (clamp(edge, 0, target.width) for edge in (x, x + width))
    bottom, top = (clamp(edge, 0, target.height) for edge in (y, y + height))
    return _from_top(target, left, bottom, right - left, top - bottom)


def _viewport(gl: Parameters, target: Framebuffer) -> Rectangle | None:
    x, y, width, height = gl[c.GL_VIEWPORT]
    # Any viewport that starts further out than this is as wholly unseen.
    x, y = (clamp(start, -MAX_SIDE, MAX_SIDE) for start in (x, y))
    return _from_top(target, x, y, width, height)


def _from_top(target: Framebuffer, x: int, y: int, width: int, height: int) -> Rectangle | None:
    box = x, target.height - y - height, width, height
    return None if box == (0, 0, target.width, target.height) else box


def _blend(gl: Parameters) -> Blend:
    src, dst = gl[c.GL_BLEND_SRC_RGB], gl[c.GL_BLEND_DST_RGB]
    constant = _clamped(gl[c.GL_BLEND_COLOR])
    return Blend(
        src_factor=enums.FACTORS[src],
        dst_factor=enums.FACTORS[dst],
        operation=enums.EQUATIONS[gl[c.GL_BLEND_EQUATION_RGB]],
        alpha_src_factor=enums.FACTORS[gl[c.GL_BLEND_SRC_ALPHA]],
        alpha_dst_factor=enums.FACTORS[gl[c.GL_BLEND_DST_ALPHA]],
        alpha_operation=enums.EQUATIONS[gl[c.GL_BLEND_EQUATION_ALPHA]],
        constant=constant[3:] * 4 if {src, dst} & enums.CONSTANT_ALPHA_FACTORS else constant,
    )
