"""A mask writes depth, and its content then fails the depth test everywhere.

Switching colour off does not switch depth off. This is reported for an invisible mask, for a
mirror, and for a mask at the same depth as its content.

```diff
-scene.draw(left, mask().replace(depth_write=True), transform=at_depth(0.2))
+scene.draw(left, mask(), transform=at_depth(0.2))
 scene.draw(screen, test().replace(depth_compare="less"), transform=at_depth(0.5))
```
"""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.diagnosis import Diagnosis, diagnose_states, state_edits
from stencillab._check.geometry import is_reflection
from stencillab._check.replay import SceneReplay
from stencillab._check.states import depth_reset, passing_ties, without_depth_write
from stencillab._edit.edit import Edit

CODE = "mask-hides-content"


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    for mask in scene.masks:
        solid = [i for i in mask if scene.draws[i].state.depth_write]
        for reader in scene.next_readers(mask)[:1] if solid else ():
            content = scene.draws[reader]
            inside = not scene.roles[reader].accepts[scene.clear_values[reader]]
            ordinary = content.state.depth_compare.startswith(("less", "greater"))
            if not (inside and ordinary) or scene.passed(reader, start=solid[0]).any():
                continue
            # What is behind a visible object is rightly hidden, unless it is a reflection in it.
            states = {
                i: without_depth_write(draw).state
                for i in solid
                if not (draw := scene.draws[i]).state.color_mask or is_reflection(content, draw)
            }
            if states and (evidence := scene.effect_on(reader, state_edits(scene, states))):
                message = (
                    f"This mask writes depth, so {scene.name(reader)} fails the depth test "
                    "wherever it passes the stencil test."
                )
                advice = "Or clear depth after the mask."
                yield diagnose_states(scene, CODE, states, evidence, message, advice)
                continue
            ties = {reader: passing_ties(content.state)}
            if evidence := scene.effect_on(reader, state_edits(scene, ties)):
                message = (
                    f"It lies at the very depth that {scene.name(solid[0])} wrote, so it fails the "
                    "depth test wherever it passes the stencil test."
                )
                yield diagnose_states(scene, CODE, ties, evidence, message)
            elif states:
                yield from _hidden_by_more(scene, sorted(states), reader)


def _hidden_by_more(scene: SceneReplay, mask: list[int], reader: int) -> Iterator[Diagnosis]:
    """A mirror or a portal on a wall: the wall's depth is in the way too."""
    far = float(scene.draws[reader].state.depth_compare.startswith("less"))
    changes = depth_reset(scene.tests[reader], far)
    edits = [Edit("draw-again", tuple(mask), changes, before=reader)]
    if evidence := scene.effect_on(reader, edits):
        message = (
            f"The depth of this mask, and of what lies behind it, hides {scene.name(reader)} "
            "wherever it passes the stencil test."
        )
        yield Diagnosis(CODE, mask[0], message, evidence, edits, "Or clear depth after the mask.")
