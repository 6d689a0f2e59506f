"""Checks on what callers pass in. Each returns the plain value, or says what to fix."""

from __future__ import annotations

import math
import numbers
import operator
import reprlib
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

MAX_SIDE = 16384
SAMPLE_COUNTS = (1, 2, 4, 8)
_LARGEST_FLOAT32 = float(np.finfo(np.float32).max)
# Spelling alone would lead these to the wrong name.
_OPENGL_WORDS = {
    "lequal": "less-equal",
    "gequal": "greater-equal",
    "incr": "increment-clamp",
    "decr": "decrement-clamp",
}

_LONGEST_SHOWN = 200

Rectangle = tuple[int, int, int, int]
_T = TypeVar("_T")


def shown(value: object) -> str:
    """A value as an error message quotes it: short, however large it is."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"an integer of {value.bit_length()} bits"
    text = reprlib.repr(value)  # it shortens each level, but nested values still add up
    return text if len(text) <= _LONGEST_SHOWN else text[: _LONGEST_SHOWN - 3] + "..."


def nearest(word: str, options: Collection[str]) -> str:
    """'Did you mean ...? ', or nothing if no option is near."""
    import difflib

    plain = word[:64].strip().lower().removeprefix("gl_")
    plain = _OPENGL_WORDS.get(plain, plain)
    matches = difflib.get_close_matches(plain, list(options), n=1, cutoff=0.4)
    return f"Did you mean {matches[0]!r}? " if matches else ""


def choice(name: str, value: object, options: Collection[str]) -> str:
    if isinstance(value, str) and value in options:
        return str(value)
    listed = f"Choose from {', '.join(map(repr, options))}."
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {shown(value)}. {listed}")
    raise ValueError(f"{name}={shown(value)} is not known. {nearest(value, options)}{listed}")


def instance(name: str, value: object, kind: type[_T]) -> _T:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {shown(value)}")
    return value


def flag(name: str, value: object) -> bool:
    if isinstance(value, bool | np.bool_ | int | np.integer) and value in (0, 1):
        return bool(value)
    raise TypeError(f"{name} must be True or False, not {shown(value)}")


def integer(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {shown(value)}") from None
    if not low <= whole <= high:
        raise ValueError(f"{name} must be from {low:,} to {high:,}, not {shown(whole)}")
    return int(whole)


def number(
    name: str, value: Any, low: float = -_LARGEST_FLOAT32, high: float = _LARGEST_FLOAT32
) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {shown(value)}")
    plain: Any = value.item() if isinstance(value, np.generic) else value
    if not low <= plain <= high:
        raise ValueError(f"{name} must be a number from {low:g} to {high:g}, not {shown(plain)}")
    return float(plain)


def positive(name: str, value: object) -> float:
    result = number(name, value)
    if result <= 0:
        raise ValueError(f"{name} must be over 0, not {result:g}")
    return result


def bit_mask(name: str, value: object) -> int:
    return integer(name, value) & 0xFF


def side(name: str, value: object) -> int:
    return integer(name, value, 1, MAX_SIDE)


def sample_count(value: object, width: int, height: int) -> int:
    if (count := integer("samples", value)) not in SAMPLE_COUNTS:
        raise ValueError(f"samples must be 1, 2, 4 or 8, not {shown(count)}")
    if width * height * count > MAX_SIDE**2:
        raise ValueError(
            f"{width}x{height} pixels with {count} samples each are over the limit of "
            f"{MAX_SIDE**2:,} samples; use fewer pixels or fewer samples"
        )
    return count


def rectangle(name: str, value: Any, reach: int = 2**30 - 1) -> Rectangle | None:
    """(x, y, width, height), which may lie outside the buffer."""
    if value is None:
        return None
    try:
        x, y, width, height = value
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be (x, y, width, height), not {shown(value)}") from None
    return (
        integer(f"{name}'s x", x, -reach, reach),
        integer(f"{name}'s y", y, -reach, reach),
        integer(f"{name}'s width", width, 0, reach),
        integer(f"{name}'s height", height, 0, reach),
    )


def numeric_array(name: str, value: object) -> NDArray[Any]:
    """The value as an array of real numbers, not copied if it is one."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths; make them all alike") from None
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {shown(value)}")
    return array


def finite_floats(name: str, value: object) -> NDArray[np.float32]:
    """A read-only float32 copy."""
    source = numeric_array(name, value)
    if source.dtype == np.float32:
        array = source.copy()
    else:
        with np.errstate(over="ignore", invalid="ignore"):
            array = np.array(source, np.float32, order="C")
    if np.count_nonzero(np.isfinite(array)) < array.size:  # quicker than `all` on a small array
        where = np.unravel_index(np.argmin(np.isfinite(array)), array.shape)
        raise ValueError(
            f"{name}{[int(i) for i in where] or ''} is {source[where]}; "
            "every value must be finite, and within float32's range of 3.4e38"
        )
    return read_only(array)


def vector(name: str, value: object, length: int) -> NDArray[np.float64]:
    array = numeric_array(name, value)
    if array.shape != (length,):
        raise ValueError(f"{name} must be {length} numbers, not {shown(value)}")
    finite_floats(name, array)
    return array.astype(np.float64)


def stencil_values(name: str, value: object) -> NDArray[np.uint8]:
    """The value as bytes, not copied if it is some."""
    array = numeric_array(name, value)
    if array.dtype == np.uint8 or array.size == 0:
        return array.astype(np.uint8, copy=False)
    if array.dtype.kind == "f":
        raise TypeError(f"{name} must hold integers, not {array.dtype}; use .astype(int)")
    if array.min() < 0 or array.max() > 255:
        worst = array.min() if array.min() < 0 else array.max()
        raise ValueError(f"{name} holds {worst}, but stencil values are from 0 to 255")
    return array.astype(np.uint8)


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
