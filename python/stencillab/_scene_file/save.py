"""From a scene to its file."""

from __future__ import annotations

import functools
import json
import os
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._atomic import atomic_write
from stencillab._geometry.mesh import Mesh
from stencillab._record import Record
from stencillab._render.scene import Scene
from stencillab._render.steps import Draw, Step
from stencillab._scene_file import schema
from stencillab._scene_file.archive import collector_paused, write_archive
from stencillab._scene_file.validate import SCENE_FILE


def save_scene(scene: Scene, path: str | os.PathLike[str]) -> None:
    path = os.fsdecode(path)
    encoder = _Encoder()
    try:
        with collector_paused():
            text = encoder.encode(_describe(scene)).encode()
            SCENE_FILE.parse(text, encoder.size)
    except (TypeError, ValueError) as error:
        raise ValueError(f"cannot save the scene to {path!r}: {error}") from None
    with atomic_write(path) as file:
        write_archive(file, SCENE_FILE.member, text, encoder.arrays)


class _Table:
    """Things that steps share, each listed once."""

    def __init__(self) -> None:
        self.items: list[object] = []
        self._places: dict[Hashable, int] = {}

    def place(self, item: object, key: Hashable) -> int:
        if key not in self._places:
            self._places[key] = len(self.items)
            self.items.append(item)
        return self._places[key]


def _describe(scene: Scene) -> schema.Fields:
    meshes, textures, states = _Table(), _Table(), _Table()

    def described(index: int, step: Step) -> schema.Fields:
        fields = step._fields()
        fields["notes"] = fields.pop("_notes")
        if not isinstance(step, Draw):
            return {"type": "clear", **fields}
        if fields.pop("shader") is not None:
            name = f"step {index}" + (f" ({step.label!r})" if step.label else "")
            raise ValueError(
                f"{name} has a Python shader, and a scene file holds no code. Nothing was written. "
                "Put what the shader computes in a texture, or drop it with "
                "step.replace(shader=None) and scene.with_steps(...)."
            )
        fields["mesh"] = meshes.place(step.mesh, step.mesh)
        # Equal states may differ in whether the back face was spelt out, which the checker sees.
        fields["state"] = states.place(step.state, (step.state, step.state.stencil_back))
        if (texture := step.texture) is not None:
            stored = {name: getattr(texture, name) for name in schema.TEXTURE}
            fields["texture"] = textures.place(stored, texture)
        return {"type": "draw", **fields}

    steps = [described(index, step) for index, step in enumerate(scene.steps)]
    return {
        "format": schema.FORMAT,
        "version": schema.VERSION,
        "width": scene.width,
        "height": scene.height,
        "stencil": scene.has_stencil,
        "samples": scene.samples,
        "api": scene._api,
        "meshes": meshes.items,
        "textures": textures.items,
        "states": states.items,
        "steps": steps,
    }


class _Encoder(json.JSONEncoder):
    """Turns what JSON cannot hold into what it can, and sets the arrays aside."""

    def __init__(self) -> None:
        super().__init__(separators=(",", ":"), check_circular=False)
        self.arrays: list[NDArray[Any]] = []
        self.size = 0

    def default(self, value: object) -> object:
        if isinstance(value, np.ndarray):
            name, stored = _stored_as(value.dtype)
            reference = {"dtype": name, "shape": value.shape, "offset": self.size}
            self.arrays.append(np.ascontiguousarray(value, stored))
            self.size += value.nbytes
            return reference
        if isinstance(value, (Mesh, Record)):
            return value._fields()
        if isinstance(value, np.generic):
            return value.item()
        raise TypeError(f"a scene file cannot hold a {type(value).__name__}")


@functools.cache  # NumPy works a name out anew each time, and slowly
def _stored_as(dtype: np.dtype[Any]) -> tuple[str, np.dtype[Any]]:
    return dtype.name, dtype.newbyteorder("<")
