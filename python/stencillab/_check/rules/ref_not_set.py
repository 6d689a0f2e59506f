"""A new pass tests for the default reference, 0, and nothing uses the mask drawn before it.

In WebGPU, the reference goes back to 0 at the start of every pass. If you mean 0, set it.
A scene made with `Scene.draw` has no passes, so there a clear counts as the start of one.

```diff
 with stencil_pass("clear", "store") as render:
     render.set_pipeline(mask_pipeline)
     render.set_stencil_reference(1)
     render.draw(left)
 with stencil_pass("load", "store") as render:
     render.set_pipeline(test_pipeline)
+    render.set_stencil_reference(1)
     render.draw(screen)
 scene = device.scene
```
"""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.diagnosis import Diagnosis, change
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import StencilRole

CODE = "ref-not-set"


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    """A default of 0 is often meant, so this wants a mask of one value whose marks go unused."""
    for index, test in scene.tests.items():
        mask = scene.writers(scene.since_clear(index))[-1:]
        if (
            test.compare != "equal"
            or test.ref
            or not mask
            or not _may_be_unset(scene, mask[0], index)
        ):
            continue
        ref = scene.roles[mask[0]].faces[0].ref
        if scene.roles[mask[0]].all_ops != {"replace"} or not ref:
            continue
        if scene.roles_where(scene.until_clear(mask[0]), _reads_and_accepts, ref):
            continue
        edits = change(index, ref=ref)
        if evidence := scene.effect_on(index, edits):
            message = (
                "Its reference is 0, which is what WebGPU and Metal go back to in each pass. So "
                f"the draw shows outside the mask of {scene.name(mask[0])}, which wrote {ref}."
            )
            yield Diagnosis(CODE, index, message, evidence, edits, "If 0 is meant, ignore this.")


def _reads_and_accepts(role: StencilRole, value: int) -> bool:
    return bool(role.read_bits and role.accepts[value])


def _may_be_unset(scene: SceneReplay, mask: int, reader: int) -> bool:
    """A front end notes whether it was. In a plain scene, a clear is the sign of a new pass."""
    if scene.original._api != "stencillab":
        return bool(scene.draws[reader]._notes.get("ref_unset"))
    is_invisible = not scene.draws[mask].state.color_mask
    return is_invisible and bool(scene.clears_within(range(mask, reader)))
