"""Comparing with what was drawn before."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._atomic import atomic_write
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab.testing._comparison import Comparison
from stencillab.testing._file_names import file_name, usual_name
from stencillab.testing._report import mismatch_report
from stencillab.testing._snapshot_png import encode_plane, read_plane


def assert_snapshot(
    actual: Scene | Framebuffer,
    path: str | os.PathLike[str],
    *,
    tolerance: int = 0,
    update: bool = False,
) -> list[Path]:
    """Asserts that stencil and colour are as in the files `path`.stencil.png and `path`.color.png.

    A missing snapshot fails. With `update`, or with STENCILLAB_UPDATE=1 in the environment, files
    that are missing or differ are written instead, and returned. `tolerance` is for colour alone.
    With several samples, the stencil file has one below another, and the colour is resolved.
    """
    __tracebackhide__ = True
    tolerance = check.integer("tolerance", tolerance, 0, 254)
    update = check.flag("update", update) or _is_updating()
    frame = actual.render() if isinstance(actual, Scene) else actual
    if not isinstance(frame, Framebuffer):
        raise TypeError(f"a snapshot is of a Scene or a Framebuffer, not {check.shown(actual)}")
    written = []
    stencil, color = frame._by_sample["stencil"], frame._resolved("color")[None]
    for name, planes, allowed in (("stencil", stencil, 0), ("color", color, tolerance)):
        file = Path(f"{os.fsdecode(path)}.{name}.png")
        fault = _fault(planes, file, allowed)
        if fault is None:
            continue
        if not update:
            if isinstance(fault, Comparison):
                fault = f"{mismatch_report(fault, actual)}\n{'snapshot:':<12}{file}"
            raise AssertionError(
                f"{fault}\nIf what is drawn now is right, "
                "run pytest with --stencillab-update, or set STENCILLAB_UPDATE=1."
            )
        file.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(file) as stream:
            stream.write(encode_plane(np.concatenate(planes)))
        written.append(file)
    return written


def snapshot_path(folder: Path, test: str, snapshot: str, *, has_twin: bool) -> Path:
    """The `path` of a test's snapshot. Files under its earlier name count until it is updated."""
    own, earlier = file_name(test, snapshot, has_twin=has_twin), usual_name(test, snapshot)
    has_own, has_earlier = ((folder / f"{name}.stencil.png").exists() for name in (own, earlier))
    return folder / (earlier if has_earlier and not has_own and not _is_updating() else own)


def _is_updating() -> bool:
    return os.environ.get("STENCILLAB_UPDATE") == "1"


def _fault(planes: NDArray[np.uint8], file: Path, tolerance: int) -> Comparison | str | None:
    samples, height, *rest = planes.shape
    try:
        stored = read_plane(file, (samples * height, *rest)).reshape(planes.shape)
    except FileNotFoundError:
        return f"there is no snapshot {file}"
    except ValueError as error:
        stacked = f", with its {samples} samples one below another" * (samples > 1)
        return f"the snapshot {file} {error}{stacked}"
    comparisons = (
        Comparison(
            actual=planes[sample],
            expected=stored[sample],
            compared=np.ones(planes.shape[1:3], np.bool_),
            tolerance=tolerance,
            sample=sample if samples > 1 else None,
        )
        for sample in range(samples)
    )
    return next((each for each in comparisons if each.wrong.any()), None)
