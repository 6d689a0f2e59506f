"""References that do not fit the buffer or the masks, or that were never set."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

from stencillab._arguments import shown
from stencillab._check.lab import Lab
from stencillab._check.roles import ops, tests, with_faces
from stencillab._check.suspect import Suspect, restated, wrong_state
from stencillab._pipeline.stencil import Stencil


def _read_bits(face: Stencil) -> int:
    return face.read_mask if tests(face) else 0


def _written_bits(face: Stencil) -> int:
    return face.write_mask if "replace" in ops(face).values() else 0


def _used_bits(face: Stencil) -> int:
    """The bits of the reference that can make a difference."""
    return _read_bits(face) | _written_bits(face)


def _partner_ref(lab: Lab, index: int) -> int:
    """The reference of the mask that a draw reads, or of the draw that reads its mask; else 1."""
    reads = index in lab.tests
    partners = lab.writers(lab.before(index))[::-1] if reads else lab.readers(lab.after(index))
    for partner in partners[:1]:
        if "written_ref" not in lab.draws[partner]._notes:
            return lab.roles[partner].faces[0].ref or 1
    return 1


def _with_ref(lab: Lab, code: str, index: int, ref: int, message: str) -> Suspect:
    draw = lab.draws[index]
    state = with_faces(draw.state, ref=ref)
    # Worded against another reference, since the one that the API made of it may be the right one.
    call = lab.words.change(with_faces(state, ref=ref ^ 1), state)
    mend = f"Give a reference from 0 to 255 that the mask and its test agree on, such as {call}."
    changes = {index: [draw.replace(state=state, _notes={})]}
    return Suspect(code, index, message, mend, lab.coverage(index), changes)


def out_of_range(lab: Lab) -> Iterator[Suspect]:
    for index, draw in lab.draws.items():
        written = draw._notes.get("written_ref", draw._notes.get("written_ref_back"))
        if isinstance(written, int) and any(map(_used_bits, lab.roles[index].faces)):
            webgpu = "refuses it" if written < 0 else f"keeps its low bits, {written & 0xFF}"
            message = (
                f"The reference {shown(written)} does not fit in 8 bits. OpenGL and WebGL "
                f"clamp it to {min(max(written, 0), 255)}, and WebGPU {webgpu}."
            )
            yield _with_ref(lab, "ref-out-of-range", index, _partner_ref(lab, index), message)


def not_set(lab: Lab) -> Iterator[Suspect]:
    """A default of 0 is often meant, so this wants a mask of one value whose marks go unused."""
    for index, test in lab.tests.items():
        if not lab.draws[index]._notes.get("ref_unset") or test.compare != "equal":
            continue
        mask = lab.writers(lab.before(index))[-1:]
        if not mask or lab.roles[mask[0]].all_ops != {"replace"}:
            continue
        ref = lab.roles[mask[0]].faces[0].ref
        if ref and not any(lab.roles[i].accepts[ref] for i in lab.readers(lab.after(mask[0]))):
            message = (
                f"The reference goes back to 0 in each pass, and this pass sets none. So the draw "
                f"shows outside the mask of {lab.name(mask[0])}, which wrote {ref}."
            )
            suspect = _with_ref(lab, "ref-not-set", index, ref, message)
            if evidence := lab.effect_on(index, suspect.changes):
                mend = f"{suspect.mend} If 0 is meant, set it."
                yield dataclasses.replace(suspect, evidence=evidence, mend=mend)


def outside_masks(lab: Lab) -> Iterator[Suspect]:
    # One reference may serve several draws, each of which takes its own bits from it.
    read, written = [0] * 256, [0] * 256
    for face in {face for role in lab.roles for face in role.faces}:
        read[face.ref] |= _read_bits(face)
        written[face.ref] |= _written_bits(face)
    for index, draw in lab.draws.items():
        for face in lab.roles[index].faces:
            used = _used_bits(face)
            stray = face.ref & ~used
            if not used or not stray or face.ref == 0xFF:  # all ones means "whatever the mask has"
                continue
            field, kind = ("read_mask", "read") if tests(face) else ("write_mask", "write")
            mask = getattr(face, field)
            states = {index: with_faces(draw.state, **{field: mask | stray})}
            advice = ", or a reference that lies within the mask"
            shared = face.ref & used and not stray & ~written[face.ref]
            if shared and not (tests(face) and lab.effect_on(index, restated(lab, states))):
                continue
            if face.ref & used and not shared and (tests(face) or not stray & read[face.ref]):
                states = {index: with_faces(draw.state, ref=face.ref & used)}
                advice = f", or a {kind} mask that takes in the whole reference"
            message = (
                f"The reference {face.ref} (0b{face.ref:08b}) has bits outside the {kind} mask "
                f"0b{mask:08b}, so it acts as {face.ref & mask}."
            )
            yield wrong_state(lab, "ref-outside-mask", states, lab.coverage(index), message, advice)
            break
