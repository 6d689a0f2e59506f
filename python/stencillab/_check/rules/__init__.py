"""The checker's rules. docs/check.md says what each reports and what it lets be."""

from stencillab._check.rules import (
    contents,
    counting,
    faces,
    idle,
    operands,
    order,
    overlap,
    planes,
    references,
    setup,
    sharing,
    stale,
    transparency,
    unmatched,
    volumes,
)
from stencillab._check.rules.setup import no_stencil_buffer
from stencillab._check.suspect import Rule

__all__ = ["RULES", "no_stencil_buffer"]

# A cause comes before what it could be mistaken for.
RULES: tuple[Rule, ...] = (
    setup.test_off,
    references.out_of_range,
    references.not_set,
    contents.masked_clears,
    contents.undefined_reads,
    contents.half_cleared,
    unmatched.empty_read_mask,
    references.outside_masks,
    faces.one_face_left_out,
    faces.counted_apart,
    idle.masks_that_write_nothing,
    order.test_before_mask,
    contents.cleared_too_soon,
    sharing.overwritten_bits,
    sharing.foreign_bits_read,
    stale.old_frame,
    stale.old_user,
    volumes.wrong_depth,
    planes.clipped_volumes,
    faces.counted_alike,
    counting.clamped,
    counting.wrapped,
    operands.reversed_operands,
    overlap.overlaps,
    transparency.transparent_writes,
    order.mask_hides_content,
    unmatched.constant_tests,
    idle.useless_draws,
)
