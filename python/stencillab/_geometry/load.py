"""Opens a mesh file, and picks its reader from `formats`."""

from __future__ import annotations

import os
import re
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from stencillab import _arguments as check
from stencillab._geometry.formats import gltf, obj, ply, stl
from stencillab._geometry.formats.assemble import assemble
from stencillab._geometry.formats.common import Array, read_file
from stencillab._geometry.formats.precision import doubt_of_precision
from stencillab._geometry.mesh import Mesh

_READERS = {
    ".obj": obj.read,
    ".stl": stl.read,
    ".ply": ply.read,
    ".gltf": gltf.read,
    ".glb": gltf.read,
}
_FIRST_WORDS = {
    ".glb": rb"glTF",
    ".ply": rb"\s*ply\s",
    ".stl": rb"\s*solid\s",
    ".obj": rb"(?s:.*\n)?v[ \t]+[-+.\d]",
}
# How a look-up in a file's own tables fails on a file that breaks its format.
_DAMAGE = (LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)


def _format(path: Path, data: bytes) -> str:
    if not data or data.isspace():
        raise ValueError("it is empty")
    if data.startswith(b"version https://git-lfs"):
        raise ValueError("it is only a Git LFS pointer; run `git lfs pull`")
    if (suffix := path.suffix.lower()) in _READERS:
        return suffix
    if stl.is_binary(data):
        return ".stl"
    for suffix, pattern in _FIRST_WORDS.items():
        if re.match(pattern, data[:4096]):
            return suffix
    raise ValueError(f"its format is not known; export it as one of {', '.join(_READERS)}")


def _origin(value: ArrayLike) -> Array:
    point = check.numeric_array("origin", value).astype(np.float64)
    if point.shape != (3,) or not np.isfinite(point).all():
        raise ValueError(
            f"origin must be three finite numbers, (x, y, z), not {check.shown(value)}"
        )
    return point


def load_mesh(path: str | os.PathLike[str], *, origin: ArrayLike = (0, 0, 0)) -> Mesh:
    """All the triangles of an OBJ, STL, PLY, glTF or GLB file, in the file's own units.

    Polygons are split into triangles, and a scene's parts are moved into place and joined. Normals,
    UVs and vertex colours are kept; materials, lines and points are not. `fit_camera` frames it.
    `origin` is taken off every position before that is rounded to float32, for map coordinates.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a string or a Path, not {check.shown(path)}")
    name, start = os.fspath(path), _origin(origin)
    failure = f"cannot read {name!r} as a mesh"
    if re.match(r"\w\w+://", name):
        raise ValueError(f"{failure}: only local files are read; download it first")
    file = Path(os.path.expanduser(name))
    try:
        data = read_file(file)
        with np.errstate(all="ignore"):  # `Mesh` names a value that is not finite
            surface = _READERS[_format(file, data)](data, file.parent)
            if start.any():
                surface = surface._replace(positions=surface.positions - start)
            mesh = assemble(surface)
            doubts = surface.doubt, doubt_of_precision(surface, start)
    except ValueError as error:
        raise ValueError(f"{failure}: {error}") from error
    except _DAMAGE as error:
        raise ValueError(f"{failure}: it is damaged ({error!r}); export it again") from error
    for doubt in filter(None, doubts):
        warnings.warn(f"{name!r} was read, but {doubt}", stacklevel=2)
    return mesh
