"""What the readers share."""

from __future__ import annotations

import stat
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab._geometry.vectors import area_normals

MAX_BYTES = 2**30
NO_TRIANGLES = "it holds no triangles, and lines and points are not read; export it with faces"
CUT_SHORT = "it may have been cut short, so copy or export it again"

Array = NDArray[Any]


class Surface(NamedTuple):
    """What a reader finds, as precisely as the file gives it."""

    positions: Array
    triangles: Array | None  # None: each three positions, of which equal ones are one vertex
    normals: Array | None = None
    uvs: Array | None = None
    colors: Array | None = None
    doubt: str | None = None  # a reason to warn


def read_file(path: Path) -> bytes:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise IsADirectoryError(f"{str(path)!r} is a folder; name a file in it")
    if not stat.S_ISREG(status.st_mode):  # a pipe or a device may never end
        raise ValueError(f"{path.name} is not an ordinary file")
    if status.st_size > MAX_BYTES:
        raise ValueError(f"{path.name} has {status.st_size:,} bytes, over {MAX_BYTES:,}; split it")
    return path.read_bytes()


def check_indices(indices: Array, vertices: int) -> None:
    if len(outside := indices[(indices < 0) | (indices >= vertices)]):
        raise ValueError(f"a face uses vertex {outside[0]}, but there are only {vertices:,}")


def top_down(uvs: Array) -> Array:
    """For the formats in which v = 0 is a texture's bottom row."""
    return np.column_stack([uvs[:, 0], 1 - uvs[:, 1]])


def face_normals(positions: Array, triangles: Array) -> Array:
    """Each is as long as twice its triangle's area."""
    return area_normals(np.asarray(positions, np.float64).take(triangles, axis=0))


def unit_range(colors: Array) -> Array:
    """OBJ and PLY colours run to 1 or to 255, and only the values tell which."""
    if colors.dtype.kind == "u" and colors.dtype.itemsize <= 2:
        return np.divide(colors, np.iinfo(colors.dtype).max)
    return colors / 255 if (colors[np.isfinite(colors)] >= 2).any() else colors
