"""Volumes that the near or the far plane cuts, so that faces are missing from their count."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from stencillab._check.geometry import is_closed, reaches_past
from stencillab._check.lab import Lab
from stencillab._check.roles import map_faces, opposite
from stencillab._check.rules.volumes import has_depth, volume_masks
from stencillab._check.suspect import Suspect, restated, wrong_state
from stencillab._pipeline.stencil import Stencil

_UP, _DOWN = Stencil(pass_op="increment-wrap"), Stencil(pass_op="decrement-wrap")


def clipped_volumes(lab: Lab) -> Iterator[Suspect]:
    for volumes in volume_masks(lab):
        if not has_depth(lab, volumes[0]):
            continue
        # Only the plane at the end of the ray that is counted does harm.
        on_pass = lab.roles[volumes[0]].faces[0].pass_op != "keep"
        counts_low = on_pass == lab.draws[volumes[0]].state.depth_compare.startswith("less")
        plane, is_near = float(not counts_low), counts_low != _is_depth_reversed(lab, volumes[0])
        cut = next((i for i in volumes if _is_cut(lab, i, plane, is_near=is_near)), None)
        if cut is None:
            continue
        if is_near:
            states = {i: map_faces(lab.draws[i].state, _from_behind) for i in volumes}
            advice = ", which counts from the other end; the volume must be closed at both"
        else:
            states = {i: lab.draws[i].state.replace(depth_clamp=True) for i in volumes}
            advice = ", or move the far plane beyond the volume"
        if harm := lab.harm(volumes, restated(lab, states)):
            what, evidence = harm
            message = (
                f"The {'near' if is_near else 'far'} plane cuts the volume of {lab.name(cut)}, so "
                f"faces go uncounted, which changes {what}."
            )
            yield wrong_state(lab, "volume-clipped", states, evidence, message, advice)


def _is_depth_reversed(lab: Lab, index: int) -> bool:
    states = (lab.draws[i].state for i in reversed(range(index)) if i in lab.draws)
    solid = next((each for each in states if each.depth_write), None)
    return solid is not None and solid.depth_compare.startswith("greater")


def _is_cut(lab: Lab, index: int, plane: float, *, is_near: bool) -> bool:
    draw = lab.draws[index]
    state = draw.state
    if state.clip_planes or not reaches_past(draw, plane):
        return False
    # Clamping puts the faces that lie beyond a plane on it.
    lost = {"depth_clamp": True, "depth_compare": "equal"}
    if not state.depth_clamp and lab.covered(index, depth=plane, **lost).any():
        return lab.roles[index].directions != {0} or is_closed(draw.mesh)
    if not is_near:
        return False
    # It cannot bring back those behind the eye; but then rays leave the volume and never enter.
    probe = state.replace(stencil=_UP, stencil_back=_DOWN, cull="none", depth_compare="always")
    balance = lab.count(index, probe.replace(depth_clamp=True)).view(np.int8)
    return bool(balance.any() if is_closed(draw.mesh) else (balance < 0).mean() > 0.5)


def _from_behind(face: Stencil) -> Stencil:
    """What counts the same total from the other end of the ray."""
    return face.replace(pass_op=opposite(face.depth_fail_op), depth_fail_op=opposite(face.pass_op))
