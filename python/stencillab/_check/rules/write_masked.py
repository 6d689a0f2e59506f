"""A write mask stops a draw from writing its marks, or from removing old ones.

An op can change only the bits that are set in the write mask.

```diff
-scene.draw(left, mask(write_mask=0))
+scene.draw(left, mask(write_mask=0xFF))
 scene.draw(screen, test())
```
"""

from __future__ import annotations

from stencillab._check.diagnosis import Diagnosis, diagnose_states, state_edits
from stencillab._check.idle_masks import IdleMaskCause
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import StencilRole
from stencillab._check.states import with_faces
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil

CODE = "write-masked"


class OpMasked(IdleMaskCause):
    code = CODE

    def propose(self, face: Stencil) -> tuple[State, str] | None:
        if not self.role.all_ops or face.write_mask == 0xFF:
            return None
        why = f"The write mask 0b{face.write_mask:08b} keeps every bit that its op would change."
        return with_faces(self.state, write_mask=0xFF), why

    def is_missed_by(self, reader: int) -> bool:
        # A clean-up is missed too, unless its op is only left over from the mask.
        return self.scene.has_constant_result(reader) or (
            self.role.all_ops == {"zero"}
            and not self.role.write_bits
            and not self.scene.roles_where(self.before(reader), _zeroes)
        )


def _zeroes(role: StencilRole) -> bool:
    return bool(role.write_bits) and "zero" in role.all_ops


def failed_clean_up(scene: SceneReplay, index: int, reader: int, result: str) -> Diagnosis | None:
    if not scene.is_clean_up(index) or (bits := scene.roles[index].faces[0].write_mask) == 0xFF:
        return None
    states = {index: with_faces(scene.draws[index].state, write_mask=0xFF)}
    if not (evidence := scene.effect_on(reader, state_edits(scene, states))):
        return None
    message = f"The write mask 0b{bits:08b} defeats this clean-up, so {result}."
    return diagnose_states(scene, CODE, states, evidence, message)
