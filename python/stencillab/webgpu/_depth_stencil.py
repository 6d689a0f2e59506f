"""A pipeline's `depthStencil` descriptor."""

from __future__ import annotations

from typing import Any

from stencillab import _arguments as check
from stencillab._pipeline.stencil import COMPARES, OPS, Stencil
from stencillab.webgpu._descriptor import FORMATS, UINT32_MAX, Descriptor, ValidationError

KEYS = (
    "format depthWriteEnabled depthCompare stencilFront stencilBack stencilReadMask "
    "stencilWriteMask depthBias depthBiasSlopeScale depthBiasClamp"
)


def depth_stencil_fields(given: Descriptor, format: str, topology: str) -> dict[str, Any]:
    """The arguments of `State` that the descriptor sets, with a reference of 0."""
    front, back = _face(given, "stencilFront", format), _face(given, "stencilBack", format)
    return {
        "stencil": front,
        "stencil_back": None if back == front else back,
        **_depth_test(given, format, {front.depth_fail_op, back.depth_fail_op} != {"keep"}),
        **_depth_bias(given, topology),
    }


def mask(given: Descriptor, key: str) -> int:
    return given.read(key, UINT32_MAX, check.integer, 0, UINT32_MAX)


def _face(given: Descriptor, key: str, format: str) -> Stencil:
    face = given.child(key, "compare failOp depthFailOp passOp")
    stencil = Stencil(
        compare=face.choice("compare", COMPARES, "always"),
        fail_op=face.choice("failOp", OPS, "keep"),
        depth_fail_op=face.choice("depthFailOp", OPS, "keep"),
        pass_op=face.choice("passOp", OPS, "keep"),
    )
    if stencil != Stencil() and "stencil" not in FORMATS[format]:
        raise ValidationError(
            f"{given.name(key)} tests or writes stencil, but the format {format!r} has none; "
            "use one that has, such as 'depth24plus-stencil8'"
        )
    return stencil.replace(
        read_mask=mask(given, "stencilReadMask"), write_mask=mask(given, "stencilWriteMask")
    )


def _depth_test(given: Descriptor, format: str, has_depth_fail_op: bool) -> dict[str, Any]:
    writes = given.read("depthWriteEnabled", False, check.flag)
    compare = given.choice("depthCompare", COMPARES, "always")
    if "depth" not in FORMATS[format]:
        if writes or compare != "always":
            raise ValidationError(
                f"{given.name('depthWriteEnabled' if writes else 'depthCompare')} uses depth, but "
                f"the format {format!r} has none; leave it out, or use 'depth24plus-stencil8'"
            )
    elif "depthWriteEnabled" not in given:
        raise ValidationError(
            f"{given.name('depthWriteEnabled')} is required, because the format {format!r} has "
            "depth; set it to True or False"
        )
    elif "depthCompare" not in given and (writes or has_depth_fail_op):
        cause = "depth is written" if writes else f"a {given.spelt('depthFailOp')} is not 'keep'"
        raise ValidationError(
            f"{given.name('depthCompare')} is required, because {cause}; "
            "give one such as 'less' or 'always'"
        )
    return {"depth_write": writes, "depth_compare": compare}


def _depth_bias(given: Descriptor, topology: str) -> dict[str, Any]:
    constant = given.read("depthBias", 0, check.integer, -(2**31), 2**31 - 1)
    slope = given.read("depthBiasSlopeScale", 0, check.number, -1e9, 1e9)
    limit = given.read("depthBiasClamp", 0, check.number)
    if (constant or slope or limit) and not topology.startswith("triangle"):
        raise ValidationError(
            f"depth bias is for triangles only, and the topology is {topology!r}; "
            f"set {given.name('depthBias')}, its slope scale and its clamp to 0"
        )
    if limit and (constant or slope):
        raise NotImplementedError(
            f"stencillab cannot limit the depth bias; set {given.name('depthBiasClamp')} to 0"
        )
    return {"depth_bias": constant, "depth_bias_slope": slope}
