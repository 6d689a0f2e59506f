"""Front and back faces are both drawn, but their stencil states do not fit together.

If only one face has the test, the op or the reference, the other face's triangles are left out.
If the faces should cancel, they must count in opposite directions, and on the same outcome.

```diff
 mirrored = sl.translate(64, 0, 0) @ sl.scale(-1, 1, 1)  # turns front faces into back faces
-scene.draw(left, mask().replace(stencil_back=sl.Stencil()), transform=mirrored)
+scene.draw(left, mask(), transform=mirrored)
 scene.draw(screen, test())
```
"""

from __future__ import annotations

import functools
from collections.abc import Iterator

import numpy as np

from stencillab._check.diagnosis import Diagnosis, diagnose_states, state_edits
from stencillab._check.geometry import is_closed
from stencillab._check.memo import per_scene
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import has_faces, opposite, ops, tests
from stencillab._check.states import with_ops
from stencillab._edit.edit import SIDES, Edit
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import OP_SLOTS, Stencil

CODE = "faces-mismatched"


def one_face_left_out(scene: SceneReplay) -> Iterator[Diagnosis]:
    two_sided = [i for i in scene.draws if len(scene.roles[i].faces) == 2]
    for index in two_sided:
        faces = scene.roles[index].faces
        for side in (0, 1):
            if diagnosis := _left_out(scene, index, side, faces[side], faces[1 - side]):
                yield diagnosis
                break


def _left_out(
    scene: SceneReplay, index: int, side: int, bare: Stencil, full: Stencil
) -> Diagnosis | None:
    state = scene.draws[index].state
    lacks_test = tests(full) and _is_unset(bare, full)
    lacks_ops = ops(full) and full.write_mask and not (ops(bare) and bare.write_mask)
    same_ops = all(getattr(bare, slot) == getattr(full, slot) for slot in OP_SLOTS)
    lacks_ref = same_ops and bare.compare == "always" and full.ref and not bare.ref
    if not (lacks_test or lacks_ops or lacks_ref) or _done_elsewhere(scene, index, side):
        return None
    verb = "test" if lacks_test else "write"
    message = (
        f"Only {SIDES[1 - side]} faces are set up to {verb} the stencil, but {SIDES[side]} faces "
        "are drawn too"
    )
    # Faces that count take opposite signs, unless the count is for a plain mask.
    looks_for_one = any(scene.tests[i].ref for i in scene.next_readers([index])[:1])
    mirrored = full if looks_for_one else with_ops(full, opposite)
    states = {index: _with_side(state, side, mirrored)}
    edits = state_edits(scene, states)
    if (
        tests(full)
        and scene.roles[index].is_visible
        and (evidence := scene.effect_on(index, edits))
    ):
        return diagnose_states(scene, CODE, states, evidence, f"{message}.")
    if not (ops(full) and (effect := scene.effect_of_mask_edit([index], edits))):
        return None
    # With no test to tell what was meant, a solid may well be counted from one side.
    if not scene.readers(scene.until_clear(index)) and is_closed(scene.draws[index].mesh):
        return None
    # Writing from one side of a solid is as good as culling the other.
    if _marks_silhouette(scene, index, full) and not (side == 0 and state.depth_write):
        return None
    what, evidence = effect
    message += f", which changes {what}."
    return diagnose_states(scene, CODE, states, evidence, message)


def _is_unset(bare: Stencil, full: Stencil) -> bool:
    """Whether a face's test is an API's default or a zeroed struct, in whole or in one field."""
    if bare.compare in ("always", "never"):
        return not ops(bare)
    return bare in (full.replace(ref=0), full.replace(read_mask=0))


def _marks_silhouette(scene: SceneReplay, index: int, face: Stencil) -> bool:
    return set(ops(face).values()) <= {"replace", "zero"} and is_closed(scene.draws[index].mesh)


