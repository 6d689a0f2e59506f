"""Problems as people draw them: the faces along one ray, and the passes that draw those."""

from __future__ import annotations

import re
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple

from stencillab import _arguments as check
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Compare, Stencil
from stencillab._record import Record
from stencillab._search.fields import STENCIL_FIELDS, checked_values

MAX_FACES = 64
_FACE = re.compile(r"([+-]?)(\w+)")
# What documents and chat programs make of a minus sign, and what they hide in text.
_PLAIN = str.maketrans({"\u2212": "-", "\u2013": "-", "\ufeff": "", "\u200b": "", ",": " "})


class Face(NamedTuple):
    shape: str
    is_front: bool
    layer: int  # 0 is nearest


def _faces(ray: str) -> tuple[Face, ...]:
    layers = "=".join(part.strip() for part in ray.translate(_PLAIN).split("=")).split()
    words = [(layer, word) for layer, level in enumerate(layers) for word in level.split("=")]
    if len(words) > MAX_FACES:
        raise ValueError(f"a ray meets at most {MAX_FACES} faces, not {len(words):,}")
    faces = []
    for layer, word in words:
        if (match := _FACE.fullmatch(word)) is None:
            raise ValueError(
                f"{check.shown(word)} in the ray {check.shown(ray)} is not a face. Write +A or A "
                "for a front face of the shape A and -A for a back face, with spaces between "
                'faces, as in "+A +B -A -B"'
            )
        faces.append(Face(match[2], match[1] != "-", layer))
    return tuple(faces)


@dataclass(frozen=True, repr=False)
class Example(Record):
    """The faces along one pixel's ray, nearest first, and whether the pixel should show.

    In `ray`, "+A" or "A" is a front face of the shape A, "-A" is a back face, and "=" joins faces
    at one depth. `stencil` is what the pixel holds before the first pass.
    """

    ray: str
    show: bool
    _: KW_ONLY
    stencil: int = 0
    _faces: tuple[Face, ...] = field(init=False, compare=False)

    def __post_init__(self) -> None:
        self._set(
            _faces=_faces(check.instance("ray", self.ray, str)),
            show=check.flag("show", self.show),
            stencil=check.integer("stencil", self.stencil, 0, 255),
        )


@dataclass(frozen=True, repr=False)
class Pass(Record):
    """One draw of a technique: what is known of it, with the rest left for `solve`.

    `draws` names the shapes that it draws, such as "A B"; None is a quad over the whole screen, in
    front of everything. Each stencil field is one value, a list to choose from, or unknown if it is
    left out. With `stencil`, those left out come from there, and `...` marks an unknown one.
    Unless `color_mask` is given, only the last pass writes colour.
    """

    draws: str | None = None
    _: KW_ONLY
    label: str | None = None
    cull: str = "none"
    depth_compare: Compare | str = "always"
    depth_write: bool = False
    color_mask: str | None = None
    stencil: Stencil | None = None
    stencil_back: Stencil | None = None
    compare: Any = None
    ref: Any = None
    fail_op: Any = None
    depth_fail_op: Any = None
    pass_op: Any = None
    read_mask: Any = None
    write_mask: Any = None
    _shapes: tuple[str, ...] = field(init=False, compare=False)

    def __post_init__(self) -> None:
        shapes: list[str] = []
        if self.draws is not None:
            shapes = check.instance("draws", self.draws, str).translate(_PLAIN).split()
            if not shapes or not all(re.fullmatch(r"\w+", shape) for shape in shapes):
                raise ValueError(
                    f'draws={check.shown(self.draws)} must name shapes, as in "A B". To draw one '
                    "side only, use cull; for a quad over the whole screen, leave draws out."
                )
        if self.label is not None:
            check.instance("label", self.label, str)
        if self.stencil is None and self.stencil_back is not None:
            raise ValueError("stencil_back needs stencil too, for the front faces")
        self._set(_shapes=tuple(dict.fromkeys(shapes)))
        self._state(is_last=True)
        for name in STENCIL_FIELDS:
            if (given := getattr(self, name)) is not None and given is not ...:
                values = checked_values(name, given)
                self._set(**{name: values[0] if len(values) == 1 else values})

    def _state(self, *, is_last: bool) -> State:
        usual_mask = "rgba" if is_last else ""
        return State(
            stencil=Stencil() if self.stencil is None else self.stencil,
            stencil_back=self.stencil_back,
            cull=self.cull,
            depth_compare=self.depth_compare,
            depth_write=self.depth_write,
            color_mask=usual_mask if self.color_mask is None else self.color_mask,
        )

    def _open_fields(self) -> dict[str, object]:
        """What is to be chosen for each field that `_state` does not fix."""
        left_out = ... if self.stencil is None else None
        given = {name: getattr(self, name) for name in STENCIL_FIELDS}
        filled = {name: left_out if value is None else value for name, value in given.items()}
        return {name: value for name, value in filled.items() if value is not None}
