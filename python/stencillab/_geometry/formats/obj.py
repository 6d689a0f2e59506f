"""Wavefront OBJ. The core reads the statements, and this joins them up."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from stencillab import _arguments as check
from stencillab import _core
from stencillab._geometry.formats import common
from stencillab._geometry.formats.common import Array, Surface
from stencillab._geometry.formats.cut_short import lacks_line_end, last_corner_strays
from stencillab._geometry.formats.numbers import Rows, plain_text
from stencillab._geometry.formats.polygons import fans, split_concave

_CORNER = re.compile(r"([-+]?[0-9]+)?(?:/(?:[-+]?[0-9]+)?)*")


def _fault(words: list[str], bad_word: str) -> str:
    keyword, arguments = words[0].lower(), words[1:]
    if keyword != "f":
        return (
            f"{keyword!r} needs {1 if keyword == 'vt' else 3} or more numbers such as -1.5, "
            f"with spaces between, not {check.shown(' '.join(arguments))}"
        )
    if not bad_word:
        return f"a face needs 3 or more corners, not {len(arguments)}"
    if not (corner := _CORNER.fullmatch(bad_word)):
        return f"{check.shown(bad_word)} is no corner such as 7, 7/2 or 7/2/5"
    return f"there is no vertex {(corner[1] or '0')[:40]}: they count up from 1, or back from -1"


def _statements(text: str) -> tuple[list[Rows], Array, Array]:
    """The v, vt and vn; the corners, as a number from each or 0; and the faces' sizes."""
    data, faces, face_lines, bad = _core.read_obj(text)
    if bad:
        line, words, bad_word = bad
        is_cut = line > text.count("\n")
        raise ValueError(
            f"line {line}: {_fault(words, bad_word)}" + f"; {common.CUT_SHORT}" * is_cut
        )
    vertex_data = [Rows.from_core(arrays) for arrays in data]
    indices, sizes = Rows.from_core(faces, np.int32)
    if len(sizes) == 0:
        raise ValueError(common.NO_TRIANGLES)
    corners, counts = indices.reshape(-1, 3), [len(rows.lengths) for rows in vertex_data]
    if len(missing := np.flatnonzero(corners[:, 0] > counts[0])):
        face = np.searchsorted(np.cumsum(sizes), missing[0], side="right")
        raise ValueError(
            f"line {face_lines.view(np.uint32)[face]}: there is no vertex "
            f"{corners[missing[0], 0]}, as the file has {counts[0]:,}"
        )
    for column, count in zip(corners.T[1:], counts[1:], strict=True):
        column[column > count] = 0
    return vertex_data, corners, sizes


def _doubt_of_ending(text: str, corners: Array, sizes: Array, points: int) -> str | None:
    """OBJ has neither counts nor an end mark, so a cut shows only by what it leaves behind."""
    if not lacks_line_end(text):
        return None
    last_line = text[text.rfind("\n") + 1 :].partition("#")[0]
    if last_line.rstrip().endswith("\\"):
        raise ValueError(f"its last line is continued, but nothing follows; {common.CUT_SHORT}")
    keyword, *words = last_line.lower().split() or [""]
    if keyword == "f":
        is_partial = words[-1].count("/") < words[0].count("/") or (
            words[-1].endswith("/") and not words[0].endswith("/")
        )
        if is_partial:
            raise ValueError(f"it ends in part of a corner, {words[-1]!r}; {common.CUT_SHORT}")
        if 10 * corners[-1, 0] <= points and last_corner_strays(corners[:, 0], sizes):
            return f"it ends in a face that does not fit the others; {common.CUT_SHORT}"
    unused = points - np.count_nonzero(np.bincount(corners[:, 0]))
    if unused and keyword not in ("", "l", "p"):
        return (
            f"it has no last line end, and no face uses {unused:,} of its vertices; "
            f"{common.CUT_SHORT}"
        )
    return None


def _ranks(keys: Array) -> Array:
    """Numbers the different keys in order. They are not negative."""
    if keys.max() > 2 * len(keys):
        return np.unique(keys, return_inverse=True)[1]
    is_used = np.zeros(keys.max() + 1, np.bool_)
    is_used[keys] = True
    return np.asarray((np.cumsum(is_used, dtype=np.int64) - 1)[keys])


def _distinct(corners: Array) -> tuple[Array, Array]:
    """The different corners in order, and which of them each corner is."""
    which = _ranks(corners[:, 0])
    for indices in corners.T[1:]:
        of_vertex = np.empty(which.max() + 1, indices.dtype)
        of_vertex[which] = indices
        if (of_vertex[which] != indices).any():
            which = _ranks(which * (int(indices.max()) + 1) + indices)
    examples = np.empty(which.max() + 1, np.intp)
    examples[which] = np.arange(len(which))
    return corners.take(examples, axis=0), which


def read(data: bytes, folder: Path) -> Surface:
    text = plain_text(data)
    (points, uvs, normals), corners, sizes = _statements(text)
    doubt = _doubt_of_ending(text, corners, sizes, len(points.lengths))
    has_uvs, has_normals = corners[:, 1].any(), corners[:, 2].all()
    has_colors = (points.lengths >= 6).all()
    corners[:, 2] *= has_normals
    vertices, which = _distinct(corners)
    point, uv, normal = (vertices - 1).T
    table = points.columns(6 if has_colors else 3).take(point, axis=0)
    # A corner without a UV has index -1, which is this last row.
    all_uvs = np.vstack([common.top_down(uvs.columns(2)), [0, 0]])
    return Surface(
        table[:, :3],
        split_concave(table[:, :3], which[fans(sizes)], sizes),
        normals=normals.columns(3).take(normal, axis=0) if has_normals else None,
        uvs=all_uvs.take(uv, axis=0) if has_uvs else None,
        colors=common.unit_range(table[:, 3:]) if has_colors else None,
        doubt=doubt,
    )
