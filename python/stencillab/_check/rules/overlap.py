"""A test for one exact count, on a mask that counts past it where its shapes overlap."""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.lab import Lab
from stencillab._check.roles import VALUES, ValueSet, replacing, with_faces
from stencillab._check.rules.counting import signed_counters
from stencillab._check.suspect import Suspect, restated, wrong_state
from stencillab._pipeline.state import State


def overlaps(lab: Lab) -> Iterator[Suspect]:
    for group in lab.groups:
        counters = [i for i in group if lab.roles[i].directions - {0} and i not in lab.tests]
        if not counters:
            continue
        flat = restated(lab, {i: replacing(lab.draws[i].state, 1) for i in counters})
        for reader in lab.content(lab.readers_to_try(group, flat)):
            test = lab.tests[reader]
            if test.compare not in ("equal", "not-equal") or test.read_mask == 1:
                continue
            answers, empty = VALUES & test.read_mask, lab.backgrounds[reader] & test.read_mask
            layers = abs((test.ref & test.read_mask) - empty)
            beyond = abs(answers.astype(int) - empty) > layers
            if not layers or _is_dealt_with(lab, reader, beyond):
                continue
            if states := _mends(lab, counters, reader, layers):
                yield from _holes(lab, counters[0], reader, beyond, states)


def _is_dealt_with(lab: Lab, reader: int, beyond: ValueSet) -> bool:
    """Whether the reader is one of a series, or another looks for the higher counts."""
    test, background = lab.tests[reader], lab.backgrounds[reader]
    for other in {lab.tests[i] for i in lab.readers(lab.era(reader))}:
        sought = other.test(VALUES) != other.test(background)
        if (sought & beyond).any() and not sought[test.ref]:
            return True
    return test.ref > 1 and any(lab.tests[i].ref != test.ref for i in lab.siblings(reader))


def _mends(lab: Lab, counters: list[int], reader: int, layers: int) -> dict[int, State]:
    test, background = lab.tests[reader], lab.backgrounds[reader]
    directions = lab.directions(counters)
    if layers == 1 and signed_counters(lab, counters):
        compare = "not-equal" if test.compare == "equal" else "equal"
        return {reader: with_faces(lab.draws[reader].state, compare=compare, ref=background)}
    if layers == 1 and len(directions) == 1:
        return {i: replacing(lab.draws[i].state, test.ref) for i in counters}
    if layers == len(counters) and directions == {1} and background == 0:
        # The shapes' intersection: each may add 1 only where all before it have.
        numbered = enumerate(counters)
        return {i: with_faces(lab.draws[i].state, compare="equal", ref=n) for n, i in numbered}
    return {}


def _holes(
    lab: Lab, start: int, reader: int, beyond: ValueSet, states: dict[int, State]
) -> Iterator[Suspect]:
    old = lab.found_by(start).stencil[lab.box(reader)].copy()
    stored = lab.stored(reader, {start: [lab.steps[start]]})
    holes = beyond[stored] & (stored != old)
    if not holes.any():
        return
    holes &= lab.passed(reader, start=start) != lab.passed(reader, restated(lab, states), start)
    if evidence := lab.evidence(reader, holes):
        message = (
            f"The mask that starts at {lab.name(start)} counts to {stored[holes][0]} where its "
            f"faces overlap, and the test {lab.words.test(lab.tests[reader])} of "
            f"{lab.name(reader)} takes that for outside."
        )
        yield wrong_state(lab, "overlap-miscounted", states, evidence, message)
