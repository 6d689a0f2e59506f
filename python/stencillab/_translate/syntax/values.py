"""What an expression can be worth."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from stencillab._translate.syntax.constants import CONSTANTS
from stencillab._translate.vocabulary import plain


@dataclass(frozen=True, slots=True)
class Literal:
    value: int | float | str | None
    line: int = field(compare=False)


@dataclass(frozen=True, slots=True)
class Symbol:
    """A name that the text does not define. The API may."""

    path: tuple[str, ...]
    line: int = field(compare=False)


@dataclass(frozen=True, slots=True)
class Unknown:
    why: str  # completes "the reference ..."
    line: int


@dataclass(eq=False, slots=True)
class Struct:
    """A structure, object, array or scope. An array's keys are "0", "1" and so on."""

    line: int
    serial: int  # counts up in order of creation
    type: str = ""
    # What a missing field holds: "default" (the API's), "zero", or something unknown.
    rest: str | Unknown = "default"
    fields: dict[str, Any] = field(default_factory=dict)
    declared: bool = True  # False if the text only assigns to its fields
    used: bool = False  # has gone into something else, so it is no state of its own
    pointed_at: bool = False
    handle: object = None  # the listener's record of the API object that this stands for


@dataclass(frozen=True, slots=True)
class Place:
    """A variable, or a field at any depth within a variable or within `root`."""

    path: tuple[str, ...]
    line: int
    root: Value | None = None
    address: bool = False


Value = Literal | Symbol | Unknown | Struct

NULL_NAMES = ("null", "nullptr", "NULL", "nil", "None", "undefined", "VK_NULL_HANDLE")
_NUMBER = re.compile(
    r"(0x[\da-f]++|0b[01]++|0o[0-7]++|(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?)"
    r"(?:[ul]{1,3}|[uif](?:8|16|32|64|size)|[fn])?"
)


def parse_number(text: str, line: int, *, octal: bool) -> Value:
    found = (
        _NUMBER.fullmatch(text.lower().replace("_", "").replace("'", ""))
        if len(text) < 80
        else None
    )
    if not found:
        return Unknown(f"is {text[:40]}, which is not a number", line)
    digits = found[1]
    if digits[:2] in ("0x", "0b", "0o"):
        return Literal(int(digits, 0), line)
    if digits.isdecimal():
        return Literal(int(digits, 8 if octal and re.fullmatch("0[0-7]+", digits) else 10), line)
    return Literal(float(digits), line)


def as_number(value: Value) -> int | float | None:
    """The number, if the value is one or is an API's name for one."""
    if isinstance(value, Literal) and isinstance(value.value, int | float):
        return value.value
    if isinstance(value, Symbol):
        last = value.path[-1]
        if last in ("YES", "NO"):
            return int(last == "YES")
        return CONSTANTS.get(plain("".join(value.path[-2:])), CONSTANTS.get(plain(last)))
    return None


def is_null(value: object) -> bool:
    return isinstance(value, Literal) and value.value is None


def unresolved(value: Value) -> Unknown:
    """Why this value is of no use where a constant is needed."""
    if isinstance(value, Unknown):
        return value
    if isinstance(value, Symbol):
        name = ".".join(value.path)[:80]
        return Unknown(f"depends on {name}, which the text does not define", value.line)
    if isinstance(value, Literal):
        return Unknown(f"cannot be {repr(value.value)[:40]}", value.line)
    if isinstance(value.rest, Unknown):
        return value.rest
    return Unknown("is a structure, where one value is needed", value.line)


def _divide(left: Any, right: Any) -> Any:
    """Languages differ over 7 / 2, so only an exact quotient is known."""
    if isinstance(left, int) and isinstance(right, int):
        return None if left % right else left // right
    return left / right


# Operator -> how tightly it binds, and what it does.
BINARY: dict[str, tuple[int, Callable[[Any, Any], Any]]] = {
    **dict.fromkeys(("||", "or"), (1, lambda left, right: left or right)),
    **dict.fromkeys(("&&", "and"), (2, lambda left, right: left and right)),
    "??": (1, lambda left, _: left),
    "|": (3, operator.or_),
    "^": (4, operator.xor),
    "&": (5, operator.and_),
    **dict.fromkeys(("==", "==="), (6, operator.eq)),
    **dict.fromkeys(("!=", "!=="), (6, operator.ne)),
    **dict.fromkeys(("is", "in", "not", "instanceof"), (6, lambda *_: None)),
    "<": (7, operator.lt),
    ">": (7, operator.gt),
    "<=": (7, operator.le),
    ">=": (7, operator.ge),
    "<<": (8, lambda left, right: left << right if right < 64 else None),
    ">>": (8, operator.rshift),
    ">>>": (8, lambda left, right: left % 2**32 >> right),
    "+": (9, operator.add),
    "-": (9, operator.sub),
    "*": (10, operator.mul),
    "/": (10, _divide),
    "%": (10, lambda left, right: left % right if min(left, right) >= 0 else None),
    "**": (11, lambda left, right: left**right if left >= 0 and 0 <= right < 64 else None),
}


def combine(sign: str, left: Value, right: Value) -> Value:
    numbers = as_number(left), as_number(right)
    for number, value in zip(numbers, (left, right), strict=True):
        if number is None:
            return unresolved(value)
    try:
        result = BINARY[sign][1](*numbers)
    except (ArithmeticError, TypeError, ValueError):
        result = None
    if result is None or not abs(result) < 2**64:
        return Unknown(
            f"needs {numbers[0]} {sign} {numbers[1]}, which has no sure value", left.line
        )
    return Literal(result, left.line)
