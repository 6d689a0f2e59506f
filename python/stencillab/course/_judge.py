"""Judging an answer on one scene, or on several."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from stencillab import Framebuffer, Mesh, Scene, State, Stencil
from stencillab import _arguments as arguments
from stencillab.course._aim import Aim, Mask
from stencillab.course._case import Case, aims
from stencillab.course._cause import cause
from stencillab.course._pictures import shown_as_wanted
from stencillab.course._verdict import Verdict


def covered(mesh: Mesh, width: int, height: int, *, transform: ArrayLike | None = None) -> Mask:
    """The pixels that a mesh covers, as an (H, W) boolean array."""
    buffer = Framebuffer(width, height)
    buffer.draw(mesh, State(stencil=Stencil(pass_op="replace", ref=1)), transform=transform)
    return buffer.stencil.astype(np.bool_)


def check(
    scene: Scene | Iterable[Case],
    *,
    shows: ArrayLike | None = None,
    color: ArrayLike | None = None,
    stencil: ArrayLike | None = None,
    slack: int = 0,
    hint: str = "",
) -> Verdict:
    """Judges a scene, or several `Case`s, by what is drawn. A wrong answer raises nothing.

    `shows` is where the last step must change the colour, as a boolean array or ASCII art of `#`
    and `.`; pixels within `slack` of its edges may go either way. `color` and `stencil` are the
    planes as they must end. In ASCII art, `?` is any value. `hint` is shown with a wrong answer.

    Cases say for themselves what they must draw, and are judged in order until one is wrong.
    """
    arguments.instance("hint", hint, str)
    if isinstance(scene, Scene):
        return _judge(
            [Case("", scene, shows=shows, color=color, stencil=stencil, slack=slack)], hint
        )
    if not isinstance(scene, Iterable):
        raise TypeError(f"check takes a Scene or a list of Cases, not {type(scene).__name__}")
    if slack or any(each is not None for each in (shows, color, stencil)):
        raise TypeError("give shows=, color=, stencil= and slack= to each Case, and not to check")
    return _judge(scene, hint)


def _judge(cases: Iterable[Case], hint: str) -> Verdict:
    met: list[Aim] = []
    for case in cases:
        own = aims(arguments.instance("each case", case, Case))
        if missed := next((aim for aim in own if aim.wrong.any()), None):
            history = case.scene.explain(*missed.typical_pixel())
            return Verdict(
                history=history,
                _aim=missed,
                _hint=case.hint or hint,
                _case=case.name,
                _right=len(met),
                _cause=cause(missed, history, case.scene.steps),
                _wanted_color=shown_as_wanted(missed, case.scene)
                if missed.kind == "shows"
                else None,
            )
        met.append(own[0])
    if not met:
        raise ValueError("there are no cases to judge; a generator of them can be used only once")
    return Verdict(history=None, _aim=met[0], _hint=hint, _right=len(met))
