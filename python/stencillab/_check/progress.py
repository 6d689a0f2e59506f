"""The stencil and depth at any step of a scene, in a time that follows how far they must move."""

from __future__ import annotations

import bisect
import itertools
from collections import deque
from typing import Any

from numpy.typing import NDArray

from stencillab._check.scene_index import SceneIndex
from stencillab._render.framebuffer import Framebuffer

# What the steps overwrote is kept up to this many bytes, or this many for each sample if more.
_KEPT_BYTES, _KEPT_BYTES_PER_SAMPLE = 16 << 20, 16
_STEP_BYTES = 500  # Python's share
_NEAR = 64  # a long move forward keeps only what its last steps overwrite


class Progress:
    """One framebuffer that moves forward by drawing, and a little way back by undoing.

    Rules often look a few steps back. To replay from the start each time would take quadratic time.
    """

    def __init__(self, scene: SceneIndex) -> None:
        self._scene = scene
        self._buffer = scene.original._like(Framebuffer, stencil=True)
        self._room = max(_KEPT_BYTES, _KEPT_BYTES_PER_SAMPLE * self._buffer.stencil.size)
        # Only these steps are replayed. From here on, a step is named by its place among them.
        self._places = list(scene.steps_where(scene.everywhere, SceneIndex.needs_replay))
        self._done = 0
        # For each of the last steps that were drawn: views of what it can change, and their copies.
        self._undo: deque[list[tuple[NDArray[Any], NDArray[Any]]]] = deque()
        self._bytes_before = [0, *itertools.accumulate(map(self._bytes_kept, self._places))]

    def before(self, index: int) -> Framebuffer:
        """Valid until the next call; do not change it."""
        wanted = bisect.bisect_left(self._places, index)
        if wanted < self._done - min(len(self._undo), wanted):
            self._buffer.clear(depth=1.0, stencil=0)
            self._undo.clear()
            self._done = 0
        while self._done > wanted:
            for view, old in self._undo.pop():
                view[...] = old
            self._done -= 1
        if self._done < wanted:
            self._advance(wanted)
        return self._buffer

    def _advance(self, wanted: int) -> None:
        first_kept = bisect.bisect_left(self._bytes_before, self._bytes_before[wanted] - self._room)
        if self._done < (stop := max(first_kept, wanted - _NEAR)):
            self._undo.clear()
            for index in self._places[self._done : stop]:
                self._buffer._submit(self._scene.steps[index])
            self._done = stop
        for _ in range(first_kept - (self._done - len(self._undo))):
            self._undo.popleft()
        for index in self._places[self._done : wanted]:
            self._undo.append([(view, view.copy()) for view in self._views(index)])
            self._buffer._submit(self._scene.steps[index])
        self._done = wanted

    def _bytes_kept(self, index: int) -> int:
        left, top, right, bottom = self._scene.boxes[index]
        each = self._scene.changes_stencil[index] + 4 * self._scene.changes_depth[index]
        return (right - left) * (bottom - top) * self._buffer.samples * each + _STEP_BYTES

    def _views(self, index: int) -> list[NDArray[Any]]:
        box = self._scene.box(index)
        views: list[NDArray[Any]] = []
        if self._scene.changes_stencil[index]:
            views.append(self._buffer._stencil[box])
        if self._scene.changes_depth[index]:
            views.append(self._buffer._depth[box])
        return views
