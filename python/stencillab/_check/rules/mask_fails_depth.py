"""A mask writes nothing, because it lies at exactly the stored depth.

The depth test "less" fails when the two depths are equal, so the pass op never runs.

```diff
 scene.draw(left, solid, transform=at_depth(0.5))
-scene.draw(left, mask().replace(depth_compare="less"), transform=at_depth(0.5))
+scene.draw(left, mask().replace(depth_compare="less-equal"), transform=at_depth(0.5))
 scene.draw(screen, test())
```
"""

from __future__ import annotations

from stencillab._check.idle_masks import IdleMaskCause
from stencillab._check.states import passing_ties
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil

CODE = "mask-fails-depth"


class FailsAtEqualDepth(IdleMaskCause):
    code = CODE

    def propose(self, face: Stencil) -> tuple[State, str] | None:
        fixed = passing_ties(self.state)
        if face.pass_op == "keep" or self.role.test or fixed == self.state:
            return None
        return fixed, "It lies at the very depth that is stored, so it fails the depth test."

    def is_missed_by(self, reader: int) -> bool:
        is_the_only_mask = self.role.directions != {1, -1} and not self.has_other_writer(reader)
        return self.scene.has_constant_result(reader) or is_the_only_mask
