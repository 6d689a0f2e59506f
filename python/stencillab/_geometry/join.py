"""Several meshes as one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._geometry.mesh import Mesh, points_3d
from stencillab._geometry.vectors import area_normals, unit

_PER_VERTEX = ("positions", "colors", "uvs")


def join_meshes(meshes: Iterable[Mesh]) -> Mesh:
    """One mesh that draws the primitives of each of these, in order.

    They need the same space and topology. Where only some have colours, UVs or normals, the rest
    get white, (0, 0) and their faces' normals.
    """
    if isinstance(meshes, Mesh):
        raise TypeError("give the meshes as one list: join_meshes([first, second])")
    parts = [check.instance("each of meshes", mesh, Mesh) for mesh in meshes]
    if not parts:
        raise ValueError("there are no meshes to join; give at least one")
    for name in ("space", "topology"):
        if len(kinds := sorted({getattr(part, name) for part in parts})) > 1:
            raise ValueError(
                f"a mesh has one {name}, and these have {' and '.join(kinds)}; draw them apart"
            )
    if any(part.normals is not None for part in parts):
        parts = [_with_face_normals(part) if part.normals is None else part for part in parts]
    starts = np.cumsum([0] + [len(part.positions) for part in parts[:-1]])
    return Mesh(
        _stacked(parts, "positions", (0, 0, 0, 1)),
        np.vstack([part.indices + start for part, start in zip(parts, starts, strict=True)]),
        space=parts[0].space,
        topology=parts[0].topology,
        **{
            name: _stacked(parts, name, missing)
            for name, missing in {"colors": (1,) * 4, "normals": (0,) * 3, "uvs": (0, 0)}.items()
            if any(getattr(part, name) is not None for part in parts)
        },
    )


def _stacked(parts: Sequence[Mesh], name: str, missing: tuple[int, ...]) -> NDArray[np.float32]:
    """An attribute of all the parts; what one lacks is taken from `missing`."""
    arrays = [getattr(part, name) for part in parts]
    width = max(array.shape[1] for array in arrays if array is not None)
    blocks = [np.tile(np.array(missing[:width], "f4"), (len(part.positions), 1)) for part in parts]
    for block, array in zip(blocks, arrays, strict=True):
        if array is not None:
            block[:, : array.shape[1]] = array
    return np.vstack(blocks)


def _with_face_normals(mesh: Mesh) -> Mesh:
    """The same flat look, from vertices that no two triangles share."""
    if mesh.topology != "triangle-list":
        return mesh
    corners = mesh.indices.ravel()
    own = {n: getattr(mesh, n)[corners] for n in _PER_VERTEX if getattr(mesh, n) is not None}
    normals = unit(area_normals(points_3d(mesh)[mesh.indices]))
    return mesh.replace(**own, indices=None, normals=np.repeat(normals, 3, axis=0))
