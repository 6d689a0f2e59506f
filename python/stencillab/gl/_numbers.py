"""Arguments as OpenGL's C types take them."""

from __future__ import annotations

import math
from typing import TypeVar

from stencillab import _arguments as check
from stencillab.gl import _constants as c
from stencillab.gl._enums import GLError

_Number = TypeVar("_Number", int, float)


def clamp(value: _Number, low: _Number, high: _Number) -> _Number:
    return min(max(value, low), high)


def int32(name: str, value: object) -> int:
    """A GLint, in which 0xFFFFFFFF is -1."""
    return (check.integer(name, value) + 2**31) % 2**32 - 2**31


def uint32(name: str, value: object) -> int:
    return check.integer(name, value) % 2**32


def boolean(name: str, value: object) -> bool:
    """A GLboolean, for which any integer but 0 is true."""
    return value != 0 if isinstance(value, int) else check.flag(name, value)


def unit(name: str, value: object) -> float:
    return clamp(check.number(name, value, -math.inf, math.inf), 0.0, 1.0)


def color(*channels: object) -> tuple[float, ...]:
    """Not clamped until it is used."""
    return tuple(map(check.number, ("red", "green", "blue", "alpha"), channels))


def box(x: object, y: object, width: object, height: object) -> check.Rectangle:
    result = int32("x", x), int32("y", y), int32("width", width), int32("height", height)
    if min(result[2:]) < 0:
        raise GLError(c.GL_INVALID_VALUE, f"the size {width}x{height} must not be negative")
    return result


def not_in_webgl(webgl: bool, call: str) -> None:
    if webgl:
        raise GLError(c.GL_INVALID_OPERATION, f"WebGL has no {call}; only OpenGL does")


def thickness(name: str, value: object) -> float:
    pixels = check.number(name, value)
    if pixels <= 0:
        raise GLError(c.GL_INVALID_VALUE, f"{name} must be over 0, not {pixels:g}")
    return pixels
