"""What `solve` returns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import overload

from stencillab._displayable import Displayable
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.scene import Scene
from stencillab._search.fields import STENCIL_FIELDS, cost_of, value_text
from stencillab._search.whiteboard import Example
from stencillab._wording import aligned

_MOST_PRINTED = 3
_HEADINGS = ("pass", "faces", "compare", "ref", "fail", "depth fail", "both pass", "read", "write")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Solution(Displayable):
    """A table of passes: a label and a `State` for each, and the scene that verified them."""

    labels: tuple[str, ...]
    states: tuple[State, ...]
    scene: Scene

    @property
    def cost(self) -> int:
        """How many stencil fields are not at their default; one that differs by face counts 2."""
        return sum(map(cost_of, self.states))

    def export(self, api: str) -> str:
        """Every pass as `stencillab.export` writes it, each under a comment that names it."""
        from stencillab._translate import export
        from stencillab._translate.targets import api_name
        from stencillab._translate.write.comment import comment_mark, quoted

        codes = [export(state, api, height=self.scene.height) for state in self.states]
        comment = comment_mark(api_name(api))
        return "\n".join(
            f"{comment} Pass {number}: {quoted(label)}\n{code}"
            for number, (label, code) in enumerate(zip(self.labels, codes, strict=True), 1)
        )

    def __repr__(self) -> str:
        rows: list[tuple[str, ...]] = [(*_HEADINGS, "depth")]
        for label, state in zip(self.labels, self.states, strict=True):
            depth = state.depth_compare + (", write" if state.depth_write else "")
            for index, (side, face) in enumerate(drawn_faces(state).items()):
                values = (value_text(field, getattr(face, field)) for field in STENCIL_FIELDS)
                rows.append(("" if index else label, side, *values, depth))
        return "\n".join(aligned(rows))


def drawn_faces(state: State) -> dict[str, Stencil]:
    front, back = state.faces
    if state.cull == "none":
        return {"both": front} if front == back else {"front": front, "back": back}
    return {"back": {"front": front}, "front": {"back": back}, "both": {"none": front}}[state.cull]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Solutions(Sequence[Solution], Displayable):
    """The solutions found, simplest first. `status` is "solved", "none" or "out of time".

    "none" is a proof that nothing in `space` works; that has every reference, unless some were
    listed. `conflict` then holds examples, or pixels as (x, y), that cannot all be met. `timed_out`
    also tells whether the time limit cut short the list of solutions or the narrowing of the
    conflict. With examples, `question` is a ray that they leave open and that is worth adding. With
    a rule, every ray of up to `proved_length` faces was checked.
    """

    _found: tuple[Solution, ...]
    status: str
    timed_out: bool
    space: str
    conflict: tuple[Example | tuple[int, int], ...]
    summary: str
    question: str | None = None
    proved_length: int | None = None

    @overload
    def __getitem__(self, index: int) -> Solution: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Solution, ...]: ...
    def __getitem__(self, index: int | slice) -> Solution | tuple[Solution, ...]:
        if not self._found and not isinstance(index, slice):
            raise IndexError(self.summary)
        return self._found[index]

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[Solution]:
        return iter(self._found)

    def __repr__(self) -> str:
        parts = [self.summary, *map(repr, self._found[:_MOST_PRINTED])]
        if len(self) > _MOST_PRINTED:
            parts.append(f"and {len(self) - _MOST_PRINTED} more")
        return "\n\n".join(parts)
