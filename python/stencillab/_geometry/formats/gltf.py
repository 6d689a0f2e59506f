"""glTF 2: the default scene's meshes, moved into place and joined."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from stencillab._geometry.formats import common
from stencillab._geometry.formats.common import Array, Surface
from stencillab._geometry.formats.gltf_file import GltfFile
from stencillab._geometry.formats.gltf_nodes import Placed, placed_meshes
from stencillab._geometry.formats.gltf_skin import posed
from stencillab._geometry.mesh import MAX_PRIMITIVES, MAX_VERTICES, Mesh
from stencillab._geometry.vectors import normal_matrix

_LIST, _STRIP, _FAN = 4, 5, 6
_TOPOLOGIES = {_LIST: "triangle-list", _STRIP: "triangle-strip", _FAN: "triangle-fan"}
_WANTED = {"POSITION": "positions", "NORMAL": "normals", "TEXCOORD_0": "uvs", "COLOR_0": "colors"}

_Part = dict[str, Array]


def _parts(file: GltfFile, mesh: int, is_skinned: bool) -> Iterator[_Part]:
    """The arrays of each primitive that is made of triangles."""
    for primitive in file.entry("meshes", mesh)["primitives"]:
        topology, attributes = (
            _TOPOLOGIES.get(primitive.get("mode", _LIST)),
            primitive["attributes"],
        )
        if topology is None or "POSITION" not in attributes:
            continue
        part = {
            _WANTED.get(name, name): file.array(accessor, _WANTED.get(name, name))
            for name, accessor in attributes.items()
            if name in _WANTED or (is_skinned and name.startswith(("JOINTS_", "WEIGHTS_")))
        }
        if any(len(array) != len(part["positions"]) for array in part.values()):
            raise ValueError("a primitive's attributes differ in length; export it again")
        indices = (
            file.array(primitive["indices"], "indices").ravel() if "indices" in primitive else None
        )
        yield part | {"triangles": Mesh(part["positions"], indices, topology=topology).indices}


def _join(placed: list[tuple[_Part, Placed]]) -> Surface:
    if not placed:
        raise ValueError(common.NO_TRIANGLES)
    for name, most in ("triangles", MAX_PRIMITIVES), ("positions", MAX_VERTICES):
        if (count := sum(len(part[name]) for part, _ in placed)) > most:
            raise ValueError(f"its scene has {count:,} {name}, over a mesh's {most:,}; split it")
    positions, triangles, normals, uvs, colors, first = [], [], [], [], [], 0
    for part, (_, matrix, joints) in placed:
        if joints is not None:
            part = posed(part, joints)
        linear, count = matrix[:3, :3], len(part["positions"])
        positions.append(part["positions"] @ linear.T + matrix[:3, 3])
        # A mirroring transform turns faces inside out, unless their winding is reversed too.
        mirrored = np.linalg.det(linear) < 0
        triangles.append(part["triangles"][:, [0, 2, 1] if mirrored else [0, 1, 2]] + first)
        first += count
        normals.append(part.get("normals", np.zeros((count, 3))) @ normal_matrix(linear).T)
        uvs.append(part.get("uvs", np.zeros((count, 2))))
        color = part.get("colors", np.ones((count, 4)))
        colors.append(np.pad(color, [(0, 0), (0, 4 - color.shape[1])], constant_values=1))
    present = {name for part, _ in placed for name in part}
    return Surface(
        np.vstack(positions),
        np.vstack(triangles),
        normals=np.vstack(normals) if "normals" in present else None,
        uvs=np.vstack(uvs) if "uvs" in present else None,
        colors=np.vstack(colors) if "colors" in present else None,
    )


def read(data: bytes, folder: Path) -> Surface:
    file = GltfFile(data, folder)
    parts_of = functools.cache(lambda mesh, is_skinned: list(_parts(file, mesh, is_skinned)))
    return _join(
        [
            (part, placed)
            for placed in placed_meshes(file)
            for part in parts_of(placed.mesh, placed.joints is not None)
        ]
    )
