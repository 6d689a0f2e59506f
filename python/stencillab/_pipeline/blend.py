"""Blending, in WebGPU's words."""

from __future__ import annotations

from dataclasses import dataclass

from stencillab import _arguments as check
from stencillab import _core
from stencillab._pipeline.color import Color, parse_color
from stencillab._record import Record

# In the order of the core's enums.
FACTORS = (
    "zero",
    "one",
    "src",
    "one-minus-src",
    "src-alpha",
    "one-minus-src-alpha",
    "dst",
    "one-minus-dst",
    "dst-alpha",
    "one-minus-dst-alpha",
    "src-alpha-saturated",
    "constant",
    "one-minus-constant",
)
OPERATIONS = ("add", "subtract", "reverse-subtract", "min", "max")


@dataclass(frozen=True, kw_only=True, repr=False)
class Blend(Record):
    """`result = operation(fragment * src_factor, stored * dst_factor)`; min and max use no factor.

    An `alpha_` field left at None follows its colour field.
    """

    src_factor: str = "one"
    dst_factor: str = "zero"
    operation: str = "add"
    alpha_src_factor: str | None = None
    alpha_dst_factor: str | None = None
    alpha_operation: str | None = None
    constant: Color = (0.0, 0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        for name, value in self._fields().items():
            if name != "constant" and not (value is None and name.startswith("alpha_")):
                options = OPERATIONS if name.endswith("operation") else FACTORS
                self._set(**{name: check.choice(name, value, options)})
        # One blend has one form, so that equal blends compare equal.
        for name in ("src_factor", "dst_factor", "operation"):
            if getattr(self, f"alpha_{name}") == getattr(self, name):
                self._set(**{f"alpha_{name}": None})
        self._set(constant=parse_color(self.constant, "constant"))

    def _to_native(self) -> _core.Blend:
        def equation(src: str, dst: str, operation: str) -> tuple[int, int, int]:
            return FACTORS.index(src), FACTORS.index(dst), OPERATIONS.index(operation)

        alpha = equation(
            self.alpha_src_factor or self.src_factor,
            self.alpha_dst_factor or self.dst_factor,
            self.alpha_operation or self.operation,
        )
        color = equation(self.src_factor, self.dst_factor, self.operation)
        return _core.Blend(color, alpha, parse_color(self.constant))


PRESETS = {
    "alpha": Blend(
        src_factor="src-alpha", dst_factor="one-minus-src-alpha", alpha_src_factor="one"
    ),
    "premultiplied": Blend(dst_factor="one-minus-src-alpha"),
    "additive": Blend(dst_factor="one"),
    "multiply": Blend(src_factor="dst"),
}


def parse_blend(value: object) -> Blend | None:
    if value is None or isinstance(value, Blend):
        return value
    return PRESETS[check.choice("blend", value, PRESETS)]
