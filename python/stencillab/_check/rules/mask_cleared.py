"""A clear comes between a mask and a test that needs it.

The test then has nothing to find. In WebGPU, a pass with the load op "clear" does this.

```diff
 scene.draw(left, mask())
-scene.clear(color="black", stencil=0)
+scene.clear(color="black")
 scene.draw(screen, test())
```
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from stencillab._check.diagnosis import Diagnosis
from stencillab._check.provenance import Loss
from stencillab._check.replay import SceneReplay
from stencillab._edit.edit import Edit

CODE = "mask-cleared"


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    blamed: set[int] = set()
    for loss in _losses_to_clears(scene):
        index, reader = loss.destroyer, loss.reader
        if index in blamed or not _is_too_early(scene, loss):
            continue
        edits = [_sparing(scene, loss)]
        if evidence := scene.effect_on(reader, edits):
            blamed.add(index)
            message = (
                f"It clears the marks of {scene.name(loss.writer)}, and the test of "
                f"{scene.name(reader)} then looks for them in vain."
            )
            advice = "Or clear before the mask is drawn."
            yield Diagnosis(CODE, index, message, evidence, edits, advice)


def _losses_to_clears(scene: SceneReplay) -> Iterator[Loss]:
    """Those of the tests that find no marks at all."""
    clears = np.zeros(len(scene.steps), np.bool_)
    clears[list(scene.clears)] = True
    for reader, writers in scene.provenance.mark_writers.items():
        if not len(writers):
            yield from scene.provenance.losses(reader, clears)


def _is_too_early(scene: SceneReplay, loss: Loss) -> bool:
    """Clearing marks is right once they have had their use, or if new ones take their place."""
    index, reader = loss.destroyer, loss.reader
    if loss.writer not in scene.draws:
        return False
    if scene.writers(range(index, reader), loss.bits if loss.needs_both else 0xFF):
        return False
    if not scene.readers(range(loss.writer, index), loss.bits):
        return True
    # The marks have had one use. A test that is left in force lets draws through; one that can
    # pass nowhere still needs them, unless it is one of a series, or a new frame has begun.
    return (
        scene.clears[index].color is None
        and not scene.roles[reader].accepts[scene.possible_values[reader]].any()
        and all(i == reader for i in scene.varying_readers(scene.span_of_same_marks(reader)))
    )


def _sparing(scene: SceneReplay, loss: Loss) -> Edit:
    """Keeps the lost bits from each clear before the test."""
    clears = tuple(
        i
        for i in scene.clears_within(range(loss.destroyer, loss.reader))
        if scene.clears[i].stencil is not None and scene.clears[i].stencil_write_mask & loss.bits
    )
    others = scene.clears[loss.destroyer].stencil_write_mask & ~loss.bits
    if loss.needs_both and others and scene.wording.has_masked_clears:
        return Edit("change", clears, {"stencil_write_mask": others})
    return Edit("change", clears, {"stencil": None})
