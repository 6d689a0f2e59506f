"""Phong lighting."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from dataclasses import dataclass, field

from stencillab import _arguments as check
from stencillab import _core
from stencillab._pipeline.color import Color, parse_color
from stencillab._record import Record


def _strength(name: str, value: object) -> float | tuple[float, ...]:
    if isinstance(value, numbers.Real):
        return check.number(name, value, 0, 1000)
    return parse_color(value, name)[:3]


def _rgb(strength: float | Color) -> tuple[float, ...]:
    return (strength,) * 3 if isinstance(strength, float) else parse_color(strength)[:3]


@dataclass(frozen=True, kw_only=True, repr=False)
class Phong(Record):
    """One light: `color * (ambient + diffuse * N.L) + specular * (R.V) ** shininess`.

    The light is far away in `direction` (the way to it) or at `position`, both in the space that
    the draw's `model` leads to. With neither, it stands over the viewer's left shoulder. Each
    strength is a number or a colour. `two_sided` turns the normals of back faces round.
    """

    direction: Sequence[float] | None = None
    position: Sequence[float] | None = None
    ambient: float | Color = 0.25
    diffuse: float | Color = 0.75
    specular: float | Color = 0.25
    shininess: float = 32.0
    two_sided: bool = False
    _native: _core.Phong = field(init=False, compare=False)

    def __post_init__(self) -> None:
        light = None
        if self.direction is not None and self.position is not None:
            raise ValueError("a light has a direction or a position; give only one")
        if self.direction is not None:
            self._set(direction=tuple(check.vector("direction", self.direction, 3).tolist()))
            if not any(self.direction):
                raise ValueError("direction is (0, 0, 0); give the way from the scene to the light")
            light = (*self.direction, 0.0)
        if self.position is not None:
            self._set(position=tuple(check.vector("position", self.position, 3).tolist()))
            light = (*self.position, 1.0)
        self._set(
            ambient=_strength("ambient", self.ambient),
            diffuse=_strength("diffuse", self.diffuse),
            specular=_strength("specular", self.specular),
            shininess=check.number("shininess", self.shininess, 0, 10_000),
            two_sided=check.flag("two_sided", self.two_sided),
        )
        ambient, diffuse, specular = map(_rgb, (self.ambient, self.diffuse, self.specular))
        self._set(
            _native=_core.Phong(light, ambient, diffuse, specular, self.shininess, self.two_sided)
        )
