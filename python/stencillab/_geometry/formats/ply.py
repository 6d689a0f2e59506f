"""PLY: a mesh from the tables of vertices, faces and strips."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from stencillab._geometry.formats import common
from stencillab._geometry.formats.common import Array, Surface
from stencillab._geometry.formats.cut_short import last_corner_strays
from stencillab._geometry.formats.numbers import Rows
from stencillab._geometry.formats.ply_tables import Table, read_tables
from stencillab._geometry.formats.polygons import fans, split_concave


def _columns(table: Table, *spellings: str) -> Array | None:
    for names in map(str.split, spellings):
        if table.keys() >= set(names):
            return np.column_stack([table[name].values for name in names])
    return None


def _colors(table: Table) -> Array | None:
    diffuse = "diffuse_red diffuse_green diffuse_blue"
    colors = _columns(table, "red green blue alpha", "red green blue", diffuse)
    return None if colors is None else common.unit_range(colors)


def _index_lists(table: Table) -> Rows:
    for name in "vertex_index", "vertex_indices":
        if name in table:
            return table[name]
    raise ValueError("its faces have no list 'vertex_indices'; export it again")


def _strip_triangles(strips: Rows) -> Array:
    """A strip ends with its row, or at an index of -1."""
    indices = strips.values.astype(np.int64)
    if strips.values.dtype.kind == "u" and strips.values.itemsize >= 4:
        indices[strips.values == np.iinfo(strips.values.dtype).max] = -1
    indices = np.insert(indices, strips.starts, -1)
    places = np.arange(len(indices))
    is_odd = (places - np.maximum.accumulate(np.where(indices == -1, places, 0))) % 2 == 0
    a, b, c = indices[:-2], indices[1:-1], indices[2:]
    # Every other triangle is turned, so that all face one way.
    triangles = np.column_stack([np.where(is_odd[:-2], b, a), np.where(is_odd[:-2], a, b), c])
    # A repeated index only joins two strips.
    return np.asarray(triangles[(triangles != -1).all(axis=1) & (a != b) & (b != c) & (a != c)])


def _faces(tables: dict[str, Table]) -> Rows:
    """The polygons, and then the strips' triangles."""
    corners, sizes = [], []
    if "face" in tables:
        polygons = _index_lists(tables["face"])
        corners.append(polygons.values.astype(np.int64))
        sizes.append(polygons.lengths)
    if "tristrips" in tables:
        triangles = _strip_triangles(_index_lists(tables["tristrips"]))
        corners.append(triangles.ravel())
        sizes.append(np.full(len(triangles), 3))
    if "vertex" not in tables or not any(map(len, corners)):
        raise ValueError(common.NO_TRIANGLES)
    return Rows(np.concatenate(corners), np.concatenate(sizes))


def read(data: bytes, folder: Path) -> Surface:
    tables, ends_in_mid_line = read_tables(data)
    corners, sizes = _faces(tables)
    vertex, face = tables["vertex"], {} if "tristrips" in tables else tables["face"]
    if (positions := _columns(vertex, "x y z")) is None:
        raise ValueError("its vertices lack one of x, y and z; export it again")
    normals, colors = _columns(vertex, "nx ny nz"), _colors(vertex)
    uvs = _columns(vertex, "s t", "u v", "texture_u texture_v")
    common.check_indices(corners, len(positions))
    doubt = None
    may_lack_digits = ends_in_mid_line and 10 * corners[-1] < len(positions)
    if may_lack_digits and last_corner_strays(corners, sizes):
        doubt = f"it ends in a face that does not fit the others; {common.CUT_SHORT}"

    corner_uvs = face["texcoord"].values if "texcoord" in face else np.empty(0)
    has_corner_uvs = len(corner_uvs) == 2 * len(corners)
    face_colors = _colors(face) if colors is None else None
    if has_corner_uvs or face_colors is not None:  # then faces cannot share their vertices
        positions = positions[corners]
        normals, colors, uvs = (None if a is None else a[corners] for a in (normals, colors, uvs))
        corners = np.arange(len(corners))
        uvs = corner_uvs.reshape(-1, 2) if has_corner_uvs else uvs
        colors = colors if face_colors is None else np.repeat(face_colors, sizes, axis=0)
    return Surface(
        positions,
        split_concave(positions, corners[fans(sizes)], sizes),
        normals=normals,
        uvs=None if uvs is None else common.top_down(uvs),
        colors=colors,
        doubt=doubt,
    )
