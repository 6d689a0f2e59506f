"""The actual, expected and difference pictures that a failure leaves behind."""

from __future__ import annotations

import collections
import functools
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from stencillab._atomic import write_file
from stencillab._images.palette import stencil_image
from stencillab._images.png import encode_png
from stencillab.testing._comparison import Comparison
from stencillab.testing._file_names import file_name

_SMALLEST_SIDE = 256  # smaller planes are enlarged, since viewers blur them
_WRONG = (255, 0, 255)
_failures: collections.Counter[str] = collections.Counter()


def save_pictures(comparison: Comparison) -> list[str]:
    """Writes the three pictures, and returns lines that say where."""
    actual, expected = _shown(comparison.actual), _shown(comparison.expected)
    difference = np.repeat(actual.max(axis=2, keepdims=True) // 3, 3, axis=2)
    difference[comparison.wrong] = _WRONG
    zoom = max(_SMALLEST_SIDE // max(comparison.wrong.shape), 1)
    pictures = {"actual": actual, "expected": expected, "difference": difference}
    pictures["expected"] = np.where(comparison.compared[..., None], expected, np.uint8(128))
    lines = []
    try:
        folder = Path(os.environ.get("STENCILLAB_FAILURES") or _temporary_folder()).absolute()
        folder.mkdir(parents=True, exist_ok=True)
        stem = _next_stem()
        for name, picture in pictures.items():
            path = folder / f"{stem}.{comparison.plane}-{name}.png"
            write_file(path, encode_png(picture.repeat(zoom, axis=0).repeat(zoom, axis=1)))
            lines.append(f"{name + ':':<12}{path}")
    except OSError as error:  # which must not hide the failure itself
        lines.append(f"The pictures could not be saved: {error}")
    return lines


def _shown(plane: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """RGB. Colour is laid over a chequerboard, so that a wrong alpha shows too."""
    if plane.ndim == 2:
        return stencil_image(plane)
    rows, columns = np.ogrid[: plane.shape[0], : plane.shape[1]]
    square = max(max(plane.shape[:2]) // 32, 1)
    board = np.where((rows // square + columns // square) % 2, np.uint8(48), np.uint8(64))
    alpha = plane[..., 3:].astype(np.uint16)
    mixed = (plane[..., :3] * alpha + board[..., None] * (255 - alpha)) // 255
    return np.asarray(mixed, np.uint8)


@functools.cache
def _temporary_folder() -> str:
    return tempfile.mkdtemp(prefix="stencillab-")


def _next_stem() -> str:
    test = os.environ.get("PYTEST_CURRENT_TEST", "").rpartition(" (")[0]
    name = file_name(test) if test else f"failure-{os.getpid()}"
    # Hypothesis fails hundreds of times as it shrinks, and only its last failure matters.
    hypothesis = sys.modules.get("hypothesis")
    if test and hypothesis and hypothesis.currently_in_test_context():
        return name
    _failures[name] += 1
    return name if _failures[name] == 1 else f"{name}.{_failures[name]}"
