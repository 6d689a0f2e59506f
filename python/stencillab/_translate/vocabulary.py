"""How each API spells the core's values. Writing and reading use the same tables."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from stencillab._pipeline.blend import FACTORS as _ALL_FACTORS
from stencillab._pipeline.blend import OPERATIONS
from stencillab._pipeline.state import CULLS
from stencillab._pipeline.stencil import COMPARES

# The order in which most APIs number them, which is not the core's.
OPS = (
    *("keep", "zero", "replace", "increment-clamp", "decrement-clamp"),
    *("invert", "increment-wrap", "decrement-wrap"),
)
FACTORS = tuple(factor for factor in _ALL_FACTORS if "constant" not in factor)
WINDINGS = ("ccw", "cw")
_MEANINGS = {
    "compare": ("comparison", COMPARES),
    "op": ("stencil op", OPS),
    "cull": ("cull mode", CULLS),
    "winding": ("winding", WINDINGS),
    "factor": ("blend factor", FACTORS),
    "equation": ("blend operation", OPERATIONS),
}


def plain(name: str) -> str:
    """A name with the differences between camelCase, snake_case and CAPITALS removed."""
    return name.replace("_", "").lower()


@dataclass(frozen=True)
class Enum:
    """One enumeration of one API.

    `prefixes[0]` is written; all are read, with `::` and `.` left out. The prefix "*" stands for
    any owner, as in `gl.KEEP` or Swift's `.keep`.
    """

    what: str
    prefixes: tuple[str, ...]
    words: Mapping[str, str]  # the core's value -> the API's word
    numbers: Mapping[int, str] = field(default_factory=dict)

    def __getitem__(self, value: str) -> str:
        return self.prefixes[0] + self.words[value]

    @functools.cached_property
    def names(self) -> dict[str, str]:
        return {
            plain(prefix.replace("::", ".").split(".", 1)[-1].replace(".", "") + word): value
            for prefix in self.prefixes
            for value, word in self.words.items()
        }


def _enum(kind: str, prefixes: str, words: str, numbers: Iterable[int] = ()) -> Enum:
    """`words` and `numbers` follow the order of the kind's values; "-" marks a missing one."""
    what, values = _MEANINGS[kind]
    spelt = {value: word for value, word in zip(values, words.split(), strict=False) if word != "-"}
    numbered = dict(zip(numbers, values, strict=False))
    return Enum(what, tuple(prefixes.split()) or ("",), spelt, numbered)


@dataclass(frozen=True)
class Vocabulary:
    compare: Enum
    op: Enum
    cull: Enum
    winding: Enum
    factor: Enum
    equation: Enum


_COMPARES = "Never Less Equal LessEqual Greater NotEqual GreaterEqual Always"
_OPS = "Keep Zero Replace IncrementClamp DecrementClamp Invert IncrementWrap DecrementWrap"
_EQUATIONS = "Add Subtract ReverseSubtract Min Max"
_FACTORS = (
    "ZERO ONE SRC_COLOR ONE_MINUS_SRC_COLOR SRC_ALPHA ONE_MINUS_SRC_ALPHA DST_COLOR "
    "ONE_MINUS_DST_COLOR DST_ALPHA ONE_MINUS_DST_ALPHA SRC_ALPHA_SATURATE"
)
_CAMEL_FACTORS = _FACTORS.title().replace("_", "")

OPENGL = Vocabulary(
    _enum(
        "compare",
        "GL_ *",
        "NEVER LESS EQUAL LEQUAL GREATER NOTEQUAL GEQUAL ALWAYS",
        range(0x200, 0x208),
    ),
    _enum(
        "op",
        "GL_ *",
        "KEEP ZERO REPLACE INCR DECR INVERT INCR_WRAP DECR_WRAP",
        (0x1E00, 0, 0x1E01, 0x1E02, 0x1E03, 0x150A, 0x8507, 0x8508),
    ),
    _enum("cull", "GL_ *", "- FRONT BACK FRONT_AND_BACK", (-1, 0x404, 0x405, 0x408)),
    _enum("winding", "GL_ *", "CCW CW", (0x901, 0x900)),
    _enum("factor", "GL_ *", _FACTORS, (0, 1, 0x300, 0x301, 0x302, 0x303, 0x306, 0x307)),
    _enum("equation", "GL_ *", "FUNC_ADD FUNC_SUBTRACT FUNC_REVERSE_SUBTRACT MIN MAX"),
)

# Rust's spelling. JavaScript and wgpu-py use the core's own strings.
WGPU = Vocabulary(
    _enum("compare", "wgpu::CompareFunction:: WGPUCompareFunction", _COMPARES),
    _enum("op", "wgpu::StencilOperation:: WGPUStencilOperation", _OPS),
    _enum("cull", "wgpu::Face:: CullMode WGPUCullMode", "None Front Back"),
    _enum("winding", "wgpu::FrontFace:: WGPUFrontFace", "Ccw Cw"),
    _enum(
        "factor",
        "wgpu::BlendFactor:: WGPUBlendFactor",
        _CAMEL_FACTORS.replace("Color", "") + "d",
    ),
    _enum("equation", "wgpu::BlendOperation:: WGPUBlendOperation", _EQUATIONS),
)


