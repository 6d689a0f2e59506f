"""What a figure is about: a pixel, some steps, some planes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from stencillab import _arguments as check
from stencillab._explain import History
from stencillab._render.scene import Scene
from stencillab.display._words import one_line

PLANE_TITLES = {"color": "colour", "stencil": "stencil", "depth": "depth"}


def pixel_history(scene: Scene, pixel: Any, sample: int) -> History:
    try:
        x, y = pixel
    except (TypeError, ValueError):
        raise TypeError(f"with a scene, pixel must be (x, y), not {check.shown(pixel)}") from None
    return scene.explain(x, y, sample)


def with_stencil(scene: Scene) -> Scene:
    if not scene.has_stencil:
        raise ValueError("there is no stencil buffer to show; make the scene with stencil=True")
    return scene


def pixel_name(history: History) -> str:
    sample = f"sample {history.sample} of " if history.stencils else ""
    return f"{sample}pixel ({history.x}, {history.y})"


def step_title(step: int, label: str | None) -> str:
    return f"step {step}" + (f" ({one_line(label, 40)})" if label else "")


def refuse_unless_default(source: str, **arguments: object) -> None:
    """For arguments that only another kind of source takes."""
    for name, value in arguments.items():
        if value is not None and not (isinstance(value, int) and name == "sample" and value == 0):
            raise TypeError(f"{name} does not go with {source}; leave it out")


def depth_texts(*depths: float) -> list[str]:
    """Depths in few digits, but enough that those which differ do not look alike."""
    for digits in range(3, 10):  # nine tell any two float32 apart
        texts = [f"{depth:.{digits}g}" for depth in depths]
        if len(set(texts)) == len(set(depths)):
            break
    return texts


def chosen_steps(scene: Scene, steps: Any) -> list[int]:
    """Positions in order. A label stands for every step that has it."""
    given = steps if isinstance(steps, Iterable) and not isinstance(steps, str) else [steps]
    labels, chosen = [step.label for step in scene.steps], set()
    for each in given:
        named = [n for n, label in enumerate(labels) if isinstance(each, str) and label == each]
        chosen.update(named or [scene._step_index(each)])
    if not chosen:
        raise ValueError("steps is empty; name at least one, or leave it out")
    return sorted(chosen)


def chosen_planes(planes: Any, has_stencil: bool) -> list[str]:
    given = planes if isinstance(planes, Iterable) and not isinstance(planes, str) else [planes]
    names = list(dict.fromkeys(check.choice("planes", name, PLANE_TITLES) for name in given))
    if not names:
        raise ValueError('planes is empty; name some of "color", "stencil" and "depth"')
    if "stencil" in names and not has_stencil:
        raise ValueError('there is no stencil buffer to show; choose others, as in planes="color"')
    return names
