"""Front and back faces that should agree and do not, or should differ and do not."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from stencillab._check.geometry import is_closed, same_shape
from stencillab._check.lab import Lab
from stencillab._check.roles import SLOTS, has_faces, opposite, ops, tests, with_ops
from stencillab._check.suspect import Suspect, restated, wrong_state
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil

_SIDES = ("front", "back")


def _with_side(state: State, side: int, face: Stencil) -> State:
    faces = list(state.faces)
    faces[side] = face
    return state.replace(stencil=faces[0], stencil_back=None if faces[0] == faces[1] else faces[1])


def one_face_left_out(lab: Lab) -> Iterator[Suspect]:
    two_sided = [i for i in lab.draws if len(lab.roles[i].faces) == 2]
    for index in two_sided:
        faces = lab.roles[index].faces
        for side in (0, 1):
            if suspect := _left_out(lab, index, side, faces[side], faces[1 - side]):
                yield suspect
                break


def _left_out(lab: Lab, index: int, side: int, bare: Stencil, full: Stencil) -> Suspect | None:
    state = lab.draws[index].state
    lacks_test = tests(full) and _is_unset(bare, full)
    lacks_ops = ops(full) and full.write_mask and not (ops(bare) and bare.write_mask)
    same_ops = all(getattr(bare, slot) == getattr(full, slot) for slot in SLOTS)
    lacks_ref = same_ops and bare.compare == "always" and full.ref and not bare.ref
    if not (lacks_test or lacks_ops or lacks_ref) or _done_elsewhere(lab, index, side):
        return None
    verb = "test" if lacks_test else "write"
    message = (
        f"Only {_SIDES[1 - side]} faces are set up to {verb} the stencil, but {_SIDES[side]} faces "
        "are drawn too"
    )
    # Faces that count take opposite signs, unless the count is for a plain mask.
    looks_for_one = any(lab.tests[i].ref for i in lab.next_readers([index])[:1])
    mirrored = full if looks_for_one else with_ops(full, opposite)
    states = {index: _with_side(state, side, mirrored)}
    changes = restated(lab, states)
    if tests(full) and lab.roles[index].shows and (evidence := lab.effect_on(index, changes)):
        return wrong_state(lab, "faces-mismatched", states, evidence, f"{message}.")
    if not (ops(full) and (harm := lab.harm([index], changes))):
        return None
    # With no test to tell what was meant, a solid may well be counted from one side.
    if not lab.readers(lab.after(index)) and is_closed(lab.draws[index].mesh):
        return None
    # Writing from one side of a solid is as good as culling the other.
    if _marks_silhouette(lab, index, full) and not (side == 0 and state.depth_write):
        return None
    what, evidence = harm
    message += f", which changes {what}."
    return wrong_state(lab, "faces-mismatched", states, evidence, message)


def _is_unset(bare: Stencil, full: Stencil) -> bool:
    """Whether a face's test is an API's default or a zeroed struct, in whole or in one field."""
    if bare.compare in ("always", "never"):
        return not ops(bare)
    return bare in (full.replace(ref=0), full.replace(read_mask=0))


def _marks_silhouette(lab: Lab, index: int, face: Stencil) -> bool:
    return set(ops(face).values()) <= {"replace", "zero"} and is_closed(lab.draws[index].mesh)


def _done_elsewhere(lab: Lab, index: int, side: int) -> bool:
    """Whether a neighbouring writer draws the same shape with ops for this side."""
    return any(
        ops(lab.draws[other].state.faces[side]) and same_shape(lab.draws[index], lab.draws[other])
        for group in lab.groups
        if index in group
        for other in group
        if other != index
    )


def counted_apart(lab: Lab) -> Iterator[Suspect]:
    """Counts of opposite signs cannot cancel if each face counts on another outcome."""
    for index, draw in lab.draws.items():
        role = lab.roles[index]
        if role.directions != {1, -1} or [len(ops(face)) for face in role.faces] != [1, 1]:
            continue
        front, back = role.faces
        ((slot, _),), ((other, op),) = ops(front).items(), ops(back).items()
        if {slot, other} != {"pass_op", "depth_fail_op"}:
            continue
        states = {index: _with_side(draw.state, 1, back.replace(**{slot: op, other: "keep"}))}
        if harm := lab.harm([index], restated(lab, states)):
            what, evidence = harm
            message = (
                "One face counts where it passes the depth test and the other where it fails, so "
                f"they do not cancel, which changes {what}."
            )
            yield wrong_state(lab, "faces-mismatched", states, evidence, message)


def counted_alike(lab: Lab) -> Iterator[Suspect]:
    """Wrapping ops are for counts that cancel, which cannot happen if both faces count one way."""
    for group in lab.groups:
        counted = set().union(*(lab.roles[i].all_ops for i in group))
        if counted not in ({"increment-wrap"}, {"decrement-wrap"}):
            continue
        readers = lab.next_readers(group)
        if not readers or any(lab.tests[i].ref or lab.read_bits[i] == 1 for i in readers):
            continue
        states = {
            i: _with_side(state, 1, with_ops(state.stencil, opposite))
            for i in group
            if not (state := lab.draws[i].state).color_mask and _has_winding(lab, i)
        }
        if states and (effect := lab.effect(restated(lab, states), readers)):
            message = (
                f"Front and back faces both run {lab.words.value(counted.pop())}, so their counts "
                f"add up where they should cancel, and {lab.name(effect.reader)} finds no zero."
            )
            yield wrong_state(lab, "faces-mismatched", states, effect.evidence, message)


def _has_winding(lab: Lab, index: int) -> bool:
    """Whether one side's faces lie within the other's, as in a path with a hole or a volume."""
    draw = lab.draws[index]
    if draw.state.cull != "none" or not has_faces(draw) or len(lab.roles[index].faces) != 1:
        return False
    if draw.state.depth_compare == "always" and not draw.state.clip_planes and is_closed(draw.mesh):
        return False  # a solid's silhouette, which cancelling would wipe out
    front, back = lab.covered(index, cull="back"), lab.covered(index, cull="front")
    shared = np.count_nonzero(front & back)
    return bool(shared > 0.5 * min(np.count_nonzero(front), np.count_nonzero(back)))
