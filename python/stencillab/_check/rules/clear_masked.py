"""A write mask stops a clear.

In OpenGL, `glStencilMask` and `glDepthMask` apply to clears too. A stencil write mask of 0 is
always reported. One that protects only some bits is reported if the old marks change a test.

```diff
 scene.draw(left, mask())
 scene.draw(screen, test())
-scene.clear(stencil=0, stencil_write_mask=0)
+scene.clear(stencil=0)
 scene.draw(right, mask())
 scene.draw(screen, test())
```
"""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.diagnosis import Diagnosis, change
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import StencilRole

CODE = "clear-masked"


def fully_masked(scene: SceneReplay) -> Iterator[Diagnosis]:
    """Clears that can do nothing at all. One that spares some bits is judged by what it leaves."""
    cleared = False
    for index, clear in scene.clears.items():
        if clear.stencil is not None and clear.stencil_write_mask == 0:
            whole = clear.replace(stencil_write_mask=0xFF)
            left = scene.stencil_before(index) != scene.stencil_after(index, whole)
            if evidence := scene.evidence(index, left if cleared or left.any() else ~left):
                message = "The stencil write mask is 0, so this clear leaves the stencil as it was."
                edits = change(index, stencil_write_mask=0xFF)
                yield Diagnosis(CODE, index, message, evidence, edits)
        elif clear._notes.get("depth_masked"):
            written = scene.buffers_before(index).depth[scene.box(index)] != 1
            if evidence := scene.evidence(index, written):
                message = "Depth writes are off, so this clear leaves the old depths in place."
                yield Diagnosis(CODE, index, message, evidence, change(index, depth=1.0))
        cleared |= clear.stencil is not None and clear.stencil_write_mask != 0


def partly_masked(scene: SceneReplay) -> Iterator[Diagnosis]:
    """A clear that takes some of one user's bits, and leaves the rest to trouble a test."""
    for index, clear in scene.clears.items():
        mask, spared = clear.stencil_write_mask, ~clear.stencil_write_mask & 0xFF
        if clear.stencil is None or not (mask and spared):
            continue
        earlier = scene.since_clear(index)
        if not scene.writers(earlier, spared) or scene.roles_where(earlier, _is_not_split, mask):
            continue
        edits = change(index, stencil_write_mask=0xFF)
        readers = scene.next_readers([index], spared)
        unaware = [
            i for i in readers if scene.read_bits[i] == 0xFF and not scene.tests[i].ref & spared
        ]
        if effect := scene.first_effect(edits, unaware):
            message = (
                f"The write mask 0b{mask:08b} keeps part of the old marks from this clear, and "
                f"they change the test of {scene.name(effect.reader)}."
            )
            yield Diagnosis(CODE, index, message, effect.evidence, edits)


def _is_not_split(role: StencilRole, mask: int) -> bool:
    """Whether it writes bits that a clear spares, but its marks lie on one side of the mask."""
    if not role.write_bits & ~mask:
        return False
    face = role.faces[0]
    value = face.write_mask & (0xFF if face.pass_op == "invert" else face.ref)
    return not (value & mask and value & ~mask)


def failed_clean_up(scene: SceneReplay, index: int, reader: int, result: str) -> Diagnosis | None:
    clear = scene.clears.get(index)
    if clear is None or clear.stencil is None or clear.stencil_write_mask == 0xFF:
        return None
    edits = change(index, stencil_write_mask=0xFF)
    if not (evidence := scene.effect_on(reader, edits)):
        return None
    why = f"The write mask 0b{clear.stencil_write_mask:08b} keeps some bits from this clear"
    return Diagnosis(CODE, index, f"{why}, so {result}.", evidence, edits)
