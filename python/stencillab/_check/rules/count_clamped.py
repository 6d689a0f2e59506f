"""A clamping op stops at 0 or 255, and so loses a count that should cancel later.

With wrapping ops, the order of the increments and decrements does not matter.

```diff
-scene.draw(left, mask("decrement-clamp"))
-scene.draw(right, mask("increment-clamp"))
+scene.draw(left, mask("decrement-wrap"))
+scene.draw(right, mask("increment-wrap"))
 scene.draw(screen, test("not-equal", 0))
```
"""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.counting import signed_counters
from stencillab._check.diagnosis import Diagnosis, diagnose_states, state_edits
from stencillab._check.geometry import same_shape
from stencillab._check.idle_masks import IdleMaskCause
from stencillab._check.replay import SceneReplay
from stencillab._check.states import map_faces, with_ops, with_ops_renamed
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil

CODE = "count-clamped"


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    for mask in scene.masks:
        states = {
            i: with_ops_renamed(scene.draws[i].state, "clamp", "wrap")
            for i in signed_counters(scene, mask) or _count_leaving_range(scene, mask)
            if any(op.endswith("clamp") for op in scene.roles[i].all_ops)
        }
        if not states:
            continue
        if effect := scene.effect_of_mask_edit(mask, state_edits(scene, states)):
            what, evidence = effect
            message = (
                "A clamping op at the end of the range loses its count, so the faces no longer "
                f"cancel, which changes {what}."
            )
            yield diagnose_states(scene, CODE, states, evidence, message)


def _count_leaving_range(scene: SceneReplay, mask: list[int]) -> list[int]:
    """A count that steps off the end of the range and later steps back.

    Such a step may also cut a hole or clean up, but not if it comes first while nothing is marked,
    nor if the very next draw puts the same shape back.
    """
    outwards = {0: -1, 255: 1}.get(scene.clear_values[mask[0]], 0)
    out = [i for i in mask if scene.roles[i].directions == {outwards}]
    back = {i for i in mask if scene.roles[i].directions == {-outwards}}
    if not (outwards and out and back) or scene.writers(scene.since_clear(mask[0])):
        return []
    undone = any(i + 1 in back and same_shape(scene.draws[i], scene.draws[i + 1]) for i in out)
    return mask if out[0] == mask[0] or undone else []


class DecrementsAtZero(IdleMaskCause):
    code = CODE

    def propose(self, face: Stencil) -> tuple[State, str] | None:
        if self.role.all_ops != {"decrement-clamp"} or self.scene.clear_values[self.index] != 0:
            return None
        fixed = map_faces(self.state, lambda each: with_ops(each, lambda _: "decrement-wrap"))
        return fixed, "It decrements, and the count is clamped at 0."
