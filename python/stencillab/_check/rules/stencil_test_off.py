"""OpenGL stencil state is set, but the stencil test is never switched on for it.

The switch controls writing as well as testing. State left over after `glDisable` is not reported.

```diff
 gl = sl.gl.Context(64, 64)
 gl.clear(gl.STENCIL_BUFFER_BIT)
+gl.enable(gl.STENCIL_TEST)
 gl.stencilFunc(gl.ALWAYS, 1, 0xFF)
 gl.stencilOp(gl.KEEP, gl.KEEP, gl.REPLACE)
 gl.draw(left)
 scene = gl.scene
```
"""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.diagnosis import Diagnosis
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import role_of
from stencillab._edit.apply import enabled
from stencillab._edit.edit import Edit
from stencillab._render.steps import Draw

CODE = "stencil-test-off"


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    """State left over from a finished technique is no mistake; state that is never used is."""
    switched_on = {i: on for i, draw in scene.draws.items() if (on := enabled(draw))}
    never_on = not (scene.tests or scene.write_bits.any())
    used = {(face.compare, face.ref, face.read_mask) for face in scene.tests.values()}
    for index, draw in switched_on.items():
        role, edits = role_of(draw), [Edit("enable-test", (index,))]
        evidence = None
        if never_on and (role.test or role.write_bits):
            if evidence := scene.coverage(index):
                edits = [Edit("enable-test", _meant_for(switched_on))]
        elif role.write_bits and not role.is_visible:
            evidence = scene.coverage(index)
        elif role.test and (role.test.compare, role.test.ref, role.test.read_mask) not in used:
            evidence = scene.effect_on(index, edits)
        elif role.write_bits and not role.test:
            constant = filter(scene.has_constant_result, scene.next_readers([index]))
            evidence = effect.evidence if (effect := scene.first_effect(edits, constant)) else None
        if evidence:
            message = "Stencil state is set, but the test is off, so nothing is tested or written."
            yield Diagnosis(CODE, index, message, evidence, edits)
            if never_on:
                return


def _meant_for(switched_on: dict[int, Draw]) -> tuple[int, ...]:
    """Those of the draws that the state was set for. After a cap, the solid itself is not."""
    counted = {draw.mesh for draw in switched_on.values() if role_of(draw).directions - {0}}
    return tuple(
        index
        for index, draw in switched_on.items()
        if not (draw.state.clip_planes and role_of(draw).test and draw.mesh in counted)
    )
