"""Volumes whose faces are counted against the depth buffer, as for shadows."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from stencillab._check.geometry import is_closed, is_flat
from stencillab._check.lab import Flags, Lab
from stencillab._check.roles import map_faces
from stencillab._check.rules.counting import signed_counters
from stencillab._check.rules.faces import opposite
from stencillab._check.suspect import Suspect, restated, wrong_state
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil

_UP, _DOWN = Stencil(pass_op="increment-wrap"), Stencil(pass_op="decrement-wrap")


def _volumes(lab: Lab) -> Iterator[list[int]]:
    """For each mask, the draws whose count or parity hangs on the depth test."""
    for group in lab.groups:
        parities = [
            i
            for i in group
            if lab.roles[i].all_ops == {"invert"} and lab.draws[i].state.cull == "none"
        ]
        volumes = [
            i
            for i in signed_counters(lab, group) or parities
            if lab.draws[i].state.depth_compare.startswith(("less", "greater"))
            and all(face.pass_op != face.depth_fail_op for face in lab.roles[i].faces)
        ]
        if volumes:
            yield volumes


def _has_depth(lab: Lab, index: int) -> bool:
    """Whether anything has been put in the depth buffer."""
    depth = lab.found_by(index).depth
    return not (depth[0, 0] in (0, 1) and depth.min() == depth.max())


def wrong_depth(lab: Lab) -> Iterator[Suspect]:
    for volumes in _volumes(lab):
        first = volumes[0]
        if not (readers := lab.next_readers(volumes)):
            continue
        writing = [i for i in volumes if lab.draws[i].state.depth_write]
        states = {i: lab.draws[i].state.replace(depth_write=False) for i in writing}
        if states and (effect := lab.effect(restated(lab, states), readers)):
            message = (
                "It writes depth while it counts, so its faces hide each other or the scene, and "
                f"{lab.name(effect.reader)} draws in the wrong places."
            )
            yield wrong_state(lab, "volume-depth", states, effect.evidence, message)
        elif not _has_depth(lab, first):
            yield from _before_the_scene(lab, first, readers[0])


def _before_the_scene(lab: Lab, first: int, reader: int) -> Iterator[Suspect]:
    """Looks for the draws whose depth the volume should have been counted against."""
    near = lab.meeting(first, range(lab.era(first).start, reader + 1))
    objects = {i: lab.draws[i] for i in near if i in lab.draws and lab.draws[i].state.color_mask}
    early = [i for i, draw in objects.items() if i < first and not is_flat(draw)]
    late = [i for i, draw in objects.items() if i > first and draw.state.depth_write]
    if late:
        depths = [objects[i].replace(state=_depth_only(objects[i].state)) for i in late]
        again = {i: _finding_itself(objects[i].state) for i in late}
        changes = {**restated(lab, again), first: [*depths, lab.steps[first]]}
    elif early:
        compare = lab.draws[first].state.depth_compare
        solid = {
            i: objects[i].state.replace(depth_compare=compare, depth_write=True) for i in early
        }
        changes = dict(restated(lab, solid))
    else:
        return
    start = min(changes)
    differs = lab.stored(reader, {start: [lab.steps[start]]}) != lab.stored(reader, changes)
    if not (evidence := lab.evidence(reader, differs & lab.covered(reader))):
        return
    message = f"The volume of {lab.name(first)} is counted against an empty depth buffer"
    if late:
        message += f": {lab.name(late[0])} writes its depth only afterwards."
        mend = f"Draw the depth of {lab.name(late[0])} before the volume."
        yield Suspect("volume-depth", first, message, mend, evidence, changes)
    else:
        yield wrong_state(
            lab, "volume-depth", solid, evidence, f"{message}: this draw writes none."
        )


def _depth_only(state: State) -> State:
    return state.replace(stencil=Stencil(), stencil_back=None, color_mask="")


def _finding_itself(state: State) -> State:
    """The state with a depth test that passes where the draw's own depth is stored."""
    strict = state.depth_compare in ("less", "greater")
    return state.replace(depth_compare=f"{state.depth_compare}-equal") if strict else state


def clipped(lab: Lab) -> Iterator[Suspect]:
    for volumes in _volumes(lab):
        readers = lab.next_readers(volumes)
        if not readers or not _has_depth(lab, volumes[0]):
            continue
        for index in volumes:
            if suspect := _clipped(lab, index, volumes, readers):
                yield suspect
                break


def _is_reversed_depth(lab: Lab, index: int) -> bool:
    solids = (lab.draws[i].state for i in reversed(range(index)) if i in lab.draws)
    state = next((each for each in solids if each.depth_write), None)
    return state is not None and state.depth_compare.startswith("greater")


def _clipped(lab: Lab, index: int, volumes: list[int], readers: list[int]) -> Suspect | None:
    draw = lab.draws[index]
    state = draw.state
    on_pass = lab.roles[index].faces[0].pass_op != "keep"
    counts_low = on_pass == state.depth_compare.startswith("less")
    is_near = counts_low != _is_reversed_depth(lab, index)
    if state.clip_planes or (state.depth_clamp and not is_near):
        return None
    plane = 0.0 if counts_low else 1.0

    # Clamping brings back the faces beyond the planes. The plane is inside the volume where the
    # faces beyond it, as seen from the eye, do not cancel.
    probe = state.replace(
        stencil=_UP, stencil_back=_DOWN, cull="none", color_mask="", depth_write=False
    ).replace(depth_clamp=True, depth_compare="not-equal" if is_near else "equal")
    if state.depth_clamp:
        probe = probe.replace(depth_compare="always")
    inside: Flags = lab.count(index, probe, plane) != 0
    if not inside.any():
        return None
    # The faces of an open mesh do not cancel anyway, so there the plane must be seen to cut it.
    if not is_closed(draw.mesh):
        cut = lab.covered(index, cull="none", depth_clamp=True, depth_compare="equal", depth=plane)
        is_volume = np.any(lab.covered(index, cull="back") & lab.covered(index, cull="front"))
        if not (
            is_near
            and lab.roles[index].directions != {0}
            and (inside.all() or (is_volume and cut.any()))
        ):
            return None
    if is_near:
        states = {i: map_faces(lab.draws[i].state, _from_behind) for i in volumes}
        advice = ", which counts the faces behind the scene; the volume must be closed at both ends"
    else:
        states = {i: lab.draws[i].state.replace(depth_clamp=True) for i in volumes}
        advice = ", or move the far plane beyond the volume"
    if not (effect := lab.effect(restated(lab, states), readers)):
        return None
    message = (
        f"The {'near' if is_near else 'far'} plane cuts {lab.name(index)}, so faces that should be "
        f"counted are missing, and {lab.name(effect.reader)} draws in the wrong places."
    )
    return wrong_state(lab, "volume-clipped", states, effect.evidence, message, advice)


def _from_behind(face: Stencil) -> Stencil:
    """What counts the same total from the other end of the ray."""
    return face.replace(pass_op=opposite(face.depth_fail_op), depth_fail_op=opposite(face.pass_op))
