"""A scissor box stops part of a clear, and the old marks outside it change a test.

In OpenGL, the scissor applies to clears too.

```diff
 scene.draw(left, mask())
 scene.draw(screen, test())
-scene.clear(stencil=0, scissor=(0, 0, 16, 16))
+scene.clear(stencil=0)
 scene.draw(right, mask())
 scene.draw(screen, test())
```
"""

from __future__ import annotations

from stencillab._check.diagnosis import Diagnosis, change
from stencillab._check.replay import SceneReplay

CODE = "clear-scissored"


def failed_clean_up(scene: SceneReplay, index: int, reader: int, result: str) -> Diagnosis | None:
    clear = scene.clears.get(index)
    if clear is None or clear.stencil is None or clear.stencil_write_mask != 0xFF:
        return None
    if clear._notes.get("copied"):
        return None  # the scissor is the box of a blit, or of drawn pixels
    edits = change(index, scissor=None)
    if not (evidence := scene.effect_on(reader, edits)):
        return None
    message = f"The scissor box keeps part of the buffer from this clear, so {result}."
    return Diagnosis(CODE, index, message, evidence, edits)
