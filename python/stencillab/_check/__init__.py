"""Finds stencil mistakes in a scene."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from stencillab import _arguments as check
from stencillab._check.finding import Finding
from stencillab._render.scene import Scene
from stencillab._render.steps import Draw

__all__ = ["CODES", "Finding", "check_scene"]

CODES = ("no-stencil-buffer",)


def check_scene(scene: Scene, ignore: str | Iterable[str] = ()) -> list[Finding]:
    ignored = [
        check.choice("ignore", c, CODES) for c in ([ignore] if isinstance(ignore, str) else ignore)
    ]
    if scene.has_stencil or ignored:
        return []
    for each in scene.trace():
        if isinstance(each.step, Draw) and each.step.state.stencil.compare != "always":
            rows, columns = np.nonzero(each.outcome)
            finding = Finding(
                code="no-stencil-buffer",
                step=each.index,
                label=each.label,
                message="It tests the stencil, but there is no stencil buffer.",
                mend="Make the scene with stencil=True.",
                pixels=len(rows),
                pixel=(int(columns[0]), int(rows[0])) if len(rows) else None,
            )
            return [finding]
    return []
