"""Volumes whose faces are counted against the depth buffer, as for shadows."""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.geometry import is_flat
from stencillab._check.lab import Lab
from stencillab._check.roles import passing_ties
from stencillab._check.suspect import Suspect, restated, wrong_state
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil


def volume_masks(lab: Lab) -> Iterator[list[int]]:
    """For each mask, the draws whose count or parity hangs on the depth test."""
    for group in lab.groups:
        tested = [
            i
            for i in group
            if lab.draws[i].state.depth_compare.startswith(("less", "greater"))
            and all(face.pass_op != face.depth_fail_op for face in lab.roles[i].faces)
        ]
        counters = [i for i in tested if 0 not in lab.roles[i].directions]
        parities = [
            i
            for i in tested
            if lab.roles[i].all_ops == {"invert"} and lab.draws[i].state.cull == "none"
        ]
        if lab.directions(counters) == {1, -1}:
            yield counters
        elif parities:
            yield parities


def has_depth(lab: Lab, index: int) -> bool:
    """Whether anything has been put in the depth buffer."""
    depth = lab.found_by(index).depth
    return not (depth[0, 0] in (0, 1) and depth.min() == depth.max())


def wrong_depth(lab: Lab) -> Iterator[Suspect]:
    for volumes in volume_masks(lab):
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
        elif not has_depth(lab, first):
            yield from _before_the_scene(lab, first, readers[0])


def _before_the_scene(lab: Lab, first: int, reader: int) -> Iterator[Suspect]:
    """Looks for the draws whose depth the volume should have been counted against."""
    near = lab.meeting(first, range(lab.era(first).start, reader + 1))
    objects = {i: lab.draws[i] for i in near if i in lab.draws and lab.draws[i].state.color_mask}
    early = [i for i, draw in objects.items() if i < first and not is_flat(draw)]
    late = [i for i, draw in objects.items() if i > first and draw.state.depth_write]
    if late:
        depths = [objects[i].replace(state=_depth_only(objects[i].state)) for i in late]
        again = {i: passing_ties(objects[i].state) for i in late}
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