def _vulkan(kind: str, name: str, words: str, numbers: Iterable[int]) -> Enum:
    """As in the C header, in vulkan.hpp (`CompareOp::eLess`) and in ash (`CompareOp::LESS`)."""
    owners = [name, f"{name}FlagBits", f"{name}Flags"]
    others = " ".join(f"{owner} {owner}e" for owner in owners)
    return _enum(kind, f"VK_{name}_ {others}", words, numbers)


VULKAN = Vocabulary(
    _vulkan(
        "compare",
        "COMPARE_OP",
        "NEVER LESS EQUAL LESS_OR_EQUAL GREATER NOT_EQUAL GREATER_OR_EQUAL ALWAYS",
        range(8),
    ),
    _vulkan(
        "op",
        "STENCIL_OP",
        "KEEP ZERO REPLACE INCREMENT_AND_CLAMP DECREMENT_AND_CLAMP INVERT INCREMENT_AND_WRAP "
        "DECREMENT_AND_WRAP",
        range(8),
    ),
    _vulkan("cull", "CULL_MODE", "NONE FRONT_BIT BACK_BIT FRONT_AND_BACK", range(4)),
    _vulkan("winding", "FRONT_FACE", "COUNTER_CLOCKWISE CLOCKWISE", range(2)),
    _vulkan("factor", "BLEND_FACTOR", _FACTORS, (0, 1, 2, 3, 6, 7, 4, 5, 8, 9, 14)),
    _vulkan("equation", "BLEND_OP", "ADD SUBTRACT REVERSE_SUBTRACT MIN MAX", range(5)),
)


def _direct3d(kind: str, name: str, words: str, numbers: Iterable[int]) -> Enum:
    """Direct3D 11's spelling, then 12's."""
    eleven, _, twelve = name.partition("/")
    prefixes = f"D3D11_{eleven}_ D3D12_{twelve or eleven}_"
    return _enum(kind, prefixes, words, numbers)


DIRECT3D = Vocabulary(
    _direct3d(
        "compare",
        "COMPARISON/COMPARISON_FUNC",
        "NEVER LESS EQUAL LESS_EQUAL GREATER NOT_EQUAL GREATER_EQUAL ALWAYS",
        range(1, 9),
    ),
    _direct3d(
        "op", "STENCIL_OP", "KEEP ZERO REPLACE INCR_SAT DECR_SAT INVERT INCR DECR", range(1, 9)
    ),
    _direct3d("cull", "CULL/CULL_MODE", "NONE FRONT BACK", range(1, 4)),
    _enum("winding", "", "TRUE FALSE", (1, 0)),  # FrontCounterClockwise
    _direct3d(
        "factor",
        "BLEND",
        _FACTORS.replace("ONE_MINUS", "INV").replace("DST", "DEST").replace("SATURATE", "SAT"),
        (1, 2, 3, 4, 5, 6, 9, 10, 7, 8, 11),
    ),
    _direct3d("equation", "BLEND_OP", "ADD SUBTRACT REV_SUBTRACT MIN MAX", range(1, 6)),
)


def _metal(kind: str, name: str, words: str) -> Enum:
    return _enum(kind, f"MTL{name} {name} *", words)


METAL = Vocabulary(
    _metal("compare", "CompareFunction", _COMPARES),
    _metal("op", "StencilOperation", _OPS),
    _metal("cull", "CullMode", "None Front Back"),
    _metal("winding", "Winding", "CounterClockwise Clockwise"),
    _metal(
        "factor",
        "BlendFactor",
        _CAMEL_FACTORS.replace("Src", "Source").replace("Dst", "Destination") + "d",
    ),
    _metal("equation", "BlendOperation", _EQUATIONS),
)

UNITY = Vocabulary(
    _enum("compare", "", "Never Less Equal LEqual Greater NotEqual GEqual Always", range(1, 9)),
    _enum("op", "", "Keep Zero Replace IncrSat DecrSat Invert IncrWrap DecrWrap", range(8)),
    _enum("cull", "", "Off Front Back", range(3)),
    _enum("winding", "", ""),
    _enum("factor", "", _CAMEL_FACTORS, (0, 1, 3, 6, 5, 10, 2, 4, 7, 8, 9)),
    _enum("equation", "", "Add Sub RevSub Min Max", range(5)),
)


def _three(kind: str, words: str, suffix: str, numbers: Iterable[int] = ()) -> Enum:
    return _enum(kind, "THREE.", " ".join(word + suffix for word in words.split()), numbers)


THREE = Vocabulary(
    _three("compare", _COMPARES, "StencilFunc", OPENGL.compare.numbers),
    _three("op", _OPS.replace("Clamp", ""), "StencilOp", OPENGL.op.numbers),
    _three("cull", "Double Back Front", "Side", (2, 1, 0)),  # names the side that is kept
    _enum("winding", "", ""),
    _three("factor", _CAMEL_FACTORS, "Factor"),
    _three("equation", _EQUATIONS, "Equation"),
)
THREE_DEPTH = _three("compare", _COMPARES, "Depth", (0, 2, 4, 3, 6, 7, 5, 1))

GODOT_COMPARE = _enum(
    "compare", "compare_", "- less equal less_or_equal greater not_equal greater_or_equal always"
)
GODOT_CULL = _enum("cull", "cull_", "disabled front back")
