"""A mask and its content in the wrong order, in time or in depth."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterator

from stencillab._check.geometry import is_reflection
from stencillab._check.lab import Changes, Lab
from stencillab._check.roles import VALUES, only, passing_ties
from stencillab._check.suspect import Suspect, restated, wrong_state
from stencillab._render.steps import Draw

_MASKS_TRIED = 3


def test_before_mask(lab: Lab) -> Iterator[Suspect]:
    starts = [group[0] for group in lab.groups]
    moved: set[int] = set()
    for index, test in lab.tests.items():
        first, last = (bisect.bisect(starts, i) for i in (index, lab.era(index).stop))
        blind = lab.is_blind(index)
        # A test that has marks to find can only be waiting for a mask that nothing else reads.
        later = lab.groups[first if blind else max(first, last - 1) : last]
        awaited = (mask for mask in later if _waits_for(lab, index, mask))
        for mask in itertools.islice(awaited, _MASKS_TRIED):
            early = {index: [*(_ahead(lab.draws[i]) for i in mask), lab.draws[index]]}
            if mask[0] not in moved and (evidence := lab.effect_on(index, early)):
                moved.add(mask[0])
                message = (
                    f"Its test, {lab.words.test(test)}, looks for the mask of "
                    f"{lab.name(mask[0])}, which has not been drawn yet."
                )
                mend = f"Draw {lab.name(mask[0])} before this one."
                changes: Changes = {**early, **dict.fromkeys(mask, ())}
                yield Suspect("test-before-mask", index, message, mend, evidence, changes)
                break


def _ahead(mask: Draw) -> Draw:
    """The mask without a depth of its own, which might hide the content that now follows it."""
    return mask.replace(state=mask.state.replace(depth_write=False))


def _waits_for(lab: Lab, reader: int, mask: list[int]) -> bool:
    test, background, role = lab.tests[reader], lab.backgrounds[reader], lab.roles[mask[0]]
    unread = not role.test and not lab.readers(lab.after(mask[-1]), role.write_bits)
    if not (unread or lab.is_blind(reader)) or lab.undoes(mask[0]):
        return False
    marks = only(background)
    for index in mask:
        marks = lab.roles[index].reach(marks)
    sought = test.test(VALUES) != test.test(background)
    if not (marks & sought).any():
        return False
    if not lab.is_blind(reader):
        return not role.shows and not lab.seen(reader)[sought].any()
    if not test.test(background):
        return True
    if lab.write_bits[reader]:
        return False  # the first of several draws that test and mark alike finds no marks
    if unread:
        return True
    # Asking for the background is how a draw says that it is not clipped yet. Or a test is set once
    # for the draws after the mask, and is in force for the scenery before it too.
    set_early = any(
        (later := lab.tests[i]).compare == test.compare and later.ref == test.ref
        for i in lab.next_readers(mask)
    ) and all(lab.draws[reader].mesh is not lab.draws[i].mesh for i in mask)
    return test.ref != background and not set_early


def mask_hides_content(lab: Lab) -> Iterator[Suspect]:
    """A mask whose depth rejects all that its marks let through."""
    for group in lab.groups:
        solid = [i for i in group if lab.draws[i].state.depth_write]
        for reader in lab.next_readers(group)[:1] if solid else ():
            content = lab.draws[reader]
            # What is behind a visible object is rightly hidden, unless it is a reflection in it.
            states = {
                i: _ahead(draw).state
                for i in solid
                if not (draw := lab.draws[i]).state.color_mask or is_reflection(content, draw)
            }
            inside = not lab.roles[reader].accepts[lab.backgrounds[reader]]
            ordinary = content.state.depth_compare.startswith(("less", "greater"))
            if not (inside and ordinary) or lab.passed(reader, start=solid[0]).any():
                continue
            if states and (evidence := lab.effect_on(reader, restated(lab, states))):
                message = (
                    f"This mask writes depth, so {lab.name(reader)} fails the depth test wherever "
                    "it passes the stencil test."
                )
                advice = ", or clear depth after the mask"
                yield wrong_state(lab, "mask-hides-content", states, evidence, message, advice)
                continue
            states = {reader: passing_ties(content.state)}
            if evidence := lab.effect_on(reader, restated(lab, states)):
                message = (
                    f"It lies at the very depth that {lab.name(solid[0])} wrote, so it fails the "
                    "depth test wherever it passes the stencil test."
                )
                yield wrong_state(lab, "mask-hides-content", states, evidence, message)
