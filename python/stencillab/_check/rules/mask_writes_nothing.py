"""A mask's ops are all keep, or it writes the value that the buffer was cleared to.

The buffer is the same afterwards, so a test cannot tell the inside of the mask from the outside.

```diff
-scene.draw(left, mask("keep"))
+scene.draw(left, mask("replace"))
 scene.draw(screen, test())
```
"""

from __future__ import annotations

import dataclasses

from stencillab._check.diagnosis import state_edits
from stencillab._check.idle_masks import IdleMaskCause
from stencillab._check.memo import per_scene
from stencillab._check.replay import SceneReplay
from stencillab._check.scene_index import within
from stencillab._check.states import with_faces
from stencillab._edit.edit import Edit
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil

CODE = "mask-writes-nothing"


class _WritesNothing(IdleMaskCause):
    code = CODE

    def is_missed_by(self, reader: int) -> bool:
        # A draw just before another mask may be there to reset the buffer for it.
        precedes_a_mask = bool(self.scene.writers(range(self.index + 1, reader)))
        return not precedes_a_mask and self.scene.has_constant_result(reader)


class AllOpsKeep(_WritesNothing):
    def propose(self, face: Stencil) -> tuple[State, str] | None:
        if self.role.all_ops or self.role.test or (self.role.is_visible and not face.ref):
            return None
        ref = face.ref or self.wanted_ref()
        fixed = with_faces(
            self.state, compare="always", pass_op="replace", ref=ref, write_mask=0xFF
        )
        return fixed, "All its stencil ops are keep."


class WritesClearValue(_WritesNothing):
    def propose(self, face: Stencil) -> tuple[State, str] | None:
        if self.role.all_ops != {"replace"} or face.ref != self.scene.clear_values[self.index]:
            return None
        why = f"It writes its reference, {face.ref}, which the buffer holds already."
        return with_faces(self.state, ref=self.wanted_ref()), why

    def edits_of_partners(self, state: State) -> list[Edit]:
        """A test for the mask's own reference goes on being one. "Not 0" asks for any mark."""
        scene, old = self.scene, self.scene.clear_values[self.index]
        if any(scene.tests[i].ref != old for i in scene.next_readers([self.index])):
            return []  # the mask is for that test, and these ask for the background
        compares = ("equal", "not-equal") if self.role.is_visible else ("equal",)
        frame, later = scene.between_clears(self.index), scene.until_clear(self.index)
        edits = _changing_tests(scene, frame, compares, old, state.stencil.ref)
        own = (dataclasses.replace(e, steps=tuple(within(e.steps, later))) for e in edits)
        return sorted((edit for edit in own if edit.steps), key=lambda edit: edit.steps[0])


@per_scene
def _changing_tests(
    scene: SceneReplay, span: range, compares: tuple[str, ...], old: int, new: int
) -> list[Edit]:
    tests = ((i, scene.tests[i]) for i in scene.readers(span))
    readers = (i for i, test in tests if test.ref == old and test.compare in compares)
    return state_edits(scene, {i: with_faces(scene.draws[i].state, ref=new) for i in readers})
