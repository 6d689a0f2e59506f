"""A count that only rises passes 255 and starts again at 0.

A pixel with 256 layers then looks like a pixel with none.

```diff
 for _ in range(256):
-    scene.draw(left, mask("increment-wrap"))
+    scene.draw(left, mask("increment-clamp"))
 scene.draw(screen, test("not-equal", 0))
```
"""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.diagnosis import Diagnosis, state_edits
from stencillab._check.memo import per_scene
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import direction, ops
from stencillab._check.states import map_faces, with_ops

CODE = "count-wrapped"
_WRAPS = {"increment-wrap", "decrement-wrap"}


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    for mask in scene.masks:
        if not all(scene.roles[i].all_ops <= _WRAPS for i in mask):
            continue
        if (scene.write_bits[mask] != 0xFF).any():
            continue  # a narrow count is often a parity
        triangles = sum(len(scene.draws[i].mesh.indices) * scene.draws[i].instances for i in mask)
        most = triangles + int(
            scene.buffers_before(mask[0]).stencil[scene.box(mask[0])].max(initial=0)
        )
        if most < 256 or not _only_rises(scene, scene.between_clears(mask[0])):
            continue
        states = {
            i: map_faces(scene.draws[i].state, lambda f: with_ops(f, lambda _: "increment-clamp"))
            for i in mask
        }
        edits = state_edits(scene, states)
        readers = [i for i in scene.next_readers(mask) if scene.read_bits[i] == 0xFF]
        if effect := scene.first_effect(edits, readers):
            message = f"The count wraps from 255 to 0, which misleads {scene.name(effect.reader)}."
            yield Diagnosis(CODE, mask[0], message, effect.evidence, edits)


@per_scene
def _only_rises(scene: SceneReplay, span: range) -> bool:
    """Whether nothing counts down. A path's back faces would, but it may have none."""
    for index in scene.writers(span):
        if -1 not in scene.roles[index].directions:
            continue
        front = scene.draws[index].state.stencil
        if -1 in map(direction, ops(front).values()) or scene.covered(index, cull="front").any():
            return False
    return True
