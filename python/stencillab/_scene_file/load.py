"""From a file to its scene."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import TypeVar

from stencillab import _arguments as check
from stencillab._geometry.mesh import Mesh
from stencillab._pipeline.blend import Blend
from stencillab._pipeline.lighting import Phong
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._pipeline.texture import Texture
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw, Step
from stencillab._scene_file.archive import array_in, load_archive
from stencillab._scene_file.schema import Fields
from stencillab._scene_file.validate import SCENE_FILE

_T = TypeVar("_T")


def load_scene(path: str | os.PathLike[str]) -> Scene:
    """Reads what `Scene.save` wrote. Nothing in the file is ever run as code.

    A file that is damaged, too large or from a newer release raises ValueError.
    """
    return load_archive(path, SCENE_FILE, _build)


def _build(description: Fields, data: bytearray) -> Scene:
    def with_arrays(fields: Fields) -> Fields:
        for name, value in fields.items():
            if type(value) is dict:
                fields[name] = array_in(data, value)
        return fields

    def each(table: str, make: Callable[[Fields], _T]) -> list[_T]:
        made = []
        for index, fields in enumerate(description[table]):
            try:
                made.append(make(fields))
            except (TypeError, ValueError) as error:
                raise ValueError(f"in scene.{table}[{index}], {error}") from None
        return made

    def step(fields: Fields) -> Step:
        kind, notes = fields.pop("type"), fields.pop("notes")
        with_arrays(fields)["_notes"] = notes
        if kind == "clear":
            return scene._fitted(Clear(**fields))
        for name, table in (("mesh", meshes), ("state", states), ("texture", textures)):
            fields[name] = _shared(name, fields[name], table)
        fields["lighting"] = fields["lighting"] and Phong(**fields["lighting"])
        return Draw(**fields)

    scene = Scene(**{name: description[name] for name in ("width", "height", "stencil", "samples")})
    scene._api = description["api"]
    meshes = each("meshes", lambda fields: _mesh(with_arrays(fields)))
    textures = each("textures", lambda fields: Texture(**with_arrays(fields)))
    states = each("states", _state)
    return scene.with_steps(each("steps", step))


def _with_records(fields: Fields, **classes: Callable[..., object]) -> Fields:
    return fields | {name: make(**fields[name]) for name, make in classes.items() if fields[name]}


def _mesh(fields: Fields) -> Mesh:
    check.choice("topology", fields["topology"], ("triangle-list", "line-list", "point-list"))
    return Mesh(**fields)


def _state(fields: Fields) -> State:
    return State(**_with_records(fields, stencil=Stencil, stencil_back=Stencil, blend=Blend))


def _shared(name: str, place: int | None, table: Sequence[object]) -> object:
    if place is not None and not 0 <= place < len(table):
        raise ValueError(f"{name} {check.shown(place)} is not among the {len(table)} in the file")
    return None if place is None else table[place]
