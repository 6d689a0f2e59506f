"""A mistake that the checker found."""

from __future__ import annotations

import functools
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from stencillab._displayable import Displayable
from stencillab._edit.apply import apply_edits
from stencillab._edit.edit import Edit
from stencillab._explain.table import explain_call, step_name
from stencillab._render.scene import Scene
from stencillab._render.steps import Draw


@dataclass(frozen=True, kw_only=True, repr=False)
class Finding(Displayable):
    """What is wrong with one step of a scene, the evidence, and how to fix it."""

    code: str  # stable, and what `ignore` takes
    step: int  # the position in `scene.steps` of the step to change
    label: str | None
    message: str
    mend: str  # the fix, in the words of the API that the scene was written in
    pixels: int  # how many show the mistake
    pixel: tuple[int, int] | None  # one of them, for `scene.explain(*pixel)`; None if there are 0
    sample: int = 0  # one of that pixel's that shows it, for `scene.explain(*pixel, sample)`

    # These are no fields, so that `dataclasses.asdict` gives plain data.
    @property
    def edits(self) -> tuple[Edit, ...]:
        """The fix as data. It is empty if no edit can express it."""
        return tuple(self.__dict__.get("_edits", ()))

    @functools.cached_property
    def fixed(self) -> Scene | None:
        """The scene with the fix carried out, or None if no edit can express it."""
        scene = self.__dict__.get("_scene")
        return apply_edits(scene, self.edits)[0] if scene is not None and self.edits else None

    def _about(self, scene: Scene, edits: Sequence[Edit]) -> Finding:
        self.__dict__.update(_scene=scene, _edits=edits)
        return self

    def __getstate__(self) -> dict[str, Any]:
        state = {name: value for name, value in self.__dict__.items() if name != "fixed"}
        steps = state["_scene"].steps if "_scene" in state else ()
        if any(isinstance(step, Draw) and step.shader for step in steps):
            del state["_scene"]  # a shader may be a lambda, which cannot be pickled
        return state

    def __repr__(self) -> str:
        parts = [self.message]
        if self.pixel is not None:
            count = "1 pixel" if self.pixels == 1 else f"{self.pixels:,} pixels"
            parts.append(f"Evidence: {count}; see {explain_call(self.pixel, self.sample)}.")
        parts.append(f"Fix: {self.mend}")
        wrapper = textwrap.TextWrapper(96, "  ", "  ", break_on_hyphens=False)
        heading = f"{self.code} at step {step_name(self.step, self.label)}"
        return "\n".join([heading, *map(wrapper.fill, parts)])
