"""The planes that the panels show of one scene."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab._explain import StepTrace
from stencillab._explain.outcomes import OUTCOMES
from stencillab._explorer.panels import Data, failure
from stencillab._render.framebuffer import PLANES, Framebuffer
from stencillab._render.scene import Scene
from stencillab.display._buffers import commonest
from stencillab.display._pictures import furthest, value_counts


class Plane(NamedTuple):
    resolved: NDArray[Any]  # (H, W); a colour is one word
    by_sample: NDArray[Any]  # (samples, H, W)


def plane_of(buffer: Framebuffer, name: str) -> Plane:
    both = buffer._resolved(name), buffer._by_sample[name]
    return Plane(*(each.view(np.uint32)[..., 0] if name == "color" else each for each in both))


def step_planes(step: StepTrace) -> dict[str, Plane]:
    outcome = Plane(furthest(step.outcome), step.outcome)
    return {name: plane_of(step.after, name) for name in PLANES} | {"outcome": outcome}


def legends(planes: dict[str, Plane]) -> Data:
    counts = value_counts(planes["stencil"].by_sample)
    return {
        "values": commonest(counts),
        "distinct": int(np.count_nonzero(counts)),
        "outcomes": value_counts(planes["outcome"].resolved)[: len(OUTCOMES)].tolist(),
    }


def driver_plane(picture: NDArray[np.uint8], samples: int) -> Plane:
    """The driver's samples cannot be read, so each has its pixel's colour."""
    words = np.ascontiguousarray(picture).view(np.uint32)[..., 0]
    return Plane(words, np.broadcast_to(words, (samples, *words.shape)))


class Pictures:
    """What is drawn is kept for as long as the scene and the step stay, for zooming and panning."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self._trace = scene.trace()
        self._last: tuple[int, dict[str, Plane], Data] | None = None
        self._result: Plane | None = None
        self._failure = ""

    def at(self, step: int) -> tuple[dict[str, Plane], Data]:
        """The planes after a step, and their legends. "result" is left out where it is "color"."""
        if self._last is None or self._last[0] != step:
            planes = step_planes(traced := self._trace[step])
            if step < len(self._trace) - 1 and (result := self._finished(traced)) is not None:
                planes["result"] = result
            self._last = step, planes, legends(planes) | {"failure": self._failure}
        return self._last[1:]

    def _finished(self, traced: StepTrace) -> Plane | None:
        if self._result is None and not self._failure:
            rest = self.scene.with_steps(self.scene.steps[traced.index + 1 :])
            try:
                self._result = plane_of(rest.render(traced.after.copy()), "color")
            except Exception as error:  # a shader that fails must not hide the steps before it
                self._failure = failure(error)
        return self._result
