"""Tests that have one answer wherever the masks fall, when no other rule has found the cause."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from stencillab._check.lab import Lab
from stencillab._check.roles import VALUES, only, with_faces
from stencillab._check.suspect import Suspect, listed, wrong_state


def _code(passes: object) -> str:
    return "test-never-fails" if passes else "test-never-passes"


def empty_read_mask(lab: Lab) -> Iterator[Suspect]:
    for index, test in lab.tests.items():
        if test.read_mask == 0 and (evidence := lab.coverage(index)):
            states = {index: with_faces(lab.draws[index].state, read_mask=0xFF)}
            message = "The read mask is 0, so the test compares 0 with 0 whatever is stored."
            yield wrong_state(lab, _code(test.test(0)), states, evidence, message)


def constant_tests(lab: Lab) -> Iterator[Suspect]:
    for index, test in lab.tests.items():
        if not lab.is_blind(index) or lab.dissolves(index):
            continue
        background = lab.backgrounds[index]
        passes = test.test(VALUES[lab.possible[index]][0])
        marks = lab.possible[index] & ~only(background)
        unread = marks.copy()
        for reader in lab.readers(lab.era(index)):
            answers = lab.tests[reader].test(VALUES)
            unread &= answers == answers[background]
        if passes and (
            test.compare not in ("equal", "not-equal") or not lab.possible[index][background]
        ):
            continue  # a limit that all the marks are within, or values that a clear gave
        if passes and not (unread & ((VALUES ^ background) & test.read_mask != 0)).any():
            continue  # there is simply nothing to keep out
        if not unread.any() and any(
            lab.tests[i].compare == test.compare and not lab.is_blind(i)
            for i in lab.siblings(index)
        ):
            continue  # one draw for each of several values, of which some are not in use
        if not (evidence := lab.coverage(index)):
            continue
        message = (
            f"The test {lab.words.test(test)} can never {'fail' if passes else 'pass'}: the steps "
            f"before it can store only the {listed('value', np.flatnonzero(lab.possible[index]))}."
        )
        if not marks.any():
            mend = "Draw a mask that writes the stencil buffer before it."
            yield Suspect(_code(passes), index, message, mend, evidence, {index: []})
            continue
        mark = int(np.flatnonzero(unread if unread.any() else marks)[0])
        mask = test.read_mask if mark & test.read_mask == mark else 0xFF
        compare = "not-equal" if passes and test.compare != "equal" else "equal"
        ref = background if passes and test.compare == "equal" else mark
        state = with_faces(lab.draws[index].state, compare=compare, ref=ref, read_mask=mask)
        advice = ", or have the mask write the value that is tested for"
        yield wrong_state(lab, _code(passes), {index: state}, evidence, message, advice)
