"""The interactive explorer: `session.py` holds its state, and `page/` shows it in the browser."""

from __future__ import annotations

from typing import TYPE_CHECKING

from stencillab._extras import require
from stencillab._render.scene import Scene

if TYPE_CHECKING:
    from stencillab._explorer.widget import Explorer

__all__ = ["explore"]


def explore(scene: Scene, *, step: int | str = -1) -> Explorer:
    """A notebook widget that steps through a scene, explains its pixels and edits its states.

    It opens at `step`, a position or a label. `scene` is left as it is; the widget's own `.scene`
    has the edits.
    """
    require("anywidget", extra="explorer", purpose="The explorer")
    from stencillab._explorer.widget import Explorer

    return Explorer(scene, step)
