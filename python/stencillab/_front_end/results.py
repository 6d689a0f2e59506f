"""What a context or a device has drawn."""

from __future__ import annotations

import abc
from typing import Any

from stencillab._front_end.recorder import Recorder
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene


class Results(abc.ABC):
    @property
    def framebuffer(self) -> Framebuffer:
        """The buffers that are drawn to, with row 0 on top."""
        return self._finished().framebuffer

    @property
    def scene(self) -> Scene:
        """A new scene of the clears and draws so far, which renders what `framebuffer` holds.

        In a long loop the older frames are dropped, and one clear stands for what they left.
        """
        return self._finished().scene()

    @abc.abstractmethod
    def _recording(self) -> Recorder: ...

    def _finished(self) -> Recorder:
        return self._recording()

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, Any]:
        return self._recording().framebuffer._repr_mimebundle_(include, exclude)
