"""The targets by name, and what each cannot express."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from stencillab import _arguments as check
from stencillab._pipeline.blend import Blend
from stencillab._pipeline.state import DEFAULT_STATE, State

Equation = tuple[str, str, str]  # source factor, destination factor, operation

_EVERYWHERE = ("stencil", "stencil_back", "depth_compare", "depth_write", "cull")
_DRIVERS_OWN = ("tie_rule", "subpixel_bits", "clamp_bias")  # no program sets these
_USUAL = ("color_mask", "blend", "depth_bias", "depth_bias_slope")
_NATIVE = (*_USUAL, "front_face", "scissor", "depth_clamp")
_SHARED = ("ref", "read_mask", "write_mask")
_WHOLE_FACE = (*_SHARED, "compare", "fail_op", "depth_fail_op", "pass_op")
_WHY_NOT = {
    "front_face": "the engine decides the winding, so swap the faces and the culled side instead",
    "depth_clamp": "it cannot switch depth clipping off",
    "scissor": "it is not part of a material",
    "viewport": "viewports are not translated",
    "depth_range": "viewports are not translated",
    "discard_below": "discarding belongs in the fragment shader",
    "discard_above": "discarding belongs in the fragment shader",
    "multisample": "multisampling is not translated",
    "sample_mask": "multisampling is not translated",
    "alpha_to_coverage": "multisampling is not translated",
    "clip_planes": "clip distances belong in the vertex shader",
}


@dataclass(frozen=True)
class Target:
    title: str
    carries: tuple[str, ...]  # fields of State, beyond those that every target has
    shared: tuple[str, ...] = ()  # fields of Stencil that both faces must agree on
    culls_both: bool = False
    whole_bias: bool = False


TARGETS = {
    "opengl": Target("OpenGL", (*_NATIVE, "line_width", "point_size"), culls_both=True),
    "webgl": Target(
        "WebGL", (*_USUAL, "front_face", "scissor", "line_width"), _SHARED, culls_both=True
    ),
    "webgpu": Target("WebGPU", _NATIVE, _SHARED, whole_bias=True),
    "wgpu": Target("wgpu", _NATIVE, _SHARED, whole_bias=True),
    "wgpu-py": Target("wgpu-py", (*_USUAL, "front_face", "scissor"), _SHARED, whole_bias=True),
    "vulkan": Target("Vulkan", (*_NATIVE, "line_width"), culls_both=True),
    "d3d11": Target("Direct3D 11", _NATIVE, _SHARED, whole_bias=True),
    "d3d12": Target("Direct3D 12", _NATIVE, _SHARED, whole_bias=True),
    "metal": Target("Metal", _NATIVE),
    "unity": Target("Unity", (*_USUAL, "depth_clamp"), _SHARED),
    "threejs": Target("three.js", (*_USUAL, "discard_below"), _WHOLE_FACE),
    "godot": Target("Godot", (), _WHOLE_FACE),
}
APIS = tuple(TARGETS)


def api_name(value: object) -> str:
    return check.choice("api", value.strip().lower() if isinstance(value, str) else value, APIS)


def equations(state: State) -> tuple[Equation, Equation] | None:
    """The blend of colour and of alpha, with every field filled in."""
    blend = state.blend
    if not isinstance(blend, Blend):
        return None
    return (blend.src_factor, blend.dst_factor, blend.operation), (
        blend.alpha_src_factor or blend.src_factor,
        blend.alpha_dst_factor or blend.dst_factor,
        blend.alpha_operation or blend.operation,
    )


def obstacles(state: State, api: str) -> Iterator[str]:
    """Each thing in the state that the target cannot express, with the fix."""
    target = TARGETS[api]
    for name, value in state._fields().items():
        default = getattr(DEFAULT_STATE, name)
        if name not in (*_EVERYWHERE, *_DRIVERS_OWN, *target.carries) and value != default:
            why = _WHY_NOT.get(name, "it has no such setting")
            yield f"{name}={check.shown(value)}: {why}; use .replace({name}={default!r})"
    for name in target.shared:
        front, back = (getattr(face, name) for face in state.faces)
        if front != back:
            yield (
                f"{name}={front!r} on front faces and {back!r} on back faces: both faces share "
                "one; make them equal, or draw twice with culling"
            )
    if state.cull == "both" and not target.culls_both:
        yield "cull='both': it culls one side at most; skip the draw instead"
    if target.whole_bias and not (state.depth_bias.is_integer() and state.depth_bias < 2**31):
        yield f"depth_bias={state.depth_bias}: its constant bias is a 32-bit integer"
    if state.scissor and min(state.scissor) < 0 and api not in ("opengl", "webgl"):
        yield f"scissor={state.scissor}: the rectangle must start inside the framebuffer"
    yield from _blend_obstacles(state, api)
    if api == "godot":
        yield from _godot_obstacles(state)
    if api == "threejs" and state.color_mask not in ("", "rgba"):
        yield f"color_mask={state.color_mask!r}: colorWrite switches all channels at once"
    if api == "threejs" and state.discard_below == 0:
        yield "discard_below=0: an alphaTest of 0 is off; use .replace(discard_below=None)"


def _blend_obstacles(state: State, api: str) -> Iterator[str]:
    both = equations(state)
    if both is None or not isinstance(state.blend, Blend):
        return
    if state.blend.constant != Blend().constant or "constant" in str(both):
        yield "a blend constant: blend constants are not translated"
    if api in ("webgpu", "wgpu", "wgpu-py") and any(
        operation in ("min", "max") and (src, dst) != ("one", "one") for src, dst, operation in both
    ):
        yield "a min or max blend with factors: both factors must be 'one'"


def _godot_obstacles(state: State) -> Iterator[str]:
    face = state.stencil
    if face.compare == "never":
        yield "compare='never': stencil_mode has no such comparison"
    if face.fail_op != "keep":
        yield f"fail_op={face.fail_op!r}: a fragment that fails the stencil test cannot write"
    for name in ("depth_fail_op", "pass_op"):
        if getattr(face, name) not in ("keep", "replace"):
            yield f"{name}={getattr(face, name)!r}: its only op is replace"
    for name in ("read_mask", "write_mask"):
        if getattr(face, name) != 0xFF:
            yield f"{name}=0x{getattr(face, name):02X}: it has no masks"
    if state.depth_compare not in ("always", "less-equal", "greater"):
        yield (
            f"depth_compare={state.depth_compare!r}: its depth test is 'less-equal', 'greater' "
            "(inverted) or 'always' (disabled)"
        )
    if state.depth_compare == "always" and state.depth_write:
        yield "depth_write=True with depth_compare='always': a disabled depth test writes nothing"
