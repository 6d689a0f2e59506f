"""A test looks for a mask that was drawn in another framebuffer.

Each framebuffer has only the stencil buffer that is attached to it. Binding another leaves the
marks behind, and a blit of colour or depth does not bring them along.

```diff
 gl = sl.gl.Context(64, 64)
 offscreen, marks = gl.createFramebuffer(), gl.createRenderbuffer()
 gl.bindFramebuffer(gl.FRAMEBUFFER, offscreen)
 gl.bindRenderbuffer(gl.RENDERBUFFER, marks)
 gl.renderbufferStorage(gl.RENDERBUFFER, gl.DEPTH24_STENCIL8, 64, 64)
 gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.DEPTH_STENCIL_ATTACHMENT, gl.RENDERBUFFER, marks)
 gl.enable(gl.STENCIL_TEST)
 gl.stencilFunc(gl.ALWAYS, 1, 0xFF)
 gl.stencilOp(gl.KEEP, gl.KEEP, gl.REPLACE)
 gl.draw(left)
 gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, None)
-gl.blitFramebuffer(0, 0, 64, 64, 0, 0, 64, 64, gl.DEPTH_BUFFER_BIT, gl.NEAREST)
+gl.blitFramebuffer(0, 0, 64, 64, 0, 0, 64, 64, gl.STENCIL_BUFFER_BIT, gl.NEAREST)
 gl.stencilFunc(gl.EQUAL, 1, 0xFF)
 gl.draw(screen)
 scene = gl.scene
```
"""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.diagnosis import Diagnosis
from stencillab._check.replay import SceneReplay

CODE = "stencil-left-behind"


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    for index, test in scene.tests.items():
        notes = scene.draws[index]._notes
        if not (other := notes.get("mask_drawn_in")) or not scene.has_constant_result(index):
            continue
        passes = bool(test.test(scene.clear_values[index]))
        if passes and scene.write_bits[index]:
            continue  # a mask of its own, which keeps from marking a pixel twice
        if not (evidence := scene.coverage(index)):
            continue
        where = "a stencil buffer of its own" if notes.get("mask_was_kept") else "no stencil buffer"
        message = (
            f"The test {scene.wording.test(test)} always {'passes' if passes else 'fails'} here. "
            f"The last mask was drawn in {other}, which has {where}."
        )
        advice = "Draw the mask in this framebuffer."
        if notes.get("mask_was_kept"):
            blit = scene.wording.spelt("`glBlitFramebuffer` and `GL_STENCIL_BUFFER_BIT`")
            advice = (
                f"Copy its stencil here with {blit}, or attach one depth-stencil renderbuffer to "
                "both framebuffer objects."
            )
        yield Diagnosis(CODE, index, message, evidence, (), advice)
