"""Users of separate bits who write or read each other's."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from stencillab._check.lab import Lab
from stencillab._check.roles import with_faces
from stencillab._check.suspect import Suspect, restated, wrong_state

_WRITERS_TRIED = 8


def overwritten_bits(lab: Lab) -> Iterator[Suspect]:
    for reader, test in lab.tests.items():
        bits = test.read_mask
        if bits == 0xFF:
            continue
        near = set(lab.meeting(reader, lab.before(reader)))
        writers = [i for i in lab.writers(lab.before(reader), bits) if i in near][-_WRITERS_TRIED:]
        owners = [i for i in writers if not _own_bits(lab, i) & ~bits and _own_bits(lab, i)]
        for index in writers:
            if not owners or index <= owners[0] or not _intrudes(lab, index, owners[0], bits):
                continue
            kept = lab.roles[index].faces[0].write_mask & ~bits
            states = {index: with_faces(lab.draws[index].state, write_mask=kept)}
            if evidence := lab.effect_on(reader, restated(lab, states)):
                message = (
                    f"Its write mask takes in bits 0b{bits:08b}, which {lab.name(owners[0])} wrote "
                    f"for {lab.name(reader)}, and it changes them."
                )
                yield wrong_state(lab, "bits-shared", states, evidence, message)


def _own_bits(lab: Lab, writer: int) -> int:
    """The bits that a writer is about: those that it sets, or those that are next read."""
    role = lab.roles[writer]
    if role.all_ops == {"replace"} and role.faces[0].ref & role.write_bits:
        return role.faces[0].ref & role.write_bits
    if role.write_bits != 0xFF:
        return role.write_bits
    readers = [writer] if role.test else lab.next_readers([writer])
    return int(lab.read_bits[readers[0]]) if readers else 0xFF


def _intrudes(lab: Lab, index: int, owner: int, bits: int) -> bool:
    # A visible object that writes all eight bits rightly replaces the tag of one that it hides.
    tags = lab.write_bits[owner] == 0xFF and lab.draws[index].state.color_mask
    return not tags and not _own_bits(lab, index) & bits


def foreign_bits_read(lab: Lab) -> Iterator[Suspect]:
    for index, test in lab.tests.items():
        if test.read_mask != 0xFF or test.compare not in ("equal", "not-equal"):
            continue
        earlier = lab.before(index)
        masks = lab.write_bits[earlier.start : earlier.stop]
        masks = masks[(masks != 0) & (masks & test.ref == test.ref)]
        if len(masks) == 0 or (own := int(masks[-1])) == 0xFF:
            continue
        # The other bits must have a user of their own, and nobody may read both on purpose.
        tests = [lab.tests[i] for i in lab.readers(lab.era(index))]
        theirs = [each.ref & each.read_mask or each.read_mask for each in tests]
        if not any(not bits & own for bits in theirs) or any(
            each.ref & each.read_mask & own and each.ref & each.read_mask & ~own for each in tests
        ):
            continue
        if test.ref == 0 and any(not lab.read_bits[i] & ~own for i in lab.siblings(index)):
            continue  # its neighbours draw on each user's marks, and it draws on the rest
        states = {index: with_faces(lab.draws[index].state, read_mask=own)}
        if evidence := lab.effect_on(index, restated(lab, states)):
            foreign = np.bitwise_or.reduce(lab.stored(index), None) & ~np.uint8(own)
            message = (
                f"Its mask is in bits 0b{own:08b}, but it reads all eight, and another user's "
                f"marks in bits 0b{foreign:08b} change the answer."
            )
            yield wrong_state(lab, "bits-shared", states, evidence, message)
