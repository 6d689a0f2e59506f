"""Both kinds of problem in one form: a scene, its unknown fields, and the pixels to show."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._geometry.shapes import rect
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw, Step
from stencillab._search.fields import STENCIL_FIELDS, Value, check_field, checked_values
from stencillab._search.sweeper import draw_at
from stencillab._search.whiteboard import Example


@dataclass(frozen=True, eq=False, kw_only=True)
class Task:
    scene: Scene
    steps: Sequence[Step]  # those that count; a pixel shows if a fragment of the last passes there
    fields: Mapping[int, Mapping[str, object]]  # by step, for each that goes in the pass table
    want: NDArray[np.bool_]
    cares: NDArray[np.bool_]
    examples: Sequence[Example] = ()  # one for each column, on a whiteboard

    def label(self, index: int) -> str:
        return self.steps[index].label or f"step {index}"

    def leaves_open(self, field: str) -> bool:
        """Whether some step has this field unknown, with no values listed."""
        return any(fields.get(field) is ... for fields in self.fields.values())

    @staticmethod
    def with_states(steps: Sequence[Step], states: Mapping[int, State]) -> list[Step]:
        return [
            each.replace(state=states[i]) if i in states else each for i, each in enumerate(steps)
        ]

    def mentioned_values(self) -> Iterator[tuple[str, Value]]:
        """The references, masks and stored values that the known parts use."""
        for index, step in enumerate(self.steps):
            fields = self.fields.get(index, {})
            if isinstance(step, Clear):
                if step.stencil is not None:
                    yield from (("ref", int(value)) for value in np.unique(step.stencil))
                continue
            for field in ("ref", "read_mask", "write_mask"):
                if field not in fields:
                    yield from ((field, getattr(face, field)) for face in step.state.faces)
                elif fields[field] is not ...:
                    values = checked_values(field, fields[field])
                    yield from ((field, value) for value in values if len(values) == 1)


def scene_task(scene: Scene, want: Any, unknown: Any, shows: int | str | None) -> Task:
    if not scene.has_stencil:
        raise ValueError("the scene has no stencil buffer; make it with stencil=True")
    mask = check.numeric_array("want", np.ma.getdata(want))
    if mask.dtype != np.bool_:
        raise TypeError(
            f"want must be a boolean array, not {mask.dtype}; compare it, as in `array != 0`"
        )
    scene._check_shape("want", mask.shape)
    fields = _unknown_fields(scene, unknown)
    steps = list(scene.steps)
    if shows is not None:
        del steps[draw_at(scene, shows)[0] + 1 :]
    elif not any(isinstance(step, Draw) and step.state.color_mask for step in steps[max(fields) :]):
        # Nothing is drawn through the stencil buffer, so the buffer itself is the mask.
        where_set = State(stencil=Stencil(compare="not-equal"))
        screen = rect(0, 0, scene.width, scene.height)
        steps.append(Draw(mesh=screen, state=where_set, label="a non-zero stencil value"))
    while isinstance(last := steps[-1], Clear) or (shows is None and not last.state.color_mask):
        steps.pop()
    if max(fields) >= len(steps):
        raise ValueError(
            f"step {max(fields)} comes after step {len(steps) - 1}, which is to show, so it cannot "
            "change what shows; take it out of `unknown`"
        )
    mask, cares = (
        np.broadcast_to(each, scene._shape) for each in (mask, ~np.ma.getmaskarray(want))
    )
    return Task(scene=scene, steps=steps, fields=fields, want=mask, cares=cares)


def _unknown_fields(scene: Scene, unknown: Any) -> dict[int, dict[str, object]]:
    fields: dict[int, dict[str, object]] = {}
    for step, given in _as_mapping(() if unknown is None else unknown).items():
        named = _as_mapping(STENCIL_FIELDS.keys() if given is ... else given)
        fields.setdefault(draw_at(scene, step)[0], {}).update(
            {check_field(name, STENCIL_FIELDS): values for name, values in named.items()}
        )
    if not any(fields.values()):
        raise TypeError(
            'say what to solve for: unknown=["mask", "content"] for all the stencil fields of '
            'those steps, or unknown={"mask": ["pass_op", "ref"]} for some'
        )
    return dict(sorted(fields.items()))


def _as_mapping(given: Any) -> Mapping[Any, object]:
    """A mapping as it is; one key, or a list of them, with `...` for each."""
    if isinstance(given, Mapping):
        return given
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    return dict.fromkeys(given if is_list else [given], ...)
