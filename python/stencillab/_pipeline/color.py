"""Colours and colour masks."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._pipeline.color_names import HEX_BY_NAME

Color = str | Sequence[float] | NDArray[Any]
Rgba = tuple[float, float, float, float]

WHITE: Rgba = (1.0, 1.0, 1.0, 1.0)
_FORMS = "a CSS name, a hex string such as '#ff6347', or 3 or 4 numbers from 0 to 1"


@functools.lru_cache(maxsize=1024)
def color_from_text(text: str) -> Rgba:
    plain = text.strip().lower()
    if plain in HEX_BY_NAME:
        digits = HEX_BY_NAME[plain]
    elif re.fullmatch("#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})", plain):
        digits = plain[1:] if len(plain) > 5 else "".join(2 * digit for digit in plain[1:])
    else:
        hint = "" if plain.startswith("#") else check.nearest(plain, HEX_BY_NAME)
        raise ValueError(f"{check.shown(text)} is not a colour. {hint}Give {_FORMS}.")
    red, green, blue, alpha = bytes.fromhex(digits.ljust(8, "f"))
    return red / 255, green / 255, blue / 255, alpha / 255


def parse_color(value: object, name: str = "color") -> Rgba:
    if isinstance(value, str):
        return color_from_text(value)
    if isinstance(value, (tuple, list)) and len(value) == 4:  # as steps and files hold it
        red, green, blue, alpha = value
        are_floats = type(red) is type(green) is type(blue) is type(alpha) is float
        if are_floats and 0 <= red <= 1 and 0 <= green <= 1 and 0 <= blue <= 1 and 0 <= alpha <= 1:
            return red, green, blue, alpha
    channels = check.numeric_array(name, value)
    if channels.shape not in ((3,), (4,)):
        raise ValueError(f"{name} must be {_FORMS}, not {check.shown(value)}")
    red, green, blue, alpha = [*map(float, channels.tolist()), 1.0][:4]
    if not all(0 <= channel <= 1 for channel in (red, green, blue, alpha)):
        raise ValueError(
            f"{name}={check.shown(value)} has a channel outside 0 to 1; divide bytes by 255"
        )
    return red, green, blue, alpha


def unit_colors(name: str, value: object) -> NDArray[np.float32]:
    """Colours in the last axis, as RGBA from 0 to 1. A uint8 array counts from 0 to 255."""
    source = check.numeric_array(name, value)
    if source.shape[-1:] not in ((3,), (4,)):
        raise ValueError(f"{name} must have 3 or 4 channels last, but has shape {source.shape}")
    colors = np.ones((*source.shape[:-1], 4), np.float32)
    colors[..., : source.shape[-1]] = check.finite_floats(name, source)
    if source.dtype == np.uint8:
        colors[..., : source.shape[-1]] /= 255
    elif colors.size and (colors.min() < 0 or colors.max() > 1):
        raise ValueError(
            f"{name} runs from {source.min():g} to {source.max():g}; "
            "give numbers from 0 to 1, or a uint8 array for 0 to 255"
        )
    return check.read_only(colors)


def byte_colors(name: str, value: object) -> NDArray[np.uint8]:
    """As `unit_colors`, but a read-only copy in bytes."""
    source = check.numeric_array(name, value)
    if source.dtype != np.uint8 or source.shape[-1:] not in ((3,), (4,)):
        source = np.rint(unit_colors(name, source) * 255)
    colors = np.full((*source.shape[:-1], 4), 255, np.uint8)
    colors[..., : source.shape[-1]] = source
    return check.read_only(colors)


def parse_color_mask(value: object) -> str:
    """The channels in the order r, g, b, a."""
    if not isinstance(value, str) or not set(value) <= set("rgba"):
        error = ValueError if isinstance(value, str) else TypeError
        raise error(
            f"color_mask={check.shown(value)} must be made of the letters r, g, b and a: "
            "'rgba' writes every channel, and '' writes none"
        )
    return "".join(channel for channel in "rgba" if channel in value)


def color_mask_bits(mask: str) -> int:
    return sum(0xFF << 8 * "rgba".index(channel) for channel in mask)
