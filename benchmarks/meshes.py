"""Loading an OBJ file of 500,000 triangles, in the forms that exporters write."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import Result

import stencillab as sl

_SIDE = 500  # quads each way round a torus


def _lines(form: str, rows: np.ndarray) -> str:
    return "".join(form % tuple(row) for row in rows.tolist())


def _files() -> Iterator[tuple[str, str]]:
    """The positions close up, and the UVs have a seam."""
    u, v = np.mgrid[:_SIDE, :_SIDE].reshape(2, -1)
    turn, twist = 2 * np.pi * u / _SIDE, 2 * np.pi * v / _SIDE
    outward = np.column_stack([np.cos(turn), 0 * turn, np.sin(turn)])
    normals = outward * np.cos(twist)[:, None] + np.outer(np.sin(twist), (0, 1, 0))
    points = _lines("v %.6f %.6f %.6f\n", outward + 0.3 * normals)
    uvs = np.mgrid[: _SIDE + 1, : _SIDE + 1].reshape(2, -1).T / _SIDE
    attributes = _lines("vt %.6f %.6f\n", uvs) + _lines("vn %.4f %.4f %.4f\n", normals)

    across, along = u[:, None] + (0, 0, 1, 1), v[:, None] + (0, 1, 1, 0)
    point = across % _SIDE * _SIDE + along % _SIDE + 1
    quads = np.stack([point, across * (_SIDE + 1) + along + 1, point], axis=2)
    triangles = quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 3)
    for name, faces in ("triangles", triangles), ("quads", quads):
        corners = faces.shape[1]
        yield f"{name}, v", points + _lines(f"f{' %d' * corners}\n", faces[..., 0])
        whole = _lines(f"f{' %d/%d/%d' * corners}\n", faces.reshape(len(faces), -1))
        yield f"{name}, v/vt/vn", points + attributes + whole


def _cpu_seconds(path: Path) -> float:
    start = time.process_time()
    sl.load_mesh(path)
    return time.process_time() - start


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "torus.obj")
        for name, text in _files():
            path.write_text(text, encoding="ascii")
            median = sorted(_cpu_seconds(path) for _ in range(3))[1]
            note = f"{len(text) / 1e6:.0f} MB"
            yield Result(f"load_mesh, OBJ {name}", median, "CPU s", at_most=1, note=note)
