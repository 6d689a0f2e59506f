"""glTF 2, as JSON or GLB. trimesh decodes the arrays and the nodes, and never sees a URI."""

from __future__ import annotations

import io
import json
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from stencillab import _arguments as check
from stencillab._geometry.formats import common
from stencillab._geometry.formats.common import Array
from stencillab._geometry.mesh import MAX_PRIMITIVES, MAX_VERTICES, Mesh
from stencillab._geometry.vectors import normal_matrix
from stencillab._text import decode_text

_LIST, _STRIP, _FAN = 4, 5, 6
_TOPOLOGIES = {_LIST: "triangle-list", _STRIP: "triangle-strip", _FAN: "triangle-fan"}
_WANTED = {"POSITION": "positions", "NORMAL": "normals", "TEXCOORD_0": "uvs", "COLOR_0": "colors"}

_Json = dict[str, Any]


def _open(data: bytes) -> tuple[_Json, bytes]:
    """The JSON, and a GLB's binary chunk."""

    def word(at: int) -> int:
        return int.from_bytes(data[at : at + 4], "little")

    text, binary = data, b""
    if data.startswith(b"glTF"):
        if word(4) != 1 and len(data) < max(word(8), 20):  # version 1 is refused below
            raise ValueError(f"it ends after {len(data):,} bytes; it has been cut short")
        end = 20 + word(12)
        text, binary = data[20:end], data[end + 8 : end + 8 + word(end)]
    try:
        tree = json.loads(decode_text(text, "it"))
    except json.JSONDecodeError as error:
        raise ValueError(f"it is not valid JSON: {error}") from None
    version = str(tree.get("asset", {}).get("version", "1.0"))
    if not version.startswith("2"):
        raise ValueError(f"it is glTF {version}, and only glTF 2 is read; export it again")
    for extension in tree.get("extensionsRequired", []):
        if extension.endswith(("_compression", "_gpu_instancing")):
            raise ValueError(f"it needs {extension}, which is not read; export it without that")
    return tree, binary


def _gather_buffers(tree: _Json, binary: bytes, folder: Path) -> dict[str, bytes]:
    """Reads the buffers, and leaves in the tree only their keys in the result."""
    contents = {}
    for index, buffer in enumerate(tree.get("buffers", [])):
        uri = buffer.get("uri", "")
        if re.match(r"data:[^,]*;base64,", uri):
            continue
        if re.match(r"[\w+.-]+:|/", name := unquote(uri).replace("\\", "/")):
            raise ValueError(
                f"its buffer is at {check.shown(uri)}, and only relative paths are read; "
                "put the buffer beside the file and name it so"
            )
        try:
            content = common.read_file(folder / name) if name else binary
        except FileNotFoundError:
            raise ValueError(f"its buffer {name!r} is missing; put it beside the file") from None
        if len(content) < buffer["byteLength"]:
            raise ValueError(f"its buffer {name or index!r} has been cut short")
        buffer["uri"] = key = str(index)
        contents[key] = content
    return contents


def _plain_primitive(primitive: _Json, accessors: list[_Json]) -> _Json:
    """One whose arrays trimesh hands over as they are, which it does for names with a "_".

    Otherwise it drops fans, and the UVs of a primitive that has no material.
    """
    arrays = {new: primitive["attributes"].get(old) for old, new in _WANTED.items()}
    arrays[_TOPOLOGIES[primitive.get("mode", _LIST)]] = primitive.get("indices", -1)
    attributes = {"POSITION": arrays["positions"]}
    for name, index in arrays.items():
        if index == -1:
            attributes[f"_{name} in-order"] = arrays["positions"]
        elif index is not None:
            if "sparse" in accessors[index] or "bufferView" not in accessors[index]:
                raise ValueError(f"its {name} are sparse or compressed; export it without that")
            attributes[f"_{name} {'unit' if accessors[index].get('normalized') else ''}"] = index
    return {"attributes": attributes, "mode": _STRIP}


def _simplify(tree: _Json) -> None:
    meshes, nodes = tree.get("meshes", []), tree.setdefault("nodes", [])
    for mesh in meshes:
        mesh["primitives"] = [
            _plain_primitive(primitive, tree["accessors"])
            for primitive in mesh["primitives"]
            if primitive.get("mode", _LIST) in _TOPOLOGIES and "POSITION" in primitive["attributes"]
        ]
    if tree.get("scenes"):
        roots = tree["scenes"][tree.get("scene", 0)].get("nodes", [])
    else:  # a library of parts
        nodes += [] if nodes else [{"mesh": index} for index in range(len(meshes))]
        roots = sorted(set(range(len(nodes))).difference(*(n.get("children", []) for n in nodes)))
    reached, seen = list(roots), set()
    for index in reached:
        if index in seen:
            raise ValueError(f"node {index} is its own ancestor or has two parents")
        seen.add(index)
        reached += nodes[index].get("children", [])
    # trimesh walks siblings last first, and stops at a camera.
    tree["scene"], tree["scenes"] = 0, [{"nodes": roots[::-1]}]
    for node in nodes:
        node["children"] = node.get("children", [])[::-1]
        node.pop("camera", None)
        node.pop("name", None)


def _part(attributes: dict[str, Array]) -> dict[str, Array]:
    arrays = {}
    for key, array in attributes.items():
        name, form = key[1:].split(" ")
        if form == "unit" and array.dtype.kind in "iu":
            array = np.maximum(array / np.iinfo(array.dtype).max, -1)
        arrays[name] = np.arange(len(array)) if form == "in-order" else array
    (topology,) = set(arrays).intersection(_TOPOLOGIES.values())
    indices = arrays.pop(topology).ravel()
    if any(len(array) != len(arrays["positions"]) for array in arrays.values()):
        raise ValueError("a primitive's attributes differ in length; export it again")
    arrays["triangles"] = Mesh(arrays["positions"], indices, topology=topology).indices
    return arrays


def _join(placed: list[tuple[dict[str, Array], Array]]) -> Mesh:
    if not placed:
        raise ValueError(common.NO_TRIANGLES)
    for name, most in ("triangles", MAX_PRIMITIVES), ("positions", MAX_VERTICES):
        if (count := sum(len(part[name]) for part, _ in placed)) > most:
            raise ValueError(f"its scene has {count:,} {name}, over a mesh's {most:,}; split it")
    positions, triangles, normals, uvs, colors, first = [], [], [], [], [], 0
    for part, matrix in placed:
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
    extras = {"normals": normals, "uvs": uvs, "colors": colors}
    joined = {name: np.vstack(arrays) for name, arrays in extras.items() if name in present}
    return common.assemble(np.vstack(positions), np.vstack(triangles), **joined)


def read(data: bytes, folder: Path) -> Mesh:
    load = common.decoder("gltf")
    tree, binary = _open(data)
    buffers = _gather_buffers(tree, binary, folder)
    _simplify(tree)
    scene = load(io.BytesIO(json.dumps(tree).encode()), resolver=buffers, skip_materials=True)
    parts = {name: _part(each["vertex_attributes"]) for name, each in scene["geometry"].items()}
    world, placed = {scene["base_frame"]: np.eye(4)}, []
    for edge in scene["graph"]:
        world[edge["frame_to"]] = matrix = world[edge["frame_from"]] @ edge["matrix"]
        if "geometry" in edge:
            placed.append((parts[edge["geometry"]], matrix))
    return _join(placed)
