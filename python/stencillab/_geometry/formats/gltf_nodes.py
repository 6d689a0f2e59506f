"""glTF's tree of nodes: which meshes show, and where."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stencillab._geometry.formats.common import Array
from stencillab._geometry.formats.gltf_file import GltfFile, Json
from stencillab._geometry.vectors import unit


class Placed(NamedTuple):
    mesh: int
    matrix: Array
    joints: Array | None = None  # of a skin: a matrix for each


def _local_matrix(node: Json) -> Array:
    """Scale, then rotation, then translation."""
    *axis, w = unit(np.array(node.get("rotation", (0, 0, 0, 1)), np.float64))
    cross = np.cross(np.eye(3), axis)  # takes v to axis x v
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2 * w * cross + 2 * cross @ cross) * node.get("scale", 1)
    matrix[:3, 3] = node.get("translation", 0)
    return np.reshape(node["matrix"], (4, 4)).T @ matrix if "matrix" in node else matrix


def _all_roots(nodes: list[Json]) -> list[int]:
    return sorted(set(range(len(nodes))).difference(*(n.get("children", []) for n in nodes)))


def _walk(file: GltfFile, roots: list[int]) -> Iterator[tuple[int, Array, bool]]:
    """Each node with its matrix and whether it shows, parents first and in the file's order."""
    waiting, seen = [(index, np.eye(4), True) for index in reversed(roots)], set()
    while waiting:
        index, parent, shows = waiting.pop()
        if index in seen:
            raise ValueError(f"node {index} is its own ancestor or has two parents")
        seen.add(index)
        node = file.entry("nodes", index)
        matrix = parent @ _local_matrix(node)
        visibility = (node.get("extensions") or {}).get("KHR_node_visibility", {})
        shows = shows and visibility.get("visible", True)
        yield index, matrix, shows
        waiting += ((child, matrix, shows) for child in reversed(node.get("children", [])))


def placed_meshes(file: GltfFile) -> Iterator[Placed]:
    nodes = file.tree.get("nodes", [])
    if file.tree.get("scenes"):
        roots = file.entry("scenes", file.tree.get("scene", 0)).get("nodes", [])
    elif nodes:  # a library of parts
        roots = _all_roots(nodes)
    else:
        yield from (Placed(mesh, np.eye(4)) for mesh in range(len(file.tree.get("meshes", []))))
        return

    @functools.cache
    def matrices() -> dict[int, Array]:  # some files leave joints out of the scene
        return {index: matrix for index, matrix, _ in _walk(file, _all_roots(nodes))}

    @functools.cache
    def joints_of(index: int) -> Array:
        skin = file.entry("skins", index)
        joints = np.array([matrices()[joint] for joint in skin["joints"]])
        if "inverseBindMatrices" not in skin:
            return joints
        columns = file.array(skin["inverseBindMatrices"], "inverse bind matrices")[: len(joints)]
        return np.asarray(joints @ columns.reshape(-1, 4, 4).transpose(0, 2, 1))

    for index, matrix, shows in _walk(file, roots):
        if "mesh" not in (node := nodes[index]) or not shows:
            continue
        if "skin" in node:  # its joints alone place it
            yield Placed(node["mesh"], np.eye(4), joints_of(node["skin"]))
        else:
            yield Placed(node["mesh"], matrix)
