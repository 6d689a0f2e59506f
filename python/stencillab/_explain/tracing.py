"""A scene step by step. Nothing is rendered until it is asked for."""

from __future__ import annotations

import functools
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from stencillab._displayable import Displayable
from stencillab._explain.outcomes import OUTCOMES, Counts, Plane, shrunk_outcomes, tally
from stencillab._explain.table import step_name
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Step
from stencillab._wording import aligned


def trace(scene: Scene) -> Trace:
    return Trace(scene)


class Trace(Displayable):
    """A `StepTrace` for each step of a scene as it was when traced, by position or by label.

    It holds one framebuffer, which moves forward through the scene; going back replays from the
    start. So going through the steps in order is the quickest way. The counts are
    found for all steps at once, in about the time of one render.
    """

    OUTCOMES: ClassVar[tuple[str, ...]] = OUTCOMES

    def __init__(self, scene: Scene) -> None:
        self._scene = scene.with_steps(scene.steps)
        self._steps = self._scene.steps
        self._counts: Counts | None = None
        self._cursor: tuple[int, Framebuffer] | None = None
        self._lock = threading.RLock()

    def __len__(self) -> int:
        return len(self._steps)

    def __getitem__(self, step: int | str) -> StepTrace:
        return StepTrace(self, self._scene._step_index(step))

    def __iter__(self) -> Iterator[StepTrace]:
        return (StepTrace(self, index) for index in range(len(self)))

    def _after(self, count: int) -> Framebuffer:
        """A new framebuffer with the first `count` steps drawn."""
        with self._lock:
            # Taken out while it moves, so that an interrupted render leaves nothing half drawn.
            cursor, self._cursor = self._cursor, None
            done, buffer = cursor if cursor and cursor[0] <= count else (0, None)
            buffer = self._scene.with_steps(self._steps[done:count]).render(buffer)
            self._cursor = count, buffer
            return buffer.copy()

    def _count(self, index: int, outcome: str) -> int:
        if self._counts is None:
            self._counts = tally(self._steps, self._scene._like(Framebuffer))
        return int(self._counts[index, OUTCOMES.index(outcome) - 1])

    def _thumbnails(self, stops: Iterable[int], side: int) -> list[Plane]:
        """Some steps' outcomes, shrunk. The stops must ascend. The same pass finds the counts."""
        buffer = self._scene._like(Framebuffer)
        outcome = np.empty(buffer._by_sample["stencil"].shape, np.uint8)
        counts, thumbnails, done = [], [], 0
        for stop in stops:
            outcome[...] = 0
            counts.append(tally(self._steps[done:stop], buffer))
            counts.append(tally([self._steps[stop]], buffer, outcome))
            by_pixel = outcome[0] if len(outcome) == 1 else outcome.max(axis=0)
            thumbnails.append(shrunk_outcomes(by_pixel, side))
            done = stop + 1
        self._counts = np.concatenate([*counts, tally(self._steps[done:], buffer)])
        return thumbnails

    def __repr__(self) -> str:
        rows = [("step", "kind", "passed", "stencil-failed", "depth-failed", "discarded")]
        for each in self:
            counts = each.passed, each.stencil_failed, each.depth_failed, each.discarded
            a, b, c, d = ("" if isinstance(each.step, Clear) else f"{n:,}" for n in counts)
            kind = type(each.step).__name__.lower()
            rows.append((step_name(each.index, each.label), kind, a, b, c, d))
        return "\n".join(aligned(list(rows)))

    def __reduce__(self) -> tuple[Callable[[Scene], Trace], tuple[Scene]]:
        return type(self), (self._scene,)


class StepTrace:
    """One step of a `Trace`. The counts are of fragments, so a clear's are 0.

    With several samples, a fragment counts once for each sample that it covers.
    """

    def __init__(self, whole: Trace, index: int) -> None:
        self._trace = whole
        self.index = index
        self.step: Step = whole._steps[index]
        self.label = self.step.label

    @functools.cached_property
    def before(self) -> Framebuffer:
        """The buffers that the step found."""
        return self._trace._after(self.index)

    @functools.cached_property
    def after(self) -> Framebuffer:
        """The buffers that the step left."""
        buffer = self._trace._after(self.index)
        buffer._submit(self.step)
        return buffer

    @functools.cached_property
    def outcome(self) -> NDArray[np.uint8]:
        """(H, W): the place in `Trace.OUTCOMES` of the fragment that got furthest at each pixel.

        With several samples it is (samples, H, W).
        """
        furthest = np.zeros(self._trace._scene._shape, np.uint8)
        if not isinstance(self.step, Clear):
            tally([self.step], self._trace._after(self.index), furthest)
        return furthest

    @property
    def passed(self) -> int:
        return self._count("passed")

    @property
    def stencil_failed(self) -> int:
        return self._count("stencil-failed")

    @property
    def depth_failed(self) -> int:
        return self._count("depth-failed")

    @property
    def discarded(self) -> int:
        return self._count("discarded")

    def _count(self, outcome: str) -> int:
        return 0 if isinstance(self.step, Clear) else self._trace._count(self.index, outcome)

    def __repr__(self) -> str:
        return f"<StepTrace of step {step_name(self.index, self.label)}>"
