"""What each constant means to the core, and the error for one that is out of place."""

from __future__ import annotations

import operator
from collections.abc import Collection
from typing import Any, NamedTuple

from stencillab import _arguments as check
from stencillab.gl import _constants as c

CONSTANTS: dict[str, int] = {k: v for k, v in vars(c).items() if k.startswith("GL_")}
# ZERO and ONE come after FALSE, TRUE, NO_ERROR and NONE, so theirs are the names of 0 and 1.
NAMES = {value: name for name, value in CONSTANTS.items()}
_MOST_LISTED = 24

COMPARES = {
    c.GL_NEVER: "never",
    c.GL_LESS: "less",
    c.GL_EQUAL: "equal",
    c.GL_LEQUAL: "less-equal",
    c.GL_GREATER: "greater",
    c.GL_NOTEQUAL: "not-equal",
    c.GL_GEQUAL: "greater-equal",
    c.GL_ALWAYS: "always",
}
OPS = {
    c.GL_KEEP: "keep",
    c.GL_ZERO: "zero",
    c.GL_REPLACE: "replace",
    c.GL_INVERT: "invert",
    c.GL_INCR: "increment-clamp",
    c.GL_DECR: "decrement-clamp",
    c.GL_INCR_WRAP: "increment-wrap",
    c.GL_DECR_WRAP: "decrement-wrap",
}
CULLS = {c.GL_FRONT: "front", c.GL_BACK: "back", c.GL_FRONT_AND_BACK: "both"}
FACTORS = {
    c.GL_ZERO: "zero",
    c.GL_ONE: "one",
    c.GL_SRC_COLOR: "src",
    c.GL_ONE_MINUS_SRC_COLOR: "one-minus-src",
    c.GL_SRC_ALPHA: "src-alpha",
    c.GL_ONE_MINUS_SRC_ALPHA: "one-minus-src-alpha",
    c.GL_DST_COLOR: "dst",
    c.GL_ONE_MINUS_DST_COLOR: "one-minus-dst",
    c.GL_DST_ALPHA: "dst-alpha",
    c.GL_ONE_MINUS_DST_ALPHA: "one-minus-dst-alpha",
    c.GL_SRC_ALPHA_SATURATE: "src-alpha-saturated",
    c.GL_CONSTANT_COLOR: "constant",
    c.GL_ONE_MINUS_CONSTANT_COLOR: "one-minus-constant",
    c.GL_CONSTANT_ALPHA: "constant",
    c.GL_ONE_MINUS_CONSTANT_ALPHA: "one-minus-constant",
}
CONSTANT_COLOR_FACTORS = {c.GL_CONSTANT_COLOR, c.GL_ONE_MINUS_CONSTANT_COLOR}
CONSTANT_ALPHA_FACTORS = {c.GL_CONSTANT_ALPHA, c.GL_ONE_MINUS_CONSTANT_ALPHA}
EQUATIONS = {
    c.GL_FUNC_ADD: "add",
    c.GL_FUNC_SUBTRACT: "subtract",
    c.GL_FUNC_REVERSE_SUBTRACT: "reverse-subtract",
    c.GL_MIN: "min",
    c.GL_MAX: "max",
}


class Face(NamedTuple):
    """The parameters that hold one face's stencil state."""

    func: int
    ref: int
    value_mask: int
    fail: int
    pass_depth_fail: int
    pass_depth_pass: int
    writemask: int


FRONT = Face(*(CONSTANTS[f"GL_STENCIL_{field.upper()}"] for field in Face._fields))
BACK = Face(*(CONSTANTS[f"GL_STENCIL_BACK_{field.upper()}"] for field in Face._fields))
FACES = {c.GL_FRONT: [FRONT], c.GL_BACK: [BACK], c.GL_FRONT_AND_BACK: [FRONT, BACK]}


class GLError(ValueError):
    """A call that OpenGL refuses, and that changed nothing. `code` is what `glGetError` gives."""

    __module__ = "stencillab.gl"

    def __init__(self, code: int, reason: str) -> None:
        super().__init__(code, reason)
        self.code = code

    def __str__(self) -> str:
        return f"{NAMES[self.code]}: {self.args[1]}"


def enum(name: str, value: Any, options: Collection[int], left_out: Collection[int] = ()) -> int:
    """`left_out` has what else OpenGL would take."""
    is_valid = False
    try:
        number = operator.index(value)
    except TypeError:
        given = check.shown(value)
    else:
        if number in options:
            return int(number)
        is_valid = number in left_out
        given = NAMES.get(number) or (hex(number) if 0 <= number < 2**32 else check.shown(number))
    listed = ", ".join(NAMES[option] for option in options)
    if is_valid:
        choices = f" It has {listed}." * (len(options) < _MOST_LISTED)
        raise NotImplementedError(
            f"{given} is a valid {name}, but stencillab leaves it out.{choices}"
        )
    raise GLError(c.GL_INVALID_ENUM, f"{name} cannot be {given}; choose a constant from {listed}")
