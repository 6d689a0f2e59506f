"""Hypothesis strategies for stencil state. Examples shrink towards the defaults."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeVar

from stencillab._extras import require
from stencillab._pipeline.blend import PRESETS
from stencillab._pipeline.state import CULLS, State
from stencillab._pipeline.stencil import COMPARES, OPS, Stencil
from stencillab._record import Record

if TYPE_CHECKING:
    from hypothesis import strategies as st
else:
    st = require("hypothesis.strategies", extra="testing", purpose="stencillab.testing.strategies")

__all__ = ["compares", "ops", "states", "stencil_values", "stencils"]

_R = TypeVar("_R", bound=Record)


def compares() -> st.SearchStrategy[str]:
    """The 8 comparisons."""
    return st.sampled_from(sorted(COMPARES, key=lambda compare: compare != "always"))


def ops() -> st.SearchStrategy[str]:
    """The 8 ops."""
    return st.sampled_from(OPS)


def stencil_values() -> st.SearchStrategy[int]:
    """0 to 255, with weight on the ends, where values meet, clamp and wrap."""
    return st.sampled_from((0, 1, 2, 127, 128, 254, 255)) | st.integers(0, 255)


def stencils(**fields: Any) -> st.SearchStrategy[Stencil]:
    """Any `Stencil`. A keyword fixes that field to a value, or draws it from a strategy."""
    masks = st.sampled_from((0xFF, 0x0F, 0xF0, 0x01, 0x80, 0x00)) | st.integers(0, 255)
    varied = {
        "compare": compares(),
        "ref": stencil_values(),
        "fail_op": ops(),
        "depth_fail_op": ops(),
        "pass_op": ops(),
        "read_mask": masks,
        "write_mask": masks,
    }
    return _records(Stencil, varied, fields)


def states(**fields: Any) -> st.SearchStrategy[State]:
    """A `State` with any stencil, depth, culling, winding, colour mask and blend preset.

    Fields that depend on the scene, such as `scissor`, keep their defaults. A keyword fixes any
    field to a value, or draws it from a strategy.
    """
    varied = {
        "stencil": stencils(),
        "stencil_back": st.none() | stencils(),
        "depth_compare": compares(),
        "depth_write": st.booleans(),
        "cull": st.sampled_from(CULLS),
        "front_face": st.sampled_from(("ccw", "cw")),
        "color_mask": st.sampled_from(("rgba", "")) | st.sets(st.sampled_from("rgba")).map("".join),
        "blend": st.sampled_from((None, *PRESETS)),
    }
    return _records(State, varied, fields)


def _records(
    kind: type[_R], varied: dict[str, Any], given: dict[str, Any]
) -> st.SearchStrategy[_R]:
    drawn = {name: value for name, value in given.items() if isinstance(value, st.SearchStrategy)}
    fixed = {name: value for name, value in given.items() if name not in drawn}
    # A wrong name or fixed value is refused here, and not in the middle of a test.
    defaults = kind()._fields()
    base = kind().replace(**{name: defaults.get(name) for name in drawn}, **fixed)
    free = {name: strategy for name, strategy in (varied | drawn).items() if name not in fixed}
    return st.builds(kind, **free, **{name: st.just(getattr(base, name)) for name in fixed})
