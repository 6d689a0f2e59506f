"""Contents that a clear failed to set, that nothing set, or that were lost."""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.lab import Flags, Lab
from stencillab._check.suspect import Suspect
from stencillab._render.steps import Clear


def masked_clears(lab: Lab) -> Iterator[Suspect]:
    """Clears that can do nothing at all. One that spares some bits is judged by what it leaves."""
    cleared = False
    for index, clear in lab.clears.items():
        if clear.stencil is not None and clear.stencil_write_mask == 0:
            changes = {index: [whole := clear.replace(stencil_write_mask=0xFF)]}
            left = lab.stored(index) != lab.left_by(index, whole)
            if evidence := lab.evidence(index, left if cleared or left.any() else ~left):
                message = "The stencil write mask is 0, so this clear leaves the stencil as it was."
                mend = lab.words.phrase("unmask") + "."
                yield Suspect("clear-masked", index, message, mend, evidence, changes)
        elif clear._notes.get("depth_masked"):
            written = lab.found_by(index).depth[lab.box(index)] != 1
            if evidence := lab.evidence(index, written):
                message = "Depth writes are off, so this clear leaves the old depths in place."
                mend = lab.words.phrase("unmask_depth") + "."
                changes = {index: [clear.replace(depth=1.0, _notes={})]}
                yield Suspect("clear-masked", index, message, mend, evidence, changes)
        cleared |= clear.stencil is not None and clear.stencil_write_mask != 0


def half_cleared(lab: Lab) -> Iterator[Suspect]:
    """A clear that takes some of one user's bits, and leaves the rest to trouble a test."""
    for index, clear in lab.clears.items():
        mask, spared = clear.stencil_write_mask, ~clear.stencil_write_mask & 0xFF
        if clear.stencil is None or not (mask and spared):
            continue
        faces = [lab.roles[i].faces[0] for i in lab.writers(lab.before(index), spared)]
        values = [
            face.write_mask & (0xFF if face.pass_op == "invert" else face.ref) for face in faces
        ]
        if not values or not all(value & mask and value & spared for value in values):
            continue
        changes = {index: [clear.replace(stencil_write_mask=0xFF)]}
        readers = lab.next_readers([index], spared)
        unaware = [i for i in readers if lab.read_bits[i] == 0xFF and not lab.tests[i].ref & spared]
        if effect := lab.effect(changes, unaware):
            message = (
                f"The write mask 0b{mask:08b} keeps part of the old marks from this clear, and "
                f"they change the test of {lab.name(effect.reader)}."
            )
            mend = lab.words.phrase("unmask") + "."
            yield Suspect("clear-masked", index, message, mend, effect.evidence, changes)


def undefined_reads(lab: Lab) -> Iterator[Suspect]:
    """Runs the scene beside a twin in which all that is undefined is ones, not zeros."""
    discards = [i for i, clear in lab.clears.items() if clear._notes.get("discard")]
    for origin in [None, *discards]:
        span = lab.after(-1 if origin is None else origin)
        if not (readers := lab.readers(span)):
            continue
        twin = lab.found_by(span.start).copy()
        twin.clear(stencil=0xFF)
        for index in range(span.start, readers[-1] + 1):
            role, box = lab.roles[index], lab.box(index)
            if (
                role.test
                and (unknown := (twin.stencil[box] ^ lab.stored(index)) & role.read_bits).any()
            ):
                read = (unknown != 0) & lab.covered(index)
                if read.any():
                    yield _undefined(lab, index, origin, read)
                    break
            if lab.matters[index]:
                twin._submit(lab.steps[index])


def _undefined(lab: Lab, reader: int, discard: int | None, read: Flags) -> Suspect:
    evidence = lab.evidence(reader, read)
    if discard is None:
        message = (
            "Its test reads stencil values that nothing cleared or wrote. A new buffer holds zeros "
            "here, but on a GPU it may hold anything, and a reused one holds the last frame."
        )
        mend = f"Before the first draw, {lab.words.phrase('clear', 0)}."
        changes = {0: [Clear(stencil=0), lab.steps[0]]}
        return Suspect("never-cleared", reader, message, mend, evidence, changes)
    message = (
        f"The pass that ends here discards its stencil values, but {lab.name(reader)} tests them "
        "and finds zeros."
    )
    mend = lab.words.phrase("store") + "."
    kept = lab.clears[discard].replace(stencil=None, _notes={})
    return Suspect("contents-discarded", discard, message, mend, evidence, {discard: [kept]})


def cleared_too_soon(lab: Lab) -> Iterator[Suspect]:
    """A mask that is wiped unread, before a test that is left with nothing to find."""
    for index, clear in lab.clears.items():
        if clear.stencil is None or index == 0:
            continue
        mask = lab.writers(range(lab.era(index - 1).start, index))[-1:]
        if not mask or lab.readers(range(mask[0], index)):
            continue
        changes = {index: [clear.replace(stencil=None)]}
        blind = [
            reader
            for reader in lab.next_readers([index])
            if lab.is_blind(reader) and not lab.writers(range(index, reader), lab.read_bits[reader])
        ]
        if effect := lab.effect(changes, blind):
            message = (
                f"It clears the mask of {lab.name(mask[0])} before anything has read it, so the "
                f"test of {lab.name(effect.reader)} has nothing to find."
            )
            mend = f"{lab.words.phrase('keep')}, or clear before the mask is drawn."
            yield Suspect("mask-cleared", index, message, mend, effect.evidence, changes)
