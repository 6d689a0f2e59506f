"""A volume is counted before the scene's depth is drawn, with no depth test, or writing depth.

The count finds the surfaces that lie inside the volume. So their depth must be in the buffer
first, and the volume must test that depth without changing it.

```diff
 scene.draw(screen, solid, transform=at_depth(0.5))
-scene.draw(volume, count.replace(depth_compare="always"))
+scene.draw(volume, count)
 scene.draw(screen, test("not-equal", 0))
```
"""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.counting import has_depth, volume_masks
from stencillab._check.diagnosis import Diagnosis, diagnose_states, state_edits
from stencillab._check.geometry import is_closed, is_flat
from stencillab._check.idle_masks import IdleMaskCause
from stencillab._check.replay import SceneReplay
from stencillab._check.states import passing_ties
from stencillab._edit.edit import Edit
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil

CODE = "volume-depth"


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    for volumes in volume_masks(scene):
        first = volumes[0]
        if not (readers := scene.next_readers(volumes)):
            continue
        writing = [i for i in volumes if scene.draws[i].state.depth_write]
        states = {i: scene.draws[i].state.replace(depth_write=False) for i in writing}
        if states and (effect := scene.first_effect(state_edits(scene, states), readers)):
            message = (
                "It writes depth while it counts, so its faces hide each other or the scene, and "
                f"{scene.name(effect.reader)} draws in the wrong places."
            )
            yield diagnose_states(scene, CODE, states, effect.evidence, message)
        elif not has_depth(scene, first):
            yield from _before_the_scene(scene, first, readers[0])


def _before_the_scene(scene: SceneReplay, first: int, reader: int) -> Iterator[Diagnosis]:
    """Looks for the draws whose depth the volume should have been counted against."""
    found = scene.buffers_before(first).stencil[scene.box(reader)].copy()
    if (scene.stencil_before(reader, start=first) != found).any():
        return  # the faces do not cancel, so it is a cut solid, counted to cap it
    objects, box = scene.draws, [scene.boxes[first]]
    early = list(scene.overlapping(box, scene.steps_where(scene.since_clear(first), _shows_in_3d)))
    between = range(first + 1, reader + 1)
    late = list(scene.overlapping(box, scene.steps_where(between, _shows_with_depth)))
    if late:
        again = {i: passing_ties(objects[i].state) for i in late}
        depth_only = {**Stencil()._fields(), "color_mask": ""}
        edits = [Edit("draw-again", tuple(late), depth_only, first), *state_edits(scene, again)]
    elif early:
        compare = scene.draws[first].state.depth_compare
        solid = {
            i: objects[i].state.replace(depth_compare=compare, depth_write=True) for i in early
        }
        edits = state_edits(scene, solid)
    else:
        return
    start = first if late else early[0]
    differs = scene.stencil_before(reader, start=start) != scene.stencil_before(
        reader, edits, start
    )
    if not (evidence := scene.evidence(reader, differs & scene.covered(reader))):
        return
    message = f"The volume of {scene.name(first)} is counted against an empty depth buffer"
    if late:
        message += f": {scene.name(late[0])} writes its depth only afterwards."
        yield Diagnosis(CODE, first, message, evidence, edits)
    else:
        yield diagnose_states(scene, CODE, solid, evidence, f"{message}: this draw writes none.")


def _shows_in_3d(scene: SceneReplay, index: int) -> bool:
    draw = scene.draws.get(index)
    return draw is not None and bool(draw.state.color_mask) and not is_flat(draw)


def _shows_with_depth(scene: SceneReplay, index: int) -> bool:
    draw = scene.draws.get(index)
    return draw is not None and bool(draw.state.color_mask) and draw.state.depth_write


class NoDepthTest(IdleMaskCause):
    code = CODE

    def propose(self, face: Stencil) -> tuple[State, str] | None:
        state = self.state
        if state.depth_compare != "always" or self.role.directions != {1, -1} or state.clip_planes:
            return None
        why = "It counts the faces of a volume with no depth test, so the count is 0 everywhere."
        return state.replace(depth_compare="less"), why

    def is_missed_by(self, reader: int) -> bool:
        return self.scene.has_constant_result(reader) or is_closed(self.draw.mesh)
