"""Metal, in Swift."""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._pipeline.state import State
from stencillab._translate.targets import equations
from stencillab._translate.vocabulary import METAL, Enum
from stencillab._translate.write import common
from stencillab._translate.write.common import byte, listed


def _case(enum: Enum, value: str) -> str:
    word = enum.words[value]
    return f".{word[0].lower()}{word[1:]}"


def metal(state: State) -> Iterator[str]:
    front, back = state.faces
    named = {"stencil": front} if front == back else {"front": front, "back": back}
    for name, face in named.items():
        yield f"let {name} = MTLStencilDescriptor()"
        yield f"{name}.stencilCompareFunction = {_case(METAL.compare, face.compare)}"
        yield f"{name}.stencilFailureOperation = {_case(METAL.op, face.fail_op)}"
        yield f"{name}.depthFailureOperation = {_case(METAL.op, face.depth_fail_op)}"
        yield f"{name}.depthStencilPassOperation = {_case(METAL.op, face.pass_op)}"
        yield f"{name}.readMask = {byte(face.read_mask)}"
        yield f"{name}.writeMask = {byte(face.write_mask)}"
        yield ""
    yield "let depthStencil = MTLDepthStencilDescriptor()"
    yield f"depthStencil.depthCompareFunction = {_case(METAL.compare, state.depth_compare)}"
    yield f"depthStencil.isDepthWriteEnabled = {str(state.depth_write).lower()}"
    yield f"depthStencil.frontFaceStencil = {next(iter(named))}"
    yield f"depthStencil.backFaceStencil = {next(reversed(named))}"
    yield ""
    yield from _color_attachment(state, "pipelineDescriptor.colorAttachments[0]")
    yield ""
    yield "encoder.setDepthStencilState(device.makeDepthStencilState(descriptor: depthStencil))"
    if front.ref == back.ref:
        yield f"encoder.setStencilReferenceValue({front.ref})"
    else:
        yield f"encoder.setStencilReferenceValues(front: {front.ref}, back: {back.ref})"
    yield f"encoder.setCullMode({_case(METAL.cull, state.cull)})"
    yield f"encoder.setFrontFacing({_case(METAL.winding, state.front_face)})"
    # These are set back too, so that one exported state can follow another.
    slope = state.depth_bias_slope
    yield f"encoder.setDepthBias({state.depth_bias}, slopeScale: {slope}, clamp: 0)"
    yield f"encoder.setDepthClipMode(.{'clamp' if state.depth_clamp else 'clip'})"
    if state.scissor:
        rectangle = "x: {}, y: {}, width: {}, height: {}".format(*state.scissor)
        yield f"encoder.setScissorRect(MTLScissorRect({rectangle}))"


def _color_attachment(state: State, owner: str) -> Iterator[str]:
    channels = [f".{common.CHANNELS[channel].lower()}" for channel in state.color_mask]
    yield f"{owner}.writeMask = {'.all' if len(channels) == 4 else f'[{listed(channels)}]'}"
    yield f"{owner}.isBlendingEnabled = {str(bool(state.blend)).lower()}"
    if both := equations(state):
        for part, (src, dst, operation) in zip(("RGB", "Alpha"), both, strict=True):
            yield f"{owner}.source{part}BlendFactor = {_case(METAL.factor, src)}"
            yield f"{owner}.destination{part}BlendFactor = {_case(METAL.factor, dst)}"
            yield f"{owner}.{part.lower()}BlendOperation = {_case(METAL.equation, operation)}"
