"""What draws' fragments come to, given the buffers that they find."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from stencillab import _core
from stencillab._render.fragments import list_fragments, merge_fragments
from stencillab._render.framebuffer import Framebuffer, native_step
from stencillab._render.steps import Draw, Step

# In the order of how far a fragment gets, as in cpp/core/raster/tally.hpp.
OUTCOMES = ("untouched", "discarded", "stencil-failed", "depth-failed", "passed")
_DISCARDED, _STENCIL_FAILED = map(OUTCOMES.index, ("discarded", "stencil-failed"))

Counts = NDArray[np.int64]  # a row for each step, and a column for each of OUTCOMES[1:]
Plane = NDArray[np.uint8]


def tally(steps: Sequence[Step], target: Framebuffer, furthest: Plane | None = None) -> Counts:
    """Counts outcomes, as it runs the steps on `target`'s stencil and depth. Colour is left wrong.

    Each fragment raises its sample of `furthest` to its own place in OUTCOMES.
    """
    counts = [np.zeros((0, len(OUTCOMES) - 1), np.int64)]
    for needs_python, run in itertools.groupby(steps, lambda step: native_step(step) is None):
        if needs_python:
            counts += (_tally_in_python(step, target, furthest) for step in run)
        else:
            natives = [native for step in run if (native := step._native) is not None]
            rows = _core.tally(target._native, natives, furthest)
            counts.append(rows.view(np.int64).reshape(len(natives), -1))
    return np.concatenate(counts)


def _tally_in_python(step: Step, target: Framebuffer, furthest: Plane | None) -> Counts:
    counts = np.zeros((1, len(OUTCOMES)), np.int64)
    if not isinstance(step, Draw):
        target._submit(step)
        return counts[:, 1:]
    for fragments in list_fragments(step, target):
        outcomes = merge_fragments(target._native, step.state, fragments)["outcome"]
        outcomes = outcomes + np.uint8(_STENCIL_FAILED)
        outcomes[fragments["discarded"]] = _DISCARDED
        counts += np.bincount(outcomes, minlength=len(OUTCOMES))
        if furthest is not None:
            rows = fragments["sample"].astype(np.intp) * target.height + fragments["y"]
            np.maximum.at(furthest.reshape(-1), rows * target.width + fragments["x"], outcomes)
    return counts[:, 1:]


def shrunk_outcomes(plane: Plane, side: int) -> Plane:
    """A copy of (H, W) outcomes with no side over `side`.

    Each block shows its rarest outcome, so that a stray pixel or a pinhole is not lost.
    """
    if max(plane.shape) <= side:
        return plane.copy()
    sizes = (max(1, round(length * side / max(plane.shape))) for length in plane.shape)
    rows, columns = (
        np.arange(n) * length // n for n, length in zip(sizes, plane.shape, strict=True)
    )
    totals = np.zeros(len(OUTCOMES), np.int64)
    is_present = np.zeros((len(OUTCOMES), len(rows), len(columns)), np.bool_)
    for row, band in enumerate(np.split(plane, rows[1:])):
        most = int(band.max())
        least = most and int(band.min())
        if least == most:
            totals[most] += band.size
            is_present[most, row] = True
            continue
        for outcome in range(least, most + 1):
            if count := np.count_nonzero(found := band == outcome):
                totals[outcome] += count
                is_present[outcome, row] = np.logical_or.reduceat(found.any(axis=0), columns)
    shrunk = np.zeros(is_present.shape[1:], np.uint8)
    for outcome in np.argsort(-totals, kind="stable").tolist():
        shrunk[is_present[outcome]] = outcome
    return shrunk