def _done_elsewhere(scene: SceneReplay, index: int, side: int) -> bool:
    """Whether a neighbouring writer draws the same shape with ops for this side."""
    mask = scene.mask_of.get(index, [index])
    return any(
        scene.write_bits[other] and ops(scene.draws[other].state.faces[side])
        for other in scene.shaped_like(index, range(mask[0], mask[-1] + 1))
    )


def counted_on_different_outcomes(scene: SceneReplay) -> Iterator[Diagnosis]:
    """Counts of opposite signs cannot cancel if each face counts on another outcome."""
    for index, draw in scene.draws.items():
        role = scene.roles[index]
        if role.directions != {1, -1} or [len(ops(face)) for face in role.faces] != [1, 1]:
            continue
        front, back = role.faces
        ((slot, _),), ((other, op),) = ops(front).items(), ops(back).items()
        if {slot, other} != {"pass_op", "depth_fail_op"}:
            continue
        states = {index: _with_side(draw.state, 1, back.replace(**{slot: op, other: "keep"}))}
        if effect := scene.effect_of_mask_edit([index], state_edits(scene, states)):
            what, evidence = effect
            message = (
                "One face counts where it passes the depth test and the other where it fails, so "
                f"they do not cancel, which changes {what}."
            )
            yield diagnose_states(scene, CODE, states, evidence, message)


def counted_in_one_direction(scene: SceneReplay) -> Iterator[Diagnosis]:
    """Wrapping ops are for counts that cancel, which cannot happen if both faces count one way."""
    for mask in scene.masks:
        counted = set().union(*(scene.roles[i].all_ops for i in mask))
        if counted not in ({"increment-wrap"}, {"decrement-wrap"}):
            continue
        readers = scene.next_readers(mask)
        if not readers or any(scene.tests[i].ref or scene.read_bits[i] == 1 for i in readers):
            continue
        states = {
            i: _with_side(state, 1, with_ops(state.stencil, opposite))
            for i in mask
            if not (state := scene.draws[i].state).color_mask and _has_winding(scene, i)
        }
        if states and (effect := scene.first_effect(state_edits(scene, states), readers)):
            message = (
                f"Front and back faces both run {scene.wording.value(counted.pop())}, so their "
                f"counts add up where they should cancel, and {scene.name(effect.reader)} finds no "
                "zero."
            )
            changes = frozenset((scene.draws[i].state, new) for i, new in states.items())
            yield Diagnosis(CODE, min(states), message, effect.evidence, _for_all(scene, changes))


@per_scene
def _for_all(scene: SceneReplay, changes: frozenset[tuple[State, State]]) -> list[Edit]:
    """Every path that is drawn with an old state needs the new one, holes or not."""
    return state_edits(scene, {i: new for old, new in changes for i in _by_state(scene)[old]})


@per_scene
def _by_state(scene: SceneReplay) -> dict[State, list[int]]:
    draws: dict[State, list[int]] = {}
    for index, draw in scene.draws.items():
        draws.setdefault(draw.state, []).append(index)
    return draws


def _has_winding(scene: SceneReplay, index: int) -> bool:
    """Whether one side's faces lie within the other's, as in a path with a hole or a volume."""
    draw = scene.draws[index]
    if draw.state.cull != "none" or not has_faces(draw) or len(scene.roles[index].faces) != 1:
        return False
    if draw.state.depth_compare == "always" and not draw.state.clip_planes and is_closed(draw.mesh):
        return False  # a solid's silhouette, which cancelling would wipe out
    front, back = scene.covered(index, cull="back"), scene.covered(index, cull="front")
    shared = np.count_nonzero(front & back)
    return bool(shared > 0.5 * min(np.count_nonzero(front), np.count_nonzero(back)))


@functools.lru_cache(maxsize=1024)
def _with_side(state: State, side: int, face: Stencil) -> State:
    faces = list(state.faces)
    faces[side] = face
    return state.replace(stencil=faces[0], stencil_back=None if faces[0] == faces[1] else faces[1])
