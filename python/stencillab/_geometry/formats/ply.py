"""PLY, binary and text. trimesh decodes the tables, and the faces are put together here."""

from __future__ import annotations

import io
import itertools
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from stencillab import _arguments as check
from stencillab._geometry.formats import common
from stencillab._geometry.formats.common import Array
from stencillab._geometry.formats.polygons import fans, mend_concave
from stencillab._geometry.mesh import Mesh
from stencillab._text import decode_text

_TYPES = {
    **{"char": "b", "short": "h", "int": "i", "uchar": "B", "ushort": "H", "uint": "I"},
    **{"int8": "b", "int16": "h", "int32": "i", "uint8": "B", "uint16": "H", "uint32": "I"},
    **{"float": "f", "double": "d", "float32": "f", "float64": "d"},
}
_CUT_SHORT = "it has less data than its header lists; it may have been cut short"
# Under their own names, trimesh builds things from these that need more packages, or that fail.
_RENAMED = {"edge": "unused_edge", "face": "polygon"}

_Header = list[list[str]]


def _split(data: bytes) -> tuple[_Header, bytes]:
    """The words of the format, element and property lines, and what follows the header."""
    if not re.search(rb"(?i)format\s+binary", data[:4096]):
        data = decode_text(data, "it").encode()
    # A binary body starts straight after one line end, and may itself start with "\n".
    line_end = rb"\r\n" if b"\r\n" in data[:12] else rb"[\r\n]"
    end = re.search(rb"(?i)[\r\n][ \t]*end_header[ \t]*(?:" + line_end + rb"|\n|$)", data)
    lines = decode_text(data[: end.start()], "its header").lower().split("\n") if end else []
    header = [words for line in lines if (words := line.split())]
    if not end or header[:1] != [["ply"]]:
        raise ValueError("it has no PLY header, which runs from 'ply' to 'end_header'")
    header = [words for words in header if words[0] in ("format", "element", "property")]
    for words in header:
        if words[0] == "element":
            words[1] = _RENAMED.get(words[1], words[1])
    return header, data[end.end() :]


def _row_layouts(header: _Header) -> Iterator[_Header]:
    """The properties of each row in turn."""
    starts = [i for i, words in enumerate(header) if words[0] == "element"]
    for start, stop in itertools.pairwise([*starts, len(header)]):
        if properties := header[start + 1 : stop]:
            yield from itertools.repeat(properties, int(header[start][2]))


def _rows(header: _Header, body: bytes) -> Iterator[bytes]:
    """A binary body as text. trimesh reads binary lists only if they are all of one length."""
    order, at = ">" if "big" in header[0][1] else "<", 0

    def take(kind: str, count: int = 1) -> tuple[Any, ...]:
        nonlocal at
        layout = f"{order}{count}{_TYPES[kind]}"
        at += (size := struct.calcsize(layout))
        return struct.unpack_from(layout, body, at - size)

    for properties in _row_layouts(header):
        row: list[Any] = []
        for words in properties:
            if words[1] == "list":
                row += take(words[2])
            row += take(words[-2], row[-1] if words[1] == "list" else 1)
        yield " ".join(map(str, row)).encode()


def _check_rows(header: _Header, rows: list[bytes]) -> None:
    """trimesh would take a short row, or a short table, as it is."""
    for index, properties in enumerate(_row_layouts(header)):
        if index == len(rows):
            raise ValueError(_CUT_SHORT)
        place = f"row {index + 1:,} after the header"
        try:
            numbers, at = list(map(float, rows[index].split())), 0
        except ValueError:
            found = check.shown(rows[index].decode().strip())
            raise ValueError(f"{place} needs numbers such as -1.5, not {found}") from None
        for words in properties:
            at += 1 + int(numbers[at]) if words[1] == "list" and at < len(numbers) else 1
        if at > len(numbers):
            raise ValueError(f"{place} has {len(numbers)} of {at} numbers; it was cut short")


def _tables(header: _Header, body: bytes) -> dict[str, Any]:
    load = common.decoder("ply")

    def decode(header: _Header, body: bytes) -> dict[str, Any]:
        text = "\n".join(["ply", *map(" ".join, header), "end_header", ""])
        tables = load(io.BytesIO(text.encode() + body), skip_materials=True)["metadata"]["_ply_raw"]
        return {name: table["data"] for name, table in tables.items() if table["length"]}

    if header[0][1] == "ascii":
        rows = [row for row in body.split(b"\n") if row.strip()]
        _check_rows(header, rows)
    else:
        try:
            tables = decode(header, body)
            lists = [t[n]["f0"] for t in tables.values() for n in t.dtype.names if t[n].dtype.names]
            if all((lengths == lengths[0]).all() for lengths in lists):
                return tables
        except (ValueError, TypeError):
            pass
        try:
            rows = list(_rows(header, body))
        except struct.error:
            raise ValueError(_CUT_SHORT) from None
    return decode([["format", "ascii", "1.0"], *header[1:]], b"\n".join(rows))


def _names(table: Any) -> set[str]:
    return set(table if isinstance(table, dict) else table.dtype.names)


def _columns(table: Any, *spellings: str) -> Array | None:
    for names in map(str.split, spellings):
        if _names(table).issuperset(names):
            return np.column_stack([table[name] for name in names])
    return None


def _lists(table: Any, name: str) -> tuple[Array, Array]:
    """A list property's values end to end, and the length of each list."""
    column = table[name]["f1"] if table[name].dtype.names else table[name]
    if column.dtype == object:
        return np.concatenate(list(column)), np.array([len(row) for row in column])
    column = np.atleast_2d(column)
    return column.ravel(), np.full(len(column), column.shape[1])


def _colors(table: Any) -> Array | None:
    diffuse = "diffuse_red diffuse_green diffuse_blue"
    colors = _columns(table, "red green blue alpha", "red green blue", diffuse)
    return None if colors is None else common.unit_range(colors)


def read(data: bytes, folder: Path) -> Mesh:
    header, body = _split(data)
    if not {"vertex", "polygon"} <= {w[1] for w in header if w[0] == "element" and int(w[2])}:
        raise ValueError(common.NO_TRIANGLES)
    tables = _tables(header, body)
    vertex, face = tables["vertex"], tables["polygon"]
    positions = np.column_stack([vertex[axis] for axis in "xyz"])
    normals, colors = _columns(vertex, "nx ny nz"), _colors(vertex)
    uvs = _columns(vertex, "s t", "u v", "texture_u texture_v")
    listed = "vertex_index" if "vertex_index" in _names(face) else "vertex_indices"
    corners, sizes = _lists(face, listed)
    corners = corners.astype(np.int64)
    common.check_indices(corners, len(positions))

    corner_uvs = _lists(face, "texcoord")[0] if "texcoord" in _names(face) else np.empty(0)
    has_corner_uvs = len(corner_uvs) == 2 * len(corners)
    face_colors = _colors(face) if colors is None else None
    if has_corner_uvs or face_colors is not None:  # then faces cannot share their vertices
        positions = positions[corners]
        normals, colors, uvs = (None if a is None else a[corners] for a in (normals, colors, uvs))
        corners = np.arange(len(corners))
        uvs = corner_uvs.reshape(-1, 2) if has_corner_uvs else uvs
        colors = colors if face_colors is None else np.repeat(face_colors, sizes, axis=0)
    return common.assemble(
        positions,
        mend_concave(positions, corners[fans(sizes)], sizes),
        normals=normals,
        uvs=None if uvs is None else common.top_down(uvs),
        colors=colors,
    )
