"""Stencil state that nothing heeds: there is no buffer, or the test is off."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from stencillab._check.lab import Lab
from stencillab._check.roles import role_of
from stencillab._check.suspect import Suspect, listed
from stencillab._pipeline.stencil import Stencil
from stencillab._render.steps import Draw


def no_stencil_buffer(lab: Lab) -> Iterator[Suspect]:
    users = [
        i
        for i in lab.draws
        if lab.write_bits[i] or any(face.compare != "always" for face in lab.roles[i].faces)
    ]
    if not users:
        return
    # The lab has a stencil buffer, so it shows what one would have rejected.
    index, evidence = users[0], lab.coverage(users[0])
    for reader in lab.tests:
        rejected = lab.covered(reader) & ~lab.roles[reader].accepts[lab.stored(reader)]
        if rejected.any():
            index, evidence = reader, lab.evidence(reader, rejected)
            break
    message = (
        "There is no stencil buffer, so every stencil test passes and no op writes. "
        f"The stencil state of {listed('step', users)} does nothing."
    )
    yield Suspect(
        "no-stencil-buffer", index, message, lab.words.phrase("buffer") + ".", evidence, {}
    )


def test_off(lab: Lab) -> Iterator[Suspect]:
    """State left over from a finished technique is no mistake; state that is never used is."""
    enabled = {i: on for i, draw in lab.draws.items() if (on := _switched_on(draw))}
    never_on = not (lab.tests or lab.write_bits.any())
    used = {(face.compare, face.ref, face.read_mask) for face in lab.tests.values()}
    for index, draw in enabled.items():
        role, changes = role_of(draw), {index: [draw]}
        evidence = None
        if never_on and (role.test or role.write_bits):
            changes = {i: [each] for i, each in enabled.items()}
            evidence = lab.coverage(index)
        elif role.write_bits and not role.shows:
            evidence = lab.coverage(index)
        elif role.test and (role.test.compare, role.test.ref, role.test.read_mask) not in used:
            evidence = lab.effect_on(index, changes)
        elif role.write_bits and not role.test:
            blind = filter(lab.is_blind, lab.next_readers([index]))
            evidence = effect.evidence if (effect := lab.effect(changes, blind)) else None
        if evidence:
            message = "Stencil state is set, but the test is off, so nothing is tested or written."
            mend = lab.words.phrase("enable") + "."
            yield Suspect("stencil-test-off", index, message, mend, evidence, changes)


def _switched_on(draw: Draw) -> Draw | None:
    """The draw with the state that a front end noted, if it did and the note can be read."""
    if not draw._notes.get("stencil_test_disabled"):
        return None
    try:
        front, back = (_face(str(draw._notes[f"disabled_{side}"])) for side in ("front", "back"))
    except (KeyError, TypeError, ValueError):
        return None
    return draw.replace(state=draw.state.replace(stencil=front, stencil_back=back), _notes={})


def _face(note: str) -> Stencil:
    values: list[Any] = [int(word) if word.isdecimal() else word for word in note.split()]
    return Stencil(**dict(zip(Stencil()._fields(), values, strict=True)))
