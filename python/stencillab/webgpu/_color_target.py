"""A pipeline's colour target, and colours as WebGPU writes them."""

from __future__ import annotations

import enum
import math
from collections.abc import Mapping
from typing import Any

from stencillab import _arguments as check
from stencillab._pipeline.blend import FACTORS, OPERATIONS, Blend
from stencillab._pipeline.color import Rgba, parse_color
from stencillab.webgpu._descriptor import Descriptor, ValidationError


class GPUColorWrite(enum.IntFlag):
    """The bits of a colour target's `writeMask`."""

    RED = 1
    GREEN = 2
    BLUE = 4
    ALPHA = 8
    ALL = 15


def color(name: str, value: Any) -> Rgba:
    """Four numbers, or a dict of r, g, b and a, clamped as an 8-bit target does; or a name."""
    if isinstance(value, str):
        return parse_color(value, name)
    if isinstance(value, Mapping):
        channels = Descriptor(value, "r g b a", name)
        value = [channels.read(key, None, check.number, -math.inf, math.inf) for key in "rgba"]
    return parse_color(check.vector(name, value, 4).clip(0, 1), name)


def target_fields(target: Descriptor) -> dict[str, Any]:
    """The arguments of `State` that a colour target sets."""
    bits = target.read("writeMask", GPUColorWrite.ALL, check.integer, 0, GPUColorWrite.ALL.value)
    fields: dict[str, Any] = {
        "color_mask": "".join(name for place, name in enumerate("rgba") if bits >> place & 1)
    }
    if "blend" in target:
        blend = target.child("blend", "color alpha")
        alpha = {f"alpha_{name}": value for name, value in _component(blend, "alpha").items()}
        fields["blend"] = Blend(**_component(blend, "color"), **alpha)
    return fields


def _component(blend: Descriptor, key: str) -> dict[str, Any]:
    if key not in blend:
        raise ValidationError(f"{blend.name(key)} is required; an empty dict gives the defaults")
    component = blend.child(key, "operation srcFactor dstFactor")
    operation = component.choice("operation", OPERATIONS, "add")
    src = component.choice("srcFactor", FACTORS, "one")
    dst = component.choice("dstFactor", FACTORS, "zero")
    if operation in ("min", "max") and (src, dst) != ("one", "one"):
        raise ValidationError(
            f"{component.name('operation')} is {operation!r}, which uses no factors; set both "
            f"{component.spelt('srcFactor')} and {component.spelt('dstFactor')} to 'one'"
        )
    return {"operation": operation, "src_factor": src, "dst_factor": dst}
