"""The explorer. `session` holds its state, `answers` tells a page of it, and `page/` shows it.

It has three hosts: a notebook (`widget`), a local server (`served`) and a file (`saved`).
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from stencillab._capture import Capture
from stencillab._extras import require
from stencillab._render.scene import Scene
from stencillab._wording import counted

if TYPE_CHECKING:
    from stencillab._explorer.widget import Explorer

__all__ = ["explore"]


def explore(scene: Scene | Capture, *, step: int | str = -1) -> Explorer:
    """A notebook widget that steps through a scene, explains its pixels, edits it and fixes it.

    It opens at `step`, a position or a label. `scene` is left as it is; the widget's own `.scene`
    has the edits.
    """
    require("anywidget", extra="explorer", purpose="The explorer")
    from stencillab._explorer.widget import Explorer

    if isinstance(scene, Capture):
        if len(scenes := scene.scenes) != 1:
            raise ValueError(
                f"the capture has {counted(len(scenes), 'scene')}; give one of `capture.scenes`"
            )
        scene = scenes[0]
    return Explorer(scene, step)
