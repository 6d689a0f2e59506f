"""Some pixels of a scene, with every fragment that an edit could let reach them."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from stencillab import _core
from stencillab._check.geometry import Bounds, reaches_past
from stencillab._clock import Clock
from stencillab._fix.catalogue import EditTable, Trials
from stencillab._fix.goal import Goal, Pixel
from stencillab._fix.records import (
    FRAGMENT,
    MEASURE,
    NOTHING,
    WISH,
    Records,
    as_bytes,
    step_records,
)
from stencillab._pipeline.state import State
from stencillab._render.fragments import list_fragments
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw

# Listing one row costs about as much as this many pixels, and one more for each few triangles.
_ROW_COST, _TRIANGLES_PER_PIXEL = 1000, 4


class Prober:
    """What all the probes of one scene share."""

    def __init__(self, scene: Scene, goal: Goal, clock: Clock) -> None:
        self.scene, self.steps, self.goal, self._clock = scene, scene.steps, goal, clock
        self.bounds = Bounds(scene.width, scene.height)
        screen = 0, 0, scene.width, scene.height
        boxes = zip(self.steps, self.bounds.of(self.steps), strict=True)
        self._boxes = [screen if isinstance(step, Clear) else box for step, box in boxes]
        self._records = as_bytes(step_records(self.steps))
        states = (_writing(s.color_mask) if isinstance(s, Clear) else s.state for s in self.steps)
        self._pipelines = [state._native for state in states]

    def probe(self, pixels: Iterable[Pixel]) -> Probe:
        places = list(dict.fromkeys(pixels))
        x, y = np.array(places, np.intp).reshape(-1, 2).T
        numbers = np.full((self.scene.height, self.scene.width), -1, np.int32)
        numbers[y, x] = np.arange(len(places))
        parts = [np.empty(0, FRAGMENT)]
        for index, step in enumerate(self.steps):
            left, top, right, bottom = self._boxes[index]
            inside = (left <= x) & (x < right) & (top <= y) & (y < bottom)
            if not inside.any():
                continue
            self._clock.tick()
            if isinstance(step, Clear):
                own = [self._of_clear(step, x, y)]
            else:
                own = list(self._of_draw(step, numbers, x[inside], y[inside]))
            for part in own:
                part["step"] = index
            parts += own
        fragments = np.concatenate(parts, dtype=FRAGMENT)
        fragments = fragments[np.argsort(fragments["place"], kind="stable")]
        core = _core.Probe(
            self._records,
            self._pipelines,
            self.scene.has_stencil,
            len(places),
            self.scene.samples,
            as_bytes(fragments),
        )
        return Probe(places, fragments, core, self.goal, self.scene.samples)

    def _of_clear(self, clear: Clear, x: NDArray[np.intp], y: NDArray[np.intp]) -> Records:
        left, top, right, bottom = self.bounds.scissored(clear)
        samples = self.scene.samples
        sample, x, y = np.tile(np.arange(samples), len(x)), x.repeat(samples), y.repeat(samples)
        fragments = np.zeros(len(x), FRAGMENT)
        fragments["place"], fragments["exists_unclipped"] = np.arange(len(x)), True
        fragments["exists_clipped"] = (left <= x) & (x < right) & (top <= y) & (y < bottom)
        for name, plane in (("color", "color"), ("depth", "depth"), ("ref", "stencil")):
            if (values := clear._values_at(plane, sample, y, x)) is not None:
                is_bytes = name == "color" and isinstance(values, np.ndarray)
                fragments[name] = values / 255 if is_bytes else values
        return fragments

    def _of_draw(
        self, draw: Draw, numbers: NDArray[np.int32], x: NDArray[np.intp], y: NDArray[np.intp]
    ) -> Iterator[Records]:
        left, top = int(x.min()), int(y.min())
        width, height = int(x.max()) + 1 - left, int(y.max()) + 1 - top
        rows = np.unique(y).tolist()
        row_cost = _ROW_COST + len(draw.mesh.indices) * draw.instances // _TRIANGLES_PER_PIXEL
        regions = [(left, row, width, 1) for row in rows]
        if draw._needs_python or len(rows) * row_cost > width * height:
            regions = [(left, top, width, height)]
        clamps = (False, True) if could_clamp(draw) else (draw.state.depth_clamp,)
        for clamp in clamps:
            state = _letting_through(draw.state, clamp=clamp)
            free = draw if state == draw.state else draw.replace(state=state)
            for region in regions:
                for listed in list_fragments(free, self.scene, region):
                    self._clock.tick()
                    pixel = numbers[listed["y"], listed["x"]]
                    kept = np.flatnonzero((pixel >= 0) & ~listed["discarded"])
                    fragments = np.zeros(len(kept), FRAGMENT)
                    fragments["place"] = pixel[kept] * self.scene.samples + listed["sample"][kept]
                    for name in ("depth", "color", "is_front"):
                        fragments[name] = listed[name][kept]
                    fragments["exists_clipped"] = len(clamps) == 1 or not clamp
                    fragments["exists_unclipped"] = len(clamps) == 1 or clamp
                    yield fragments


class Probe:
    def __init__(
        self, pixels: list[Pixel], fragments: Records, core: _core.Probe, goal: Goal, samples: int
    ) -> None:
        self.pixels, self._core, self._fragments = pixels, core, fragments
        self._numbers = {pixel: number for number, pixel in enumerate(pixels)}
        self._samples = samples
        self._asked = self._wishes(goal)

    def missed(self) -> Records:
        """The wishes that the scene does not grant as it is."""
        return self._asked[self._core.missed(as_bytes(self._asked)).view(np.uint32)]

    def granting(self, table: EditTable, trials: Trials) -> Trials:
        found = self._core.granting(table.core, as_bytes(trials), as_bytes(self._asked))
        return found.view(np.uint32).reshape(-1, 2)

    def measure(self, table: EditTable, trials: Trials) -> Records:
        return self._core.measure(table.core, as_bytes(trials)).view(MEASURE)

    def _wishes(self, goal: Goal) -> Records:
        rows: list[tuple[object, ...]] = [
            (self._numbers[x, y], 0, 0, step, must_pass)
            for step, x, y, must_pass in goal.passes
            if (x, y) in self._numbers
        ]
        rows += [
            (number, goal.colors[y, x], goal.masks[y, x], NOTHING, 0)
            for number, (x, y) in enumerate(self.pixels)
            if goal.masks[y, x]
        ]
        return np.array(rows, WISH)

    def fragments_at(self, number: int) -> Records:
        first, last = np.searchsorted(
            self._fragments["place"], [number * self._samples, (number + 1) * self._samples]
        )
        return self._fragments[first:last]

    def steps_at(self, number: int) -> list[int]:
        """The steps that touch a pixel, or that an edit could make touch it."""
        steps: list[int] = np.unique(self.fragments_at(number)["step"]).tolist()
        return steps


def could_clamp(draw: Draw) -> bool:
    """Whether clamping its depth would give it more fragments."""
    return not draw.state.depth_clamp and (reaches_past(draw, 0) or reaches_past(draw, 1))


@functools.lru_cache(maxsize=1024)
def _letting_through(state: State, *, clamp: bool) -> State:
    return state.replace(cull="none", discard_below=None, depth_clamp=clamp)


@functools.cache
def _writing(color_mask: str) -> State:
    return State(color_mask=color_mask)
