"""Materials for Unity, three.js and Godot."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from stencillab._pipeline.state import State
from stencillab._translate.targets import equations
from stencillab._translate.vocabulary import GODOT_COMPARE, GODOT_CULL, THREE, THREE_DEPTH, UNITY
from stencillab._translate.write import common
from stencillab._translate.write.common import byte, listed


def _decimal(number: float) -> str:
    """ShaderLab has no exponents."""
    return np.format_float_positional(number, trim="-")


def unity(state: State) -> Iterator[str]:
    yield f"Cull {UNITY.cull[state.cull]}"
    yield f"ZTest {UNITY.compare[state.depth_compare]}"
    yield f"ZWrite {'On' if state.depth_write else 'Off'}"
    yield f"ColorMask {state.color_mask.upper() or 0}"
    if both := equations(state):
        color, alpha = (common.equation_words(equation, UNITY) for equation in both)
        yield f"Blend {color[0]} {color[1]}, {alpha[0]} {alpha[1]}"
        yield f"BlendOp {color[2]}, {alpha[2]}"
    if common.is_biased(state):
        yield f"Offset {_decimal(state.depth_bias_slope)}, {_decimal(state.depth_bias)}"
    if state.depth_clamp:
        yield "ZClip False"
    front, back = state.faces
    yield "Stencil"
    yield "{"
    yield f"    Ref {front.ref}"
    yield f"    ReadMask {front.read_mask}"
    yield f"    WriteMask {front.write_mask}"
    for side, face in ({"": front} if front == back else {"Front": front, "Back": back}).items():
        words = common.face_words(face, UNITY)
        for name, word in zip(("Comp", "Fail", "ZFail", "Pass"), words, strict=True):
            yield f"    {name}{side} {word}"
    yield "}"


def three(state: State) -> Iterator[str]:
    face = state.stencil
    names = ("stencilFunc", "stencilFail", "stencilZFail", "stencilZPass")
    fields: dict[str, object] = {
        "stencilWrite": common.tests_stencil(state),
        **dict(zip(names, common.face_words(face, THREE), strict=True)),
        "stencilRef": face.ref,
        "stencilFuncMask": byte(face.read_mask),
        "stencilWriteMask": byte(face.write_mask),
        "depthTest": common.tests_depth(state),
        "depthFunc": THREE_DEPTH[state.depth_compare],
        "depthWrite": state.depth_write,
        "side": THREE.cull[state.cull],
        "colorWrite": bool(state.color_mask),
    }
    if both := equations(state):
        fields["blending"] = "THREE.CustomBlending"
        for suffix, equation in zip(("", "Alpha"), both, strict=True):
            keys = (f"blendSrc{suffix}", f"blendDst{suffix}", f"blendEquation{suffix}")
            fields |= zip(keys, common.equation_words(equation, THREE), strict=True)
    if common.is_biased(state):
        fields["polygonOffset"] = True
        fields["polygonOffsetFactor"] = state.depth_bias_slope
        fields["polygonOffsetUnits"] = state.depth_bias
    if state.discard_below:
        fields["alphaTest"] = state.discard_below
    yield "// The renderer needs a stencil buffer: new THREE.WebGLRenderer({ stencil: true })"
    yield "const material = new THREE.MeshBasicMaterial({"
    for name, value in fields.items():
        yield f"  {name}: {str(value).lower() if isinstance(value, bool) else value},"
    yield "});"


GODOT_DEPTH_TESTS = {
    "always": "depth_test_disabled",
    "less-equal": "depth_test_default",
    "greater": "depth_test_inverted",
}


def godot(state: State) -> Iterator[str]:
    face = state.stencil
    depth_draw = "depth_draw_always" if state.depth_write else "depth_draw_never"
    modes = (GODOT_CULL[state.cull], GODOT_DEPTH_TESTS[state.depth_compare], depth_draw)
    flags = {
        "read": face.compare != "always",
        "write": face.pass_op == "replace",
        "write_depth_fail": face.depth_fail_op == "replace",
    }
    yield "shader_type spatial;"
    yield f"render_mode {listed(modes)};"
    if flags["read"]:
        yield "// Godot reads the stencil only in the transparent pass: set ALPHA in fragment()."
    if common.tests_stencil(state):
        chosen = [flag for flag, on in flags.items() if on]
        yield f"stencil_mode {listed([*chosen, GODOT_COMPARE[face.compare], face.ref])};"
