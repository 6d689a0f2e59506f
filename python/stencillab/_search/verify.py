"""Holds a solution against the real renderer."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from stencillab._render.scene import Scene
from stencillab._render.steps import Draw, Step
from stencillab._search.solutions import Solution
from stencillab._search.task import Task


def verify(task: Task, steps: Sequence[Step], any_order: bool) -> None:
    for order in (steps, [*map(_reversed, steps)]) if any_order else (steps,):
        wrong = (_shown(task.scene, order) != task.want) & task.cares
        if wrong.any():
            *_, y, x = np.argwhere(wrong)[0]
            raise RuntimeError(
                f"the renderer disagrees with a solution at pixel ({x}, {y}). Unless a shader "
                "gives different results from call to call, this is a bug in stencillab."
            )


def shown_by(task: Task, solution: Solution) -> NDArray[np.bool_]:
    """Where a solution for the same passes shows in this task's scene."""
    states = dict(zip(task.fields, solution.states, strict=True))
    return _shown(task.scene, task.with_states(task.steps, states))


def _reversed(step: Step) -> Step:
    # A shader or a list of discards may go by each triangle's number.
    if not isinstance(step, Draw) or step._needs_python:
        return step
    return step.replace(mesh=step.mesh.replace(indices=step.mesh.indices[::-1]))


def _shown(scene: Scene, steps: Sequence[Step]) -> NDArray[np.bool_]:
    """Where the last step passes: the pixels that it leaves alike over two backgrounds."""
    *before, last = steps
    assert isinstance(last, Draw)
    opaque = last.replace(state=last.state.replace(blend=None, color_mask="rgba"))
    dark = scene.with_steps(before).render()
    light = dark.copy()
    for target, background in ((dark, "black"), (light, "white")):
        target.clear(color=background)
        scene.with_steps([opaque]).render(into=target)
    shown: NDArray[np.bool_] = dark.color[..., 0] == light.color[..., 0]
    return shown
