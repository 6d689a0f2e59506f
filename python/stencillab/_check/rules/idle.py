"""Draws that were meant to write the stencil buffer, or to show, and do not."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from stencillab._check.geometry import is_closed, is_flat, same_shape
from stencillab._check.lab import Evidence, Lab
from stencillab._check.roles import (
    has_faces,
    map_faces,
    ops,
    passing_ties,
    replacing,
    role_of,
    with_faces,
)
from stencillab._check.rules.volumes import has_depth
from stencillab._check.suspect import Suspect, restated, wrong_state
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil

_NEIGHBOURS_TRIED = 8
_Guess = tuple[str, State, str]  # a code, the mended state, and what is wrong


def masks_that_write_nothing(lab: Lab) -> Iterator[Suspect]:
    # Of the draws that could have made a reader's mask, the last is the likeliest.
    blamed: dict[int, Suspect] = {}
    for index in lab.draws:
        for code, state, why in _guesses(lab, index):
            if lab.write_bits[index] and _marks(lab, index):
                break
            if found := _confirm(lab, index, code, state):
                reader, evidence = found
                if reader != index:
                    why += f" So {lab.name(reader)} does not find this mask."
                key = reader if lab.roles[index].shows and code != "ops-swapped" else ~index
                blamed[key] = wrong_state(lab, code, {index: state}, evidence, why)
                break
    return iter(blamed.values())


def _moved(face: Stencil, source: str, target: str) -> Stencil:
    return face.replace(**{source: getattr(face, target), target: getattr(face, source)})


def _marks_on_failure_only(face: Stencil, background: int) -> bool:
    wipes = face.pass_op == "zero" and background == 0 and face.depth_fail_op == "replace"
    return face.pass_op == "keep" or wipes


def _guesses(lab: Lab, index: int) -> Iterator[_Guess]:
    draw, role = lab.draws[index], lab.roles[index]
    state = draw.state
    face = next((each for each in role.faces if ops(each)), None)
    if face is None:
        if role.faces and not role.test and (role.faces[0].ref or not role.shows):
            ref = role.faces[0].ref or _wanted(lab, index)
            marking = with_faces(
                state, compare="always", pass_op="replace", ref=ref, write_mask=255
            )
            yield "mask-writes-nothing", marking, "All its stencil ops are keep."
        return
    if state.depth_compare == "always" and role.directions == {1, -1} and not state.clip_planes:
        why = "It counts the faces of a volume with no depth test, so the count is 0 everywhere."
        yield "volume-depth", state.replace(depth_compare="less"), why
    if face.write_mask != 0xFF:
        why = f"The write mask 0b{face.write_mask:08b} keeps every bit that its op would change."
        yield "write-masked", with_faces(state, write_mask=0xFF), why
    if face.compare == "never" and face.fail_op == "keep":
        why = "Its test never passes, so only the stencil-fail op runs, and that is keep."
        yield "ops-swapped", map_faces(state, lambda f: _moved(f, "pass_op", "fail_op")), why
    elif face.compare != "never" and _marks_on_failure_only(face, lab.backgrounds[index]):
        slot = "fail_op" if face.depth_fail_op == "keep" else "depth_fail_op"
        test = "stencil" if slot == "fail_op" else "depth"
        why = f"Its op is set for fragments that fail the {test} test, and none does."
        yield "ops-swapped", map_faces(state, lambda f: _moved(f, slot, "pass_op")), why
    if role.all_ops == {"replace"} and face.ref == lab.backgrounds[index]:
        why = f"It writes its reference, {face.ref}, which the buffer holds already."
        yield "mask-writes-nothing", with_faces(state, ref=_wanted(lab, index)), why
    if role.all_ops == {"decrement-clamp"} and lab.backgrounds[index] == 0:
        why = "It decrements, and the count is clamped at 0."
        wrapping = map_faces(state, lambda f: f.replace(**dict.fromkeys(ops(f), "decrement-wrap")))
        yield "count-clamped", wrapping, why
    if role.all_ops == {"invert"} and state.depth_compare == "always" and not state.clip_planes:
        why = "It inverts a solid's front and back faces alike, and they undo each other."
        yield "overlap-miscounted", replacing(state, _wanted(lab, index)), why
    if face.pass_op != "keep" and not role.test and (lenient := passing_ties(state)) != state:
        why = "It lies at the very depth that is stored, so it fails the depth test."
        yield "mask-fails-depth", lenient, why
    if state.cull != "none" and has_faces(draw) and not role.shows and is_flat(draw):
        why = f"All its triangles are {state.cull} faces, which are culled."
        yield "mask-culled", state.replace(cull="none"), why


def _wanted(lab: Lab, index: int) -> int:
    """The value that the next reader looks for."""
    refs = [lab.tests[reader].ref for reader in lab.next_readers([index])]
    background = lab.backgrounds[index]
    return next((ref for ref in refs if ref != background), background ^ 1)


def _confirm(lab: Lab, index: int, code: str, state: State) -> tuple[int, Evidence] | None:
    """Who misses the marks of a draw that made none, if this state makes some that were meant."""
    role, changes = lab.roles[index], restated(lab, {index: state})
    (mended,) = changes[index]
    readers = lab.next_readers([index], role_of(mended).write_bits)
    useless = not (role.shows or role.write_bits) and bool(role.all_ops)
    if code == "ops-swapped" and not lab.readers(lab.after(index)):
        is_volume = role.directions != {0} and (len(role.directions) > 1 or state.cull != "none")
        useless |= not (role.test or is_volume or has_depth(lab, index))
    if role.shows or role.write_bits:
        readers = [reader for reader in readers if _misses(lab, index, code, reader)]
    if not (readers or useless):
        return None
    if code == "mask-culled" and lab.covered(index).any():
        return None
    if not (written := lab.evidence(index, lab.stored(index) != lab.left_by(index, mended))):
        return None
    if code == "ops-swapped" and _works_elsewhere(lab, index):
        return None
    if effect := lab.effect(changes, readers):
        return effect.reader, effect.evidence
    return (index, written) if useless else None


def _works_elsewhere(lab: Lab, index: int) -> bool:
    """Whether the same ops make marks in a draw nearby: one object is hidden, and one in view."""
    faces = lab.roles[index].faces
    alike = [i for i in lab.writers(lab.era(index)) if i != index and lab.roles[i].faces == faces]
    nearest = sorted(alike, key=lambda i: abs(i - index))[:_NEIGHBOURS_TRIED]
    return any(_marks(lab, other) for other in sorted(nearest))


def _marks(lab: Lab, index: int) -> bool:
    # Without its own depth, since faces that hide each other leave marks that nobody meant.
    draw = lab.draws[index]
    if draw.state.depth_write:
        draw = draw.replace(state=draw.state.replace(depth_write=False))
    return not np.array_equal(lab.stored(index), lab.left_by(index, draw))


def _misses(lab: Lab, index: int, code: str, reader: int) -> bool:
    """Whether the reader seems to depend on this draw. Doing nothing is often right."""
    draw, role = lab.draws[index], lab.roles[index]
    others = [i for i in lab.writers(range(lab.era(index).start, reader)) if i != index]
    if code == "mask-writes-nothing" and others and others[-1] > index:
        return False  # it wipes the buffer for the mask that follows
    if lab.is_blind(reader):
        return True
    if code == "mask-culled":  # unless another draw has the other faces
        return not any(same_shape(draw, lab.draws[i]) for i in others)
    if code in ("volume-depth", "overlap-miscounted"):
        return is_closed(draw.mesh)
    if code == "write-masked" and role.all_ops == {"zero"} and not role.write_bits:
        # A clean-up, unless the op is just left over from the mask.
        return all("zero" not in lab.roles[i].all_ops for i in others)
    if code == "mask-fails-depth":
        return role.directions != {1, -1} and not others
    if code != "ops-swapped" or role.test:
        return False
    if not role.write_bits:
        return True
    # An op for hidden fragments rightly does nothing while all is in view: in a shadow volume, or
    # in an object that is drawn again where hidden. But not if there is nothing to hide behind.
    counts = role.directions != {0} and (len(role.directions) > 1 or bool(others))
    if counts or any(same_shape(draw, lab.draws[i]) for i in lab.next_readers([index])):
        one_of_two = counts and draw.state.cull != "none"
        return not one_of_two and bool((lab.found_by(index).depth == 1).all())
    return True


def useless_draws(lab: Lab) -> Iterator[Suspect]:
    for index, draw in lab.draws.items():
        role = lab.roles[index]
        if role.shows or role.write_bits or not role.faces or (role.test and lab.dissolves(index)):
            continue
        if not role.accepts.any():
            why, state = "Its test never passes", with_faces(draw.state, compare="always")
        elif role.test:
            why, state = "Its colour mask is off", draw.state
        else:
            continue
        if evidence := lab.coverage(index):
            states = {index: state.replace(color_mask=state.color_mask or "rgba")}
            message = f"{why}, and it writes neither depth nor stencil, so it does nothing."
            yield wrong_state(lab, "draw-has-no-effect", states, evidence, message)
