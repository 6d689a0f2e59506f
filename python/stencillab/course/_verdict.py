"""Whether an answer is right, in words and in pictures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from stencillab import Framebuffer, History
from stencillab.display._analysis import history_view
from stencillab.display._html import View, dim, figure, heading, image, note, row
from stencillab.display._pictures import (
    Picture,
    category_picture,
    color_picture,
    plane_picture,
    stencil_picture,
)

_SIDE = 192
_DARK, _LIGHT, _GREY = (24, 24, 32), (240, 240, 240), (128, 128, 128)
_SHOWN = np.array([_DARK, _LIGHT], np.uint8)
_WRONG = np.array([_LIGHT, (213, 94, 0), (0, 0, 0)], np.uint8)  # right, wrong, the one explained


@dataclass(frozen=True, eq=False)
class Aim:
    """One thing that an exercise asks for, beside what the scene gave."""

    kind: Literal["shows", "color", "stencil"]
    end: Framebuffer
    actual: NDArray[Any]
    wanted: NDArray[Any]
    judged: NDArray[np.bool_]
    wrong: NDArray[np.bool_]

    def complaint(self, x: int, y: int) -> str:
        actual, wanted = self.actual[y, x], self.wanted[y, x]
        if self.kind == "shows":
            fault = "show, but it does not" if wanted else "not show, but it does"
            return f"the last draw should {fault}"
        if self.kind == "color":
            return f"the colour should be #{bytes(wanted).hex()}, but it is #{bytes(actual).hex()}"
        return f"the stencil value should be {wanted}, but it is {actual}"

    def wanted_picture(self) -> tuple[str, Picture]:
        if self.kind == "color":
            return "wanted colour", color_picture(self.wanted, _SIDE)
        if self.kind == "shows":
            caption = "wanted (white)"
            picture = category_picture(self.wanted.astype(np.uint8), _SHOWN, _SIDE)
        else:
            caption, picture = "wanted stencil", stencil_picture(self.wanted, _SIDE)
        is_free = category_picture(self.judged.astype(np.uint8), _SHOWN, _SIDE) == _DARK
        return caption, np.where(is_free, np.array(_GREY, np.uint8), picture)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Verdict:
    """True for a right answer. For a wrong one, `history` is that of a wrong pixel."""

    history: History | None
    _aim: Aim
    _hint: str

    def __bool__(self) -> bool:
        return self.history is None

    def _summary(self) -> tuple[str, str]:
        if self.history is None:
            return "Right.", "The scene draws what was asked for."
        x, y, total = self.history.x, self.history.y, np.count_nonzero(self._aim.judged)
        return "Not yet.", (
            f"Wrong pixels: {np.count_nonzero(self._aim.wrong):,} of {total:,}. "
            f"At ({x}, {y}) {self._aim.complaint(x, y)}."
        )

    def __repr__(self) -> str:
        lines = [" ".join(self._summary())]
        if self.history is not None:
            lines += [repr(self.history), *([f"Hint: {self._hint}"] if self._hint else [])]
        return "\n".join(lines)

    def _pictures(self) -> list[tuple[str, Picture]]:
        aim = self._aim
        pictures = [
            ("your colour", plane_picture(aim.end, "color", _SIDE)),
            ("your stencil", plane_picture(aim.end, "stencil", _SIDE)),
        ]
        if self.history is not None:
            x, y = self.history.x, self.history.y
            marks, reach = aim.wrong.astype(np.uint8), max(aim.wrong.shape) // 64
            marks[max(y - reach, 0) : y + reach + 1, max(x - reach, 0) : x + reach + 1] = 2
            wrong = "wrong pixels", category_picture(marks, _WRONG, _SIDE)
            pictures += [aim.wanted_picture(), wrong]
        return pictures

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        figures = row(figure(text, image(picture, text)) for text, picture in self._pictures())
        parts: list[object] = [heading(*self._summary()), figures]
        if self.history is not None:
            parts += history_view(self.history).parts
            if self._hint:
                parts.append(note(dim("Hint: "), self._hint))
        return {"text/plain": repr(self), "text/html": View(parts).html()}
