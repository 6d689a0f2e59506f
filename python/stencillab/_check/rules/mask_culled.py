"""Every triangle of a flat, invisible mask is culled.

A culled triangle runs no op. The mask has no colour, so nothing shows that it is missing.

```diff
-scene.draw(left, mask().replace(cull="front"))
+scene.draw(left, mask())
 scene.draw(screen, test())
```
"""

from __future__ import annotations

from stencillab._check.geometry import is_flat
from stencillab._check.idle_masks import IdleMaskCause
from stencillab._check.roles import has_faces
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil

CODE = "mask-culled"


class AllFacesCulled(IdleMaskCause):
    code = CODE

    def propose(self, face: Stencil) -> tuple[State, str] | None:
        is_flat_mask = self.role.all_ops and not self.role.is_visible and has_faces(self.draw)
        if self.state.cull == "none" or not (is_flat_mask and is_flat(self.draw)):
            return None
        why = f"All its triangles are {self.state.cull} faces, which are culled."
        return self.state.replace(cull="none"), why

    def is_missed_by(self, reader: int) -> bool:
        # Another draw of the same shape may have the other faces.
        return self.scene.has_constant_result(reader) or not any(
            self.scene.write_bits[i]
            for i in self.scene.shaped_like(self.index, self.before(reader))
        )

    def is_ruled_out(self) -> bool:
        return bool(self.scene.covered(self.index).any())
