"""The checker's rules: one module for each code. No rule imports another.

A rule's docstring says what it finds and why that is wrong. It ends with a diff from a wrong scene
to a right one. The tests run both scenes, and docs/check.md is made from the docstrings. The
scenes begin with the set-up that the page shows under "Rules".
"""

import functools
import itertools

from stencillab._check.diagnosis import Detector
from stencillab._check.idle_masks import find_idle_masks
from stencillab._check.rules import (
    bits_shared,
    clear_masked,
    clear_scissored,
    contents_discarded,
    count_clamped,
    count_wrapped,
    draw_has_no_effect,
    faces_mismatched,
    mask_cleared,
    mask_culled,
    mask_fails_depth,
    mask_hides_content,
    mask_writes_nothing,
    never_cleared,
    no_stencil_buffer,
    operands_reversed,
    ops_swapped,
    overlap_miscounted,
    ref_not_set,
    ref_out_of_range,
    ref_outside_mask,
    stale_marks,
    stencil_left_behind,
    stencil_test_off,
    test_before_mask,
    test_never_fails,
    test_never_passes,
    transparent_writes,
    volume_clipped,
    volume_depth,
    volume_open,
    write_masked,
)

RULES = (
    no_stencil_buffer,
    stencil_left_behind,
    stencil_test_off,
    faces_mismatched,
    ops_swapped,
    mask_culled,
    mask_writes_nothing,
    draw_has_no_effect,
    test_never_passes,
    test_never_fails,
    clear_masked,
    clear_scissored,
    write_masked,
    never_cleared,
    contents_discarded,
    mask_cleared,
    operands_reversed,
    stale_marks,
    bits_shared,
    test_before_mask,
    mask_fails_depth,
    mask_hides_content,
    volume_clipped,
    volume_depth,
    volume_open,
    overlap_miscounted,
    count_clamped,
    count_wrapped,
    transparent_writes,
    ref_out_of_range,
    ref_outside_mask,
    ref_not_set,
)
CODES: tuple[str, ...] = tuple(rule.CODE for rule in RULES)


def _together(*detectors: Detector) -> Detector:
    """For detectors of which none finds the cause of what another finds."""
    return lambda scene: itertools.chain.from_iterable(find(scene) for find in detectors)


_IDLE_MASK_CAUSES = (
    mask_writes_nothing.AllOpsKeep,
    volume_depth.NoDepthTest,
    write_masked.OpMasked,
    ops_swapped.OpNeverRuns,
    mask_writes_nothing.WritesClearValue,
    count_clamped.DecrementsAtZero,
    overlap_miscounted.InvertedTwice,
    mask_fails_depth.FailsAtEqualDepth,
    mask_culled.AllFacesCulled,
)
_CLEAN_UP_FAULTS = (
    clear_masked.failed_clean_up,
    clear_scissored.failed_clean_up,
    write_masked.failed_clean_up,
)

# In the order in which they run. A cause comes before whatever it could be mistaken for.
DETECTORS: tuple[Detector, ...] = (
    no_stencil_buffer.in_copied_picture,
    stencil_left_behind.find,
    stencil_test_off.find,
    ref_out_of_range.find,
    ref_not_set.find,
    clear_masked.fully_masked,
    _together(never_cleared.find, contents_discarded.find),
    clear_masked.partly_masked,
    _together(test_never_passes.empty_read_mask, test_never_fails.empty_read_mask),
    ref_outside_mask.find,
    faces_mismatched.one_face_left_out,
    faces_mismatched.counted_on_different_outcomes,
    functools.partial(find_idle_masks, causes=_IDLE_MASK_CAUSES),
    test_before_mask.find,
    mask_cleared.find,
    bits_shared.overwritten,
    bits_shared.other_bits_read,
    functools.partial(stale_marks.find, faults=_CLEAN_UP_FAULTS),
    volume_depth.find,
    volume_clipped.find,
    volume_open.find,
    faces_mismatched.counted_in_one_direction,
    count_clamped.find,
    count_wrapped.find,
    operands_reversed.find,
    overlap_miscounted.find,
    transparent_writes.find,
    mask_hides_content.find,
    _together(test_never_passes.find, test_never_fails.find),
    draw_has_no_effect.find,
)
