"""A State as source code. Each writer gives lines, for a state that its target can express."""

from __future__ import annotations

from stencillab import _arguments as check
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._translate.targets import TARGETS, api_name, obstacles
from stencillab._translate.write import direct3d, engines, metal, opengl, vulkan, webgpu
from stencillab._translate.write.comment import comment_mark

_WRITERS = {
    "opengl": opengl.opengl,
    "webgl": opengl.webgl,
    "webgpu": webgpu.javascript,
    "wgpu": webgpu.rust,
    "wgpu-py": webgpu.python,
    "vulkan": vulkan.vulkan,
    "d3d11": direct3d.eleven,
    "d3d12": direct3d.twelve,
    "metal": metal.metal,
    "unity": engines.unity,
    "threejs": engines.three,
    "godot": engines.godot,
}
# The others have no way to undo a scissor without the size of the target.
_SWITCH_THE_SCISSOR = ("opengl", "webgl", "d3d11")
_SCISSOR_STAYS = "That scissor stays for later draws, until you set it to the whole target again."


def export(state: State | Stencil, api: str, *, height: int | None = None) -> str:
    """Source code that sets up `state` in an API or engine.

    `api` is "opengl", "webgl", "webgpu", "wgpu", "wgpu-py", "vulkan", "d3d11", "d3d12", "metal",
    "unity", "threejs" or "godot". Whatever it cannot express is a ValueError. OpenGL and WebGL
    count a scissor's rows from the bottom, and need the framebuffer's `height` to place one.
    """
    api = api_name(api)
    state = State(stencil=state) if isinstance(state, Stencil) else state
    check.instance("state", state, State)
    height = None if height is None else check.side("height", height)
    problems = list(obstacles(state, api))
    if state.scissor and api in ("opengl", "webgl"):
        x, y, width, rows = state.scissor
        if height is None:
            problems.append("a scissor without the framebuffer's height: pass height=")
        else:
            state = state.replace(scissor=(x, height - y - rows, width, rows))
    if problems:
        listed = f" {problems[0]}" if len(problems) == 1 else "\n- ".join([":", *problems])
        raise ValueError(f"{TARGETS[api].title} cannot express{listed}")
    lines = list(_WRITERS[api](state))
    if state.scissor and api not in _SWITCH_THE_SCISSOR:
        lines.append(f"{comment_mark(api)} {_SCISSOR_STAYS}")
    return "\n".join(lines) + "\n"
