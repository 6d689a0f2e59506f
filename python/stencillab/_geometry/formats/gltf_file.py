"""The two containers of glTF 2, JSON and GLB, and the arrays in their buffers."""

from __future__ import annotations

import base64
import json
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from stencillab import _arguments as check
from stencillab._geometry.formats import common
from stencillab._geometry.formats.common import CUT_SHORT, Array
from stencillab._text import decode_text

_COMPONENT_TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_COMPONENTS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}
_HONOURED = ("KHR_mesh_quantization", "KHR_node_visibility")
# Extensions with these topics leave the triangles as they are. Any other might not.
_OF_LOOKS_ALONE = re.compile(
    r"[A-Z0-9]+_(?:materials?|textures?|image|lights?|techniques?|animation|audio|xmp)(?:_\w*)?"
)

Json = dict[str, Any]


class GltfFile:
    def __init__(self, data: bytes, folder: Path) -> None:
        self.tree, binary = _open(data)
        buffers = enumerate(self.tree.get("buffers", []))
        self._buffers = [_read_buffer(index, buffer, binary, folder) for index, buffer in buffers]

    def entry(self, kind: str, index: int) -> Json:
        """One of the file's "nodes", "meshes" and so on."""
        if index < 0:
            raise IndexError(f"{kind} has no entry {index}")
        found: Json = self.tree[kind][index]
        return found

    def array(self, index: int, name: str) -> Array:
        """An accessor's values, one row for each element. `name` is for errors."""
        accessor = self.entry("accessors", index)
        if "sparse" in accessor or "bufferView" not in accessor:
            raise ValueError(f"its {name} are sparse or compressed; export it without that")
        view = self.entry("bufferViews", accessor["bufferView"])
        content = self._buffers[view["buffer"]][view.get("byteOffset", 0) :][: view["byteLength"]]
        dtype = np.dtype(_COMPONENT_TYPES[accessor["componentType"]])
        count, components = accessor["count"], _COMPONENTS[accessor["type"]]
        start, row = accessor.get("byteOffset", 0), components * dtype.itemsize
        stride = view.get("byteStride") or row
        if start < 0 or stride < row or start + (count - 1) * stride + row > len(content):
            raise ValueError(f"its {name} do not fit in their buffer; export it again")
        values = np.ndarray((count, components), dtype, content, start, (stride, dtype.itemsize))
        if accessor.get("normalized") and dtype.kind in "iu":
            return np.asarray(np.maximum(values / np.iinfo(dtype).max, -1))
        return values


def _open(data: bytes) -> tuple[Json, bytes]:
    """The JSON, and a GLB's binary chunk."""

    def word(at: int) -> int:
        return int.from_bytes(data[at : at + 4], "little")

    text, binary = data, b""
    if data.startswith(b"glTF"):
        if word(4) != 1 and len(data) < max(word(8), 20):  # version 1 is refused below
            raise ValueError(f"it ends after {len(data):,} bytes; it has been cut short")
        end = 20 + word(12)
        text, binary = data[20:end], data[end + 8 : end + 8 + word(end)]
    source = decode_text(text, "it")
    try:
        tree = json.loads(source, parse_float=_number)
    except json.JSONDecodeError as error:
        is_cut = source.lstrip().startswith("{") and source.count("{") > source.count("}")
        raise ValueError(f"it is not valid JSON: {error}" + f"; {CUT_SHORT}" * is_cut) from None
    _check_needs(tree)
    return tree, binary


def _number(text: str) -> float:
    """glTF lets an integer be written as 3.0 or 3e2."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _check_needs(tree: Json) -> None:
    asset = tree.get("asset", {})
    version, least = str(asset.get("version", "1.0")), str(asset.get("minVersion", "2.0"))
    if version.split(".")[0] != "2":
        raise ValueError(f"it is glTF {version}, and only glTF 2 is read; export it again")
    if not re.fullmatch(r"2(\.0+)*|[01](\.\d+)*", least):
        raise ValueError(f"its minVersion is {least}, and only glTF 2.0 is read; export it as that")
    for extension in tree.get("extensionsRequired", []):
        if extension not in _HONOURED and not _OF_LOOKS_ALONE.fullmatch(extension):
            raise ValueError(f"it needs {extension}, which is not read; export it without that")


def _read_buffer(index: int, buffer: Json, binary: bytes, folder: Path) -> memoryview:
    uri, name = buffer.get("uri", ""), ""
    if embedded := re.match(r"data:[^,]*;base64,", uri):
        content = base64.b64decode(uri[embedded.end() :])
    elif re.match(r"[\w+.-]+:|/", name := unquote(uri).replace("\\", "/")):
        raise ValueError(
            f"its buffer is at {check.shown(uri)}, and only relative paths are read; "
            "put the buffer beside the file and name it so"
        )
    else:
        try:
            content = common.read_file(folder / name) if name else binary
        except FileNotFoundError:
            raise ValueError(f"its buffer {name!r} is missing; put it beside the file") from None
    if not embedded and len(content) < buffer["byteLength"]:
        raise ValueError(f"its buffer {name or index!r} has been cut short")
    return memoryview(content)
