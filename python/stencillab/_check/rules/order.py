"""A mask and its content in the wrong order, in time or in depth."""

from __future__ import annotations

import bisect
from collections.abc import Iterator

from stencillab._check.lab import Changes, Lab
from stencillab._check.roles import VALUES
from stencillab._check.suspect import Suspect, restated, wrong_state

_MASKS_TRIED = 3


def test_before_mask(lab: Lab) -> Iterator[Suspect]:
    starts = [group[0] for group in lab.groups]
    moved: set[int] = set()
    for index in lab.tests:
        place = bisect.bisect_right(starts, index)
        for mask in lab.groups[place : place + _MASKS_TRIED]:
            if mask[0] not in lab.after(index) or not _waits_for(lab, index, mask):
                continue
            early: Changes = {index: [*(lab.steps[i] for i in mask), lab.steps[index]]}
            if mask[0] not in moved and (evidence := lab.effect_on(index, early)):
                moved.add(mask[0])
                message = (
                    f"Its test, {lab.words.test(lab.tests[index])}, looks for the mask of "
                    f"{lab.name(mask[0])}, which has not been drawn yet."
                )
                mend = f"Draw {lab.name(mask[0])} before this one."
                changes = {**early, **dict.fromkeys(mask, ())}
                yield Suspect("test-before-mask", index, message, mend, evidence, changes)
                break


def _waits_for(lab: Lab, reader: int, mask: list[int]) -> bool:
    test, background = lab.tests[reader], lab.backgrounds[reader]
    unread = not lab.roles[mask[0]].test and not lab.readers(
        lab.after(mask[-1]), lab.write_bits[mask[0]]
    )
    if lab.is_blind(reader):
        if lab.write_bits[reader] and test.test(background):
            return False  # the first of several draws that test and mark alike
        # Asking for the background is how a draw says that it is not clipped yet.
        asks_for_background = test.test(background) and test.ref == background
        return unread or not asks_for_background
    if not unread or lab.roles[mask[0]].shows:
        return False
    marks = lab.roles[mask[0]].reach(background == VALUES) & (background != VALUES)
    sought = test.test(VALUES) != test.test(background)
    return bool((marks & sought).any()) and not lab.seen(reader)[sought].any()


def mask_hides_content(lab: Lab) -> Iterator[Suspect]:
    """An invisible mask whose depth rejects all that its marks let through."""
    for group in lab.groups:
        states = {
            i: state.replace(depth_write=False)
            for i in group
            if (state := lab.draws[i].state).depth_write and not state.color_mask
        }
        if not states:
            continue
        changes = restated(lab, states)
        for reader in lab.next_readers(group)[:1]:
            inside = not lab.roles[reader].accepts[lab.backgrounds[reader]]
            ordinary = lab.draws[reader].state.depth_compare.startswith(("less", "greater"))
            if not (inside and ordinary) or lab.passed(reader, start=min(changes)).any():
                continue
            if evidence := lab.effect_on(reader, changes):
                message = (
                    f"This invisible mask writes depth, so {lab.name(reader)} fails the depth test "
                    "wherever it passes the stencil test."
                )
                advice = ", or clear depth after the mask"
                yield wrong_state(lab, "mask-hides-content", states, evidence, message, advice)
