"""A mask writes nothing, because its op is set for an outcome that none of its fragments has.

There are three ops: for a failed stencil test, for a failed depth test, and for a pass.
`glStencilOp` takes them in that order.

```diff
-scene.draw(left, mask("keep", fail_op="replace"))
+scene.draw(left, mask("replace"))
 scene.draw(screen, test())
```
"""

from __future__ import annotations

import functools

from stencillab._check.counting import has_depth
from stencillab._check.geometry import same_shape
from stencillab._check.idle_masks import IdleMaskCause, leaves_marks
from stencillab._check.roles import StencilRole
from stencillab._check.states import map_faces
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil

CODE = "ops-swapped"
_NEIGHBOURS_TRIED = 8


class OpNeverRuns(IdleMaskCause):
    code = CODE
    blames_every_draw = True

    def propose(self, face: Stencil) -> tuple[State, str] | None:
        if not self.role.all_ops:
            return None
        if face.compare == "never":
            if face.fail_op != "keep":
                return None
            why = "Its test never passes, so only the stencil-fail op runs, and that is keep."
            return _with_op_swapped(self.state, "fail_op"), why
        if not _marks_on_failure_only(face, self.scene.clear_values[self.index]):
            return None
        slot = "fail_op" if face.depth_fail_op == "keep" else "depth_fail_op"
        test = "stencil" if slot == "fail_op" else "depth"
        why = f"Its op is set for fragments that fail the {test} test, and none does."
        return _with_op_swapped(self.state, slot), why

    def is_missed_by(self, reader: int) -> bool:
        scene, role = self.scene, self.role
        if scene.has_constant_result(reader):
            return True
        if role.test or not role.write_bits:
            return not role.test
        # An op for hidden fragments rightly does nothing while all is in view: in a shadow volume,
        # or in an object that is drawn again where hidden. But not with nothing to hide behind.
        counts = role.directions != {0} and (
            len(role.directions) > 1 or self.has_other_writer(reader)
        )
        readers = scene.next_readers([self.index])
        if counts or any(same_shape(self.draw, scene.draws[i]) for i in readers):
            one_of_two = counts and self.state.cull != "none"
            return not one_of_two and scene.only_depth(self.index) == 1
        return True

    def is_wrong_without_reader(self) -> bool:
        scene, directions = self.scene, self.role.directions
        is_volume = directions != {0} and (len(directions) > 1 or self.state.cull != "none")
        return super().is_wrong_without_reader() or not (
            scene.readers(scene.until_clear(self.index))
            or self.role.test
            or is_volume
            or has_depth(scene, self.index)
        )

    def is_ruled_out(self) -> bool:
        """The same ops leave marks in a draw nearby: one object is hidden, and one is in view."""
        scene, index = self.scene, self.index
        earlier, later = (
            scene.roles_where(span(index), _writes_with, self.role.faces)
            for span in (scene.since_clear, scene.until_clear)
        )
        alike = [*earlier[-_NEIGHBOURS_TRIED:], *later[:_NEIGHBOURS_TRIED]]
        nearest = sorted(alike, key=lambda i: abs(i - index))[:_NEIGHBOURS_TRIED]
        return any(leaves_marks(scene, other) for other in sorted(nearest))


def _writes_with(role: StencilRole, faces: tuple[Stencil, ...]) -> bool:
    return bool(role.write_bits) and role.faces == faces


@functools.lru_cache(maxsize=1024)
def _with_op_swapped(state: State, slot: str) -> State:
    return map_faces(state, lambda face: _swapped(face, slot))


def _swapped(face: Stencil, slot: str) -> Stencil:
    return face.replace(**{slot: face.pass_op, "pass_op": getattr(face, slot)})


def _marks_on_failure_only(face: Stencil, clear_value: int) -> bool:
    wipes = face.pass_op == "zero" and clear_value == 0 and face.depth_fail_op == "replace"
    return face.pass_op == "keep" or wipes
