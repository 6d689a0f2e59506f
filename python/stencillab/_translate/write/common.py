"""What the writers share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._translate.vocabulary import Vocabulary

CHANNELS = {"r": "Red", "g": "Green", "b": "Blue", "a": "Alpha"}


def byte(mask: int) -> str:
    return f"0x{mask:02X}"


def listed(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))


def tests_stencil(state: State) -> bool:
    return state.faces != (Stencil(), Stencil())


def tests_depth(state: State) -> bool:
    """Where the depth test has a switch, depth is written only while it is on."""
    return state.depth_compare != "always" or state.depth_write


def is_biased(state: State) -> bool:
    return bool(state.depth_bias or state.depth_bias_slope)


def face_words(face: Stencil, words: Vocabulary) -> tuple[str, str, str, str]:
    """The comparison, then the ops for fail, depth-fail and pass."""
    op = words.op
    return words.compare[face.compare], op[face.fail_op], op[face.depth_fail_op], op[face.pass_op]


def equation_words(equation: tuple[str, str, str], words: Vocabulary) -> tuple[str, str, str]:
    src, dst, operation = equation
    return words.factor[src], words.factor[dst], words.equation[operation]


def assignments(owner: str, fields: Mapping[str, object]) -> Iterator[str]:
    return (f"{owner}.{name} = {value};" for name, value in fields.items())
