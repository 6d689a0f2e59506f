"""What a sweep returns."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._displayable import Displayable
from stencillab._pipeline.state import State
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab._search.fields import STENCIL_FIELDS, Value, checked_value, value_text, with_faces
from stencillab._search.recording import state_of
from stencillab._search.sweep_tables import SweepTables, SweptPlanes
from stencillab._wording import aligned, counted, runs_text

_MOST_PRINTED = 20


class Sweep(Displayable):
    """A scene's buffers under every combination of some values in one draw's state.

    `axes` maps each swept field to its values. `stencil`, `color` and `depth` are indexed by those
    axes and then as a framebuffer's planes are. `groups` holds each distinct result once.
    """

    def __init__(
        self,
        scene: Scene,
        step: int,
        face: str,
        axes: Mapping[str, tuple[Value, ...]],
        tables: SweepTables,
    ) -> None:
        self.scene, self.step, self.face = scene, step, face
        self._axes, self._tables = dict(axes), tables

    @property
    def axes(self) -> dict[str, tuple[Value, ...]]:
        return dict(self._axes)

    @property
    def shape(self) -> tuple[int, ...]:
        """The lengths of the axes."""
        return tuple(map(len, self._axes.values()))

    @property
    def group_index(self) -> NDArray[np.uint32]:
        """For each configuration, the position of its result in `groups`."""
        return self._tables.group_of_configuration.reshape(self.shape)

    @property
    def stencil(self) -> SweptPlanes:
        return SweptPlanes(self._tables, "stencil", self.group_index)

    @property
    def color(self) -> SweptPlanes:
        return SweptPlanes(self._tables, "color", self.group_index)

    @property
    def depth(self) -> SweptPlanes:
        return SweptPlanes(self._tables, "depth", self.group_index)

    @functools.cached_property
    def groups(self) -> tuple[SweepGroup, ...]:
        """The configurations that leave the same bytes in all three planes, put together."""
        numbers = self._tables.group_of_configuration
        members = np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])
        return tuple(SweepGroup(self, number, each) for number, each in enumerate(members))

    def at(self, **configuration: object) -> Framebuffer:
        """The result for one value of each swept field."""
        only = {field: values[0] for field, values in self._axes.items() if len(values) == 1}
        chosen = only | configuration
        if chosen.keys() != self._axes.keys():
            raise TypeError(
                f"give one value for each of {', '.join(self._axes)}, "
                f"not for {', '.join(configuration) or 'none'}"
            )
        place = []
        for field, values in self._axes.items():
            value = checked_value(field, chosen[field])
            if value not in values:
                raise ValueError(f"{field}={value!r} was not swept; see .axes[{field!r}]")
            place.append(values.index(value))
        return self._framebuffer(int(self.group_index[tuple(place)]))

    def _framebuffer(self, group: int) -> Framebuffer:
        result = self.scene._like(Framebuffer)
        names = ("stencil", "color", "depth")
        result.__setstate__({name: self._tables.plane(name, group) for name in names})
        return result

    def _configuration(self, position: int) -> dict[str, Any]:
        place = np.unravel_index(position, self.shape)
        return {name: self._axes[name][at] for name, at in zip(self._axes, place, strict=True)}

    def __repr__(self) -> str:
        axes = " x ".join(f"{len(values)} {field}" for field, values in self._axes.items())
        results = counted(len(self._tables.stencils), "distinct result")
        return f"<Sweep of step {self.step}: {axes}, {results}>"

    def __str__(self) -> str:
        rows = [("group", "configurations", "stencil values", "first")]
        for number, group in enumerate(self.groups[:_MOST_PRINTED]):
            values = runs_text(set(self._tables.stencils[number].tolist()))
            rows.append((str(number), f"{group.size:,}", values, group.label))
        more = len(self.groups) - _MOST_PRINTED
        lines = [repr(self)[1:-1], *aligned(rows)]
        return "\n".join(lines) + (f"\nand {more:,} more" if more > 0 else "")

    def __reduce__(self) -> tuple[type[Sweep], tuple[object, ...]]:
        return Sweep, (self.scene, self.step, self.face, self._axes, self._tables)


class SweepGroup:
    """The configurations of a sweep that give one result."""

    def __init__(self, sweep: Sweep, number: int, members: NDArray[np.intp]) -> None:
        self._sweep, self._number, self._members = sweep, number, members

    @property
    def size(self) -> int:
        return len(self._members)

    @property
    def configurations(self) -> list[dict[str, Any]]:
        """Each as a value for every swept field."""
        return [self._sweep._configuration(position) for position in self._members]

    @property
    def label(self) -> str:
        """The first configuration, as text."""
        first = self._sweep._configuration(self._members[0])
        return ", ".join(f"{field}={value_text(field, value)}" for field, value in first.items())

    @property
    def state(self) -> State:
        """The draw's state in the first configuration."""
        sweep = self._sweep
        changes = sweep._configuration(self._members[0])
        stencil = {field: changes.pop(field) for field in STENCIL_FIELDS if field in changes}
        state = state_of(sweep.scene.steps[sweep.step]).replace(**changes)
        front, back = state.faces
        return with_faces(
            state,
            front if sweep.face == "back" else front.replace(**stencil),
            back if sweep.face == "front" else back.replace(**stencil),
        )

    @property
    def framebuffer(self) -> Framebuffer:
        """A new framebuffer that holds the result."""
        return self._sweep._framebuffer(self._number)

    def __repr__(self) -> str:
        return f"<{counted(self.size, 'configuration')}, first {self.label}>"
