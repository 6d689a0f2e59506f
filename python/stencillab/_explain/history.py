"""One pixel's history, as data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from stencillab._displayable import Displayable
from stencillab._pipeline.stencil import Stencil

Bytes4 = tuple[int, int, int, int]
Outcome = Literal[
    "cleared",
    "passed",
    "stencil-failed",
    "depth-failed",
    "discarded",
    "scissored",
    "culled",
    "clipped",
]
# The field of a Stencil that each outcome of the tests runs.
OP_FIELDS = {"stencil-failed": "fail_op", "depth-failed": "depth_fail_op", "passed": "pass_op"}


@dataclass(frozen=True, kw_only=True)
class PixelEvent:
    """A clear or a fragment at one pixel. What does not apply to it is None."""

    step: int
    label: str | None
    outcome: Outcome
    stencil_before: int
    stencil_after: int
    depth_before: float
    depth_after: float
    color_before: Bytes4
    color_after: Bytes4
    triangle: int | None = None  # its row of `mesh.indices`; lines and points count alike
    instance: int | None = None
    face: Literal["front", "back"] | None = None
    fragment_depth: float | None = None
    fragment_color: tuple[float, float, float, float] | None = None  # before blending
    stencil: Stencil | None = None  # the face's state, if the stencil test ran
    depth_compare: str | None = None  # if the depth test ran
    op_result: int | None = None  # what the op or the clear gave, before the write mask
    write_mask: int | None = None
    written_by: int | None = None  # the step that last wrote a bit which the stencil test read
    reason: str = ""  # why this op ran, or why none did

    @property
    def masked_ref(self) -> int | None:
        """The left operand of the stencil test."""
        return None if self.stencil is None else self.stencil.ref & self.stencil.read_mask

    @property
    def masked_stored(self) -> int | None:
        """The right operand of the stencil test."""
        return None if self.stencil is None else self.stencil_before & self.stencil.read_mask

    @property
    def op(self) -> str | None:
        """The stencil op that ran."""
        return None if self.stencil is None else str(getattr(self.stencil, OP_FIELDS[self.outcome]))

    @property
    def kept_bits(self) -> int:
        """The bits that would have changed, had the write mask not kept them."""
        return 0 if self.op_result is None else self.op_result ^ self.stencil_after


@dataclass(frozen=True, kw_only=True, repr=False)
class History(Displayable):
    """The events at pixel (x, y), in order, and the values that they leave there.

    With several samples, they are those of `sample`. `stencils` then has the last value of every
    sample, and `differing` lists the samples that met other fragments or ended otherwise.
    """

    x: int
    y: int
    events: tuple[PixelEvent, ...]
    stencil: int
    depth: float
    color: Bytes4
    has_stencil: bool = True
    sample: int = 0
    stencils: tuple[int, ...] = ()
    differing: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.events)

    def __iter__(self) -> Iterator[PixelEvent]:
        return iter(self.events)

    def __getitem__(self, index: int) -> PixelEvent:
        return self.events[index]

    def __repr__(self) -> str:
        from stencillab._explain.table import history_text

        return history_text(self)
