"""The near or the far plane cuts a volume whose faces are counted.

Faces that are cut away are not counted. Counting depth passes goes wrong at the near plane: count
depth failures instead. Counting depth failures goes wrong at the far plane: clamp the depth.

```diff
 scene.draw(screen, solid, transform=at_depth(0.5))
-scene.draw(volume, count, transform=at_depth(0.25))  # its back is at depth 1.05
+scene.draw(volume, count.replace(depth_clamp=True), transform=at_depth(0.25))
 scene.draw(screen, test("not-equal", 0))
```
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from stencillab._check.counting import counts_on_pass, from_other_end, has_depth, volume_masks
from stencillab._check.diagnosis import Diagnosis, state_edits
from stencillab._check.geometry import are_closed_together, is_closed, reaches_past
from stencillab._check.replay import SceneReplay
from stencillab._pipeline.stencil import Stencil

CODE = "volume-clipped"
_UP, _DOWN = Stencil(pass_op="increment-wrap"), Stencil(pass_op="decrement-wrap")


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    for volumes in volume_masks(scene):
        if not has_depth(scene, volumes[0]):
            continue
        # Only the plane at the end of the ray that is counted does harm.
        on_pass = counts_on_pass(scene, volumes[0])
        counts_low = on_pass == scene.draws[volumes[0]].state.depth_compare.startswith("less")
        plane, is_near = float(not counts_low), counts_low != _is_depth_reversed(scene, volumes[0])
        cut = next((i for i in volumes if _is_cut(scene, i, plane, is_near=is_near)), None)
        if cut is None:
            continue
        if is_near:
            states = {i: from_other_end(scene.draws[i].state) for i in volumes}
            advice = "That counts from the other end of the ray."
        else:
            states = {i: scene.draws[i].state.replace(depth_clamp=True) for i in volumes}
            advice = "Or move the far plane beyond the volume."
        edits = state_edits(scene, states)
        if effect := scene.effect_of_mask_edit(volumes, edits):
            what, evidence = effect
            message = (
                f"The {'near' if is_near else 'far'} plane cuts the volume of {scene.name(cut)}, "
                f"so faces go uncounted, which changes {what}."
            )
            if is_near and not are_closed_together([scene.draws[i] for i in volumes]):
                edits, advice = [], "Close the volume at both ends, and count depth failures."
            yield Diagnosis(CODE, volumes[0], message, evidence, edits, advice)


def _is_depth_reversed(scene: SceneReplay, index: int) -> bool:
    solids = scene.steps_where(range(index), _is_solid)
    return bool(solids) and scene.draws[solids[-1]].state.depth_compare.startswith("greater")


def _is_solid(scene: SceneReplay, index: int) -> bool:
    return index in scene.draws and scene.changes_depth[index]


def _is_cut(scene: SceneReplay, index: int, plane: float, *, is_near: bool) -> bool:
    draw = scene.draws[index]
    state = draw.state
    if state.clip_planes or not reaches_past(draw, plane):
        return False
    # Clamping puts the faces that lie beyond a plane on it.
    lost = {"depth_clamp": True, "depth_compare": "equal"}
    depth = state.depth_range[int(plane)]
    if not state.depth_clamp and scene.covered(index, depth=depth, **lost).any():
        return scene.roles[index].directions != {0} or is_closed(draw.mesh)
    if not is_near:
        return False
    # It cannot bring back those behind the eye; but then rays leave the volume and never enter.
    probe = state.replace(stencil=_UP, stencil_back=_DOWN, cull="none", depth_compare="always")
    balance = scene.stencil_from_zero(index, probe.replace(depth_clamp=True)).view(np.int8)
    return bool(balance.any() if is_closed(draw.mesh) else (balance < 0).mean() > 0.5)
