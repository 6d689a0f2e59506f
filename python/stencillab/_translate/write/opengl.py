"""OpenGL in C, and WebGL in JavaScript. The scissor arrives counted from the bottom."""

from __future__ import annotations

import re
from collections.abc import Iterator

from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._translate.targets import equations
from stencillab._translate.vocabulary import OPENGL
from stencillab._translate.write import common
from stencillab._translate.write.common import byte, listed


def _switch(capability: str, on: object) -> str:
    return f"gl{'Enable' if on else 'Disable'}(GL_{capability});"


def _boolean(value: bool) -> str:
    return "GL_TRUE" if value else "GL_FALSE"


def _stencil_calls(face: Stencil) -> dict[str, str]:
    compare, *ops = common.face_words(face, OPENGL)
    return {
        "Func": listed((compare, face.ref, byte(face.read_mask))),
        "Op": listed(ops),
        "Mask": byte(face.write_mask),
    }


def opengl(state: State) -> Iterator[str]:
    yield from _common_calls(state)
    yield f"glPointSize({state.point_size});"
    yield _switch("DEPTH_CLAMP", state.depth_clamp)


def _common_calls(state: State) -> Iterator[str]:
    yield _switch("STENCIL_TEST", common.tests_stencil(state))
    if common.tests_stencil(state):
        front, back = map(_stencil_calls, state.faces)
        for name in front:
            if front[name] == back[name]:
                yield f"glStencil{name}({front[name]});"
            else:
                yield f"glStencil{name}Separate(GL_FRONT, {front[name]});"
                yield f"glStencil{name}Separate(GL_BACK, {back[name]});"
    else:
        yield "glStencilMask(0xFF);"  # a mask holds for glClear even while its test is off
    yield _switch("DEPTH_TEST", common.tests_depth(state))
    if common.tests_depth(state):
        yield f"glDepthFunc({OPENGL.compare[state.depth_compare]});"
    yield f"glDepthMask({_boolean(state.depth_write or not common.tests_depth(state))});"
    yield _switch("CULL_FACE", state.cull != "none")
    if state.cull != "none":
        yield f"glCullFace({OPENGL.cull[state.cull]});"
    yield f"glFrontFace({OPENGL.winding[state.front_face]});"
    yield f"glColorMask({listed(_boolean(channel in state.color_mask) for channel in 'rgba')});"

    # The rest is set back too, so that one exported state can follow another.
    yield _switch("BLEND", state.blend)
    if both := equations(state):
        color, alpha = (common.equation_words(equation, OPENGL) for equation in both)
        yield f"glBlendFuncSeparate({listed(color[:2] + alpha[:2])});"
        yield f"glBlendEquationSeparate({color[2]}, {alpha[2]});"
    yield _switch("POLYGON_OFFSET_FILL", common.is_biased(state))
    if common.is_biased(state):
        yield f"glPolygonOffset({state.depth_bias_slope}, {state.depth_bias});"
    yield _switch("SCISSOR_TEST", state.scissor)
    if state.scissor:
        yield f"glScissor({listed(state.scissor)});"
    yield f"glLineWidth({state.line_width});"


def webgl(state: State) -> Iterator[str]:
    for _, dst, operation in equations(state) or ():
        if operation in ("min", "max") or dst == "src-alpha-saturated":
            yield "// This blend needs WebGL 2."
            break
    for line in _common_calls(state):
        call = f"gl.{line[2].lower()}{line[3:]}"
        yield re.sub("GL_(TRUE|FALSE)", lambda found: found[1].lower(), call).replace("GL_", "gl.")
