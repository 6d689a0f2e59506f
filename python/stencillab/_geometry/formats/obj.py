"""Wavefront OBJ.

trimesh is given plain lines only. By itself it skips indented ones, counts negative indices from
the end of the file, reorders faces by material, and fills in concave faces.
"""

from __future__ import annotations

import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from stencillab import _arguments as check
from stencillab._geometry.formats import common
from stencillab._geometry.formats.polygons import fans, mend_concave
from stencillab._geometry.mesh import Mesh
from stencillab._text import decode_text

_NUMBERS = {"v": 3, "vt": 1, "vn": 3}


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    words: list[str] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        code = line.partition("#")[0].rstrip()
        words += code.removesuffix("\\").split()
        if words and not code.endswith("\\"):
            yield number, words
            words = []


def _row(keyword: str, words: list[str]) -> str:
    try:
        numbers = list(map(float, words))
    except ValueError:
        numbers = []
    if len(numbers) < _NUMBERS[keyword]:
        raise ValueError(
            f"{keyword!r} needs {_NUMBERS[keyword]} or more numbers such as -1.5, with spaces "
            f"between, not {check.shown(' '.join(words))}"
        )
    if keyword == "vt":
        return " ".join([*words, "0"][:2])
    return " ".join(words[:6] if keyword == "v" and len(words) >= 6 else words[:3])


def _corner(word: str, rows: dict[str, list[str]]) -> list[int]:
    """Its position, UV and normal, counted from 1. Those it lacks are 0."""
    try:
        v, vt, vn, *_ = (int(part) if part else 0 for part in f"{word}//".split("/"))
    except ValueError:
        raise ValueError(f"{check.shown(word)} is no corner such as 7, 7/2 or 7/2/5") from None
    corner = [v, vt, vn]
    if min(corner) < 0:
        counts = map(len, rows.values())
        corner = [i if i >= 0 else max(i + n + 1, 0) for i, n in zip(corner, counts, strict=True)]
    if corner[0] == 0:
        raise ValueError(f"there is no vertex {v}: they count up from 1, or back from -1")
    return corner


def _tidy(text: str) -> tuple[str, common.Array]:
    """The same surface as plain lines and fans of triangles, and the size of each face."""
    rows: dict[str, list[str]] = {keyword: [] for keyword in _NUMBERS}
    indices: list[int] = []
    sizes, face_lines = [], []
    for number, (keyword, *words) in _statements(text):
        try:
            if (keyword := keyword.lower()) in rows:
                rows[keyword].append(f"{keyword} {_row(keyword, words)}")
            elif keyword == "f":
                if len(words) < 3:
                    raise ValueError(f"a face needs 3 or more corners, not {len(words)}")
                for word in words:
                    indices += _corner(word, rows)
                sizes.append(len(words))
                face_lines.append(number)
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    if not sizes:
        raise ValueError(common.NO_TRIANGLES)

    corners = np.reshape(indices, (-1, 3))
    if len(beyond := np.flatnonzero(corners[:, 0] > len(rows["v"]))):
        raise ValueError(
            f"line {np.repeat(face_lines, sizes)[beyond[0]]}: there is no vertex "
            f"{corners[beyond[0], 0]}, as the file has {len(rows['v']):,}"
        )
    has_uv = (corners[:, 1] > 0) & (corners[:, 1] <= len(rows["vt"]))
    has_normal = (corners[:, 2] > 0) & (corners[:, 2] <= len(rows["vn"]))
    rows["vt"].append("vt 0 1")
    corners[~has_uv, 1] = len(rows["vt"])
    columns = np.array([True, has_uv.any(), has_normal.all()])
    pattern = "/".join("%d" if used else "" for used in columns).rstrip("/")
    triangles = corners[:, columns][fans(np.array(sizes))]
    faces = f"f {pattern} {pattern} {pattern}\n" * len(triangles) % (*triangles.ravel().tolist(),)
    return "\n".join([*rows["v"], *rows["vt"], *rows["vn"], faces]), np.array(sizes)


def read(data: bytes, folder: Path) -> Mesh:
    load = common.decoder("obj")
    text, sizes = _tidy(decode_text(data, "it"))
    (part,) = load(io.StringIO(text), skip_materials=True)["geometry"].values()
    visual, colors = part["visual"], part.get("vertex_colors")
    return common.assemble(
        part["vertices"],
        mend_concave(part["vertices"], part["faces"], sizes),
        normals=part.get("vertex_normals"),
        uvs=None if visual is None else common.top_down(visual.uv),
        colors=None if colors is None else common.unit_range(colors),
    )
