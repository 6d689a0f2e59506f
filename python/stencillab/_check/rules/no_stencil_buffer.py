"""A draw tests or writes the stencil, but there is no stencil buffer.

Without a buffer, every stencil test passes and no op writes. Most windows have none unless you ask,
and a framebuffer object has none unless you attach one. A picture that is blitted from such a
framebuffer is reported too.

```diff
-scene = sl.Scene(64, 64, stencil=False)
+scene = sl.Scene(64, 64)
 scene.clear()
 scene.draw(left, mask())
 scene.draw(screen, test())
```
"""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.diagnosis import Diagnosis
from stencillab._check.replay import Evidence, SceneReplay
from stencillab._edit.edit import Edit
from stencillab._wording import listed

CODE = "no-stencil-buffer"
_ATTACH = "Attach a `GL_DEPTH24_STENCIL8` renderbuffer to it, at `GL_DEPTH_STENCIL_ATTACHMENT`."


def in_copied_picture(scene: SceneReplay) -> Iterator[Diagnosis]:
    for index, clear in scene.clears.items():
        if source := clear._notes.get("drawn_without_stencil_in"):
            message = (
                f"This picture was drawn with a stencil test in {source}, which has no stencil "
                "buffer. So the test always passed there."
            )
            advice = scene.wording.spelt(_ATTACH)
            yield Diagnosis(CODE, index, message, Evidence(0, None), (), advice)


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    yield from in_copied_picture(scene)
    users = [
        i
        for i in scene.draws
        if scene.write_bits[i] or any(face.compare != "always" for face in scene.roles[i].faces)
    ]
    if not users:
        return
    # The replay has a stencil buffer, so it shows what one would have rejected.
    index, evidence = users[0], scene.coverage(users[0])
    for reader in scene.tests:
        rejected = (
            scene.covered(reader) & ~scene.roles[reader].accepts[scene.stencil_before(reader)]
        )
        if rejected.any():
            index, evidence = reader, scene.evidence(reader, rejected)
            break
    message = (
        "There is no stencil buffer, so every stencil test passes and no op writes. "
        f"The stencil state of {listed('step', users)} does nothing."
    )
    if other := scene.draws[index]._notes.get("mask_drawn_in"):
        message += f" The last mask was drawn in {other}, and stayed there."
    yield Diagnosis(
        CODE, index, message, evidence, [Edit("add-buffer")], scene.wording.about_buffers
    )
