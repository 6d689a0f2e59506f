"""The planes that the panels show of one scene."""

from __future__ import annotations

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab._explain import StepTrace
from stencillab._explain.outcomes import OUTCOMES
from stencillab._explorer.panels import Data
from stencillab._render.framebuffer import PLANES, Framebuffer
from stencillab._render.scene import Scene
from stencillab.display._buffers import commonest
from stencillab.display._pictures import furthest, value_counts


class Plane(NamedTuple):
    resolved: NDArray[Any]  # (H, W); a colour is one word
    by_sample: NDArray[Any]  # (samples, H, W)


def _plane(buffer: Framebuffer, name: str) -> Plane:
    both = buffer._resolved(name), buffer._by_sample[name]
    return Plane(*(each.view(np.uint32)[..., 0] if name == "color" else each for each in both))


def step_planes(step: StepTrace) -> dict[str, Plane]:
    outcome = Plane(furthest(step.outcome), step.outcome)
    return {name: _plane(step.after, name) for name in PLANES} | {"outcome": outcome}


def legends(planes: dict[str, Plane]) -> Data:
    counts = value_counts(planes["stencil"].by_sample)
    return {
        "values": commonest(counts),
        "distinct": int(np.count_nonzero(counts)),
        "outcomes": value_counts(planes["outcome"].resolved)[: len(OUTCOMES)].tolist(),
    }


def result_plane(scene: Scene) -> Plane:
    return _plane(scene.render(), "color")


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

    def at(self, step: int) -> tuple[dict[str, Plane], Data]:
        """The planes after a step, and their legends."""
        if self._last is None or self._last[0] != step:
            self._last = step, (planes := step_planes(self._trace[step])), legends(planes)
        return self._last[1:]

    @functools.cached_property
    def result(self) -> Plane | Exception:
        """A shader that fails late in the scene must not hide the steps before it."""
        try:
            return result_plane(self.scene)
        except Exception as error:
            return error.with_traceback(None)
