"""Whether an answer is right: first the fault, its cause and the hint, and then the evidence."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from stencillab import History
from stencillab._wording import counted
from stencillab.course._aim import Aim  # pickles of an earlier release look for it here
from stencillab.course._pictures import compared_figures, own_figures
from stencillab.display._analysis import history_view
from stencillab.display._html import View, note, row, tag


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Verdict:
    """True for a right answer. For a wrong one, `history` is that of a wrong pixel."""

    history: History | None
    _aim: Aim
    _hint: str
    _case: str = ""  # the name of the one that is wrong
    _right: int = 0  # how many cases were right
    _cause: str = ""
    _wanted_color: NDArray[np.uint8] | None = None  # for `shows`

    def __bool__(self) -> bool:
        return self.history is None

    def _lines(self) -> list[tuple[str, str]]:
        """Each is a word that leads, and its text."""
        if self.history is None:
            who = f"All {self._right} scenes draw" if self._right > 1 else "The scene draws"
            return [("Right.", f"{who} what was asked for.")]
        x, y, aim = self.history.x, self.history.y, self._aim
        fault = (
            f"Wrong pixels: {np.count_nonzero(aim.wrong):,} of {np.count_nonzero(aim.judged):,}. "
            f"At ({x}, {y}) {aim.complaint(x, y)}."
        )
        if self._right:
            name = f": {self._case}" if self._case else ""
            fault = f"Right on {counted(self._right, 'scene')}, but not on the next{name}. {fault}"
        elif self._case:
            fault = f"The scene: {self._case}. {fault}"
        lines = [("Not yet.", fault), ("Why:", self._cause), ("Hint:", self._hint)]
        return [line for line in lines if line[1]]

    def __repr__(self) -> str:
        lines = [" ".join(line) for line in self._lines()]
        return "\n".join(lines if self.history is None else [*lines, "", repr(self.history)])

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        first, *rest = (tag("p", tag("b", lead), " ", text) for lead, text in self._lines())
        if (history := self.history) is None:
            parts: list[object] = [first, row(own_figures(self._aim))]
        else:
            figures = compared_figures(self._aim, (history.x, history.y), self._wanted_color)
            parts = [first, note(*rest), row(figures), *history_view(history).parts]
        return {"text/plain": repr(self), "text/html": View(parts).html()}
