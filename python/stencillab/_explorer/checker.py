"""Runs the checker on a thread, so that a slow check never holds up new pixels."""

from __future__ import annotations

import threading
from concurrent.futures import Future
from typing import TYPE_CHECKING

from stencillab._render.scene import Scene

if TYPE_CHECKING:
    from stencillab._check import Finding

_PATIENCE = 0.01  # seconds; most checks of small scenes are over by then


class Checker:
    """It is polled and never calls back, since not every host lets a thread write to a widget."""

    def __init__(self) -> None:
        self._scene: Scene | None = None
        self._thread: threading.Thread | None = None
        self._result: Future[list[Finding]] = Future()

    def poll(self, scene: Scene) -> list[Finding] | None:
        """The findings, or None if they are not ready. Raises what the check raised."""
        is_busy = self._thread is not None and self._thread.is_alive()
        if scene is not self._scene and not is_busy:
            self._scene, self._result = scene, Future()
            self._thread = threading.Thread(
                target=_run, args=(scene, self._result), name="stencillab check", daemon=True
            )
            self._thread.start()
            self._thread.join(_PATIENCE)
        return self._result.result() if scene is self._scene and self._result.done() else None


def _run(scene: Scene, result: Future[list[Finding]]) -> None:
    try:
        result.set_result(scene.check())
    except Exception as error:
        result.set_exception(error)
