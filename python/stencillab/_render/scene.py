"""Recorded clears and draws."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from stencillab import _arguments as check
from stencillab import _core
from stencillab._render.draw_target import DrawTarget
from stencillab._render.framebuffer import Framebuffer, native_step
from stencillab._render.steps import Draw, Step

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    from stencillab._check import Finding
    from stencillab._explain import History, Trace
    from stencillab._fix import Fixes
    from stencillab._pipeline.color import Color


class Scene(DrawTarget):
    """A list of clears and draws, which can be rendered, explained, checked and searched."""

    def __init__(self, width: int, height: int, *, stencil: bool = True, samples: int = 1) -> None:
        super().__init__(width, height, stencil=stencil, samples=samples)
        self._steps: list[Step] = []
        # The same steps for rendering: each run that needs no Python is one list in the core.
        self._runs: list[_core.StepList | Step] = []
        # The API that the user wrote in: "stencillab", or one that `export` takes.
        self._api = "stencillab"
        # What a real driver drew, if these steps are a captured frame's.
        self._driver_picture: NDArray[np.uint8] | None = None

    @property
    def steps(self) -> tuple[Step, ...]:
        """The `Clear`s and `Draw`s, in order."""
        return tuple(self._steps)

    def step(self, step: int | str) -> Step:
        """The step with this label, or at this position."""
        return self._steps[self._step_index(step)]

    def with_steps(self, steps: Iterable[Step]) -> Scene:
        """A scene like this one, made of other steps, such as `scene.steps[:2]`."""
        scene = self._like(Scene)
        scene.__setstate__({"api": self._api, "steps": steps})
        return scene

    def render(self, into: Framebuffer | None = None) -> Framebuffer:
        """Runs the steps on a new framebuffer, or over what `into` holds, and returns that."""
        runs = tuple(self._runs)
        if into is None:
            return _run(runs, self._like(Framebuffer))
        if check.instance("into", into, Framebuffer)._describe() != self._describe():
            raise ValueError(
                f"the scene is {self._describe()} but `into` is {into._describe()}; "
                "make both with the same arguments"
            )
        if not any(isinstance(run, Draw) for run in runs):
            return _run(runs, into)
        with into._undone_on_error():  # a user's shader can fail part of the way through
            return _run(runs, into)

    # The tools below are built on scenes, so they are imported only when called.
    def explain(self, x: int, y: int, sample: int = 0) -> History:
        """Every clear and fragment at one pixel, in order, with the arithmetic of its tests.

        With several samples it follows one of them, and says whether the others went another way.
        """
        from stencillab._explain import explain

        return explain(self, x, y, sample)

    def trace(self) -> Trace:
        """Each step's buffers, its counts of fragments, and its outcome at each pixel."""
        from stencillab._explain import trace

        return trace(self)

    def check(self, *, ignore: str | Iterable[str] = ()) -> list[Finding]:
        """The stencil mistakes in this scene, less those whose code is in `ignore`."""
        from stencillab._check import check_scene

        return check_scene(self, ignore)

    def fix(
        self,
        color: ArrayLike | Mapping[tuple[int, int], Color] | None = None,
        *,
        show: Iterable[tuple[int | str, int, int]] = (),
        hide: Iterable[tuple[int | str, int, int]] = (),
        limit: int = 5,
        timeout: float | None = 10,
        progress: bool | Callable[[str], object] = True,
    ) -> Fixes:
        """Finds one or two edits that make the scene draw what you wanted, the likeliest first.

        Args:
            color: The wanted picture, as an (H, W, 3 or 4) array; or `{(x, y): colour}` for a few
                pixels. Alpha counts only if it is given. Samples are resolved first.
            show: A list of (step, x, y), where a fragment of that draw should pass. A step is named
                by its position or its label.
            hide: The same, where no fragment of that draw should pass.
            limit: The most fixes to return. No two of them give the same picture.
            timeout: The most seconds to search, or None for no limit.
            progress: A search of over a second reports to standard error, or to this function.
        """
        from stencillab._fix import fix_scene

        return fix_scene(self, color, show, hide, limit, timeout, progress)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes one file, from which `load_scene` makes a scene that renders the same bytes."""
        from stencillab._scene_file import save_scene

        save_scene(self, path)

    def save_html(self, path: str | os.PathLike[str]) -> None:
        """Writes one web page that needs no Python and loads nothing.

        It steps through the scene, zooms, shows each pixel's values, and explains the findings.
        """
        from stencillab._explorer.saved import save_html

        save_html(self, path)

    def _submit(self, step: Step) -> None:
        native = native_step(step)
        if native is None:
            self._runs.append(step)
        else:
            run = self._runs[-1] if self._runs else None
            if not isinstance(run, _core.StepList):
                self._runs.append(run := _core.StepList())
            run.append(native)
        self._steps.append(step)

    def _step_index(self, step: int | str) -> int:
        """The position of a step given by position or by label."""
        if not isinstance(step, str):
            count = len(self._steps)
            if count == 0:
                raise ValueError("the scene has no steps yet")
            return check.integer("step", step, -count, count - 1) % count
        labels = [each.label for each in self._steps]
        if labels.count(step) > 1:
            places = [index for index, label in enumerate(labels) if label == step]
            raise ValueError(f"steps {places} are all labelled {step!r}; give one's position")
        if step not in labels:
            hint = check.nearest(step, [label for label in labels if label])
            raise ValueError(f"no step is labelled {step!r}. {hint}A step's position works too.")
        return labels.index(step)

    def __repr__(self) -> str:
        count = len(self._steps)
        return f"<Scene {self._describe()}, {count} step{'' if count == 1 else 's'}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._api = state["api"]
        for step in state["steps"]:
            self._submit(self._fitted(step))

    def __reduce__(self) -> tuple[Callable[..., Scene], tuple[int, int], dict[str, Any]]:
        make = functools.partial(Scene, **self._options())
        return make, (self._width, self._height), {"api": self._api, "steps": self.steps}


def _run(runs: Iterable[_core.StepList | Step], target: Framebuffer) -> Framebuffer:
    for run in runs:
        if isinstance(run, _core.StepList):
            run.render(target._native)
        else:
            target._submit(run)
    return target
