"""Surfaces that lie too far out for float32, as those in map coordinates do."""

from __future__ import annotations

import numpy as np

from stencillab._geometry.formats.common import Array, Surface

_MOST_SAMPLED = 5000
# Rounding shows when float32 has fewer steps than this along a triangle, or across the surface.
_STEPS_IN_A_TRIANGLE, _STEPS_IN_ALL = 50, 4096
_SHARE_THAT_SHOWS = 0.05


def _sampled_corners(surface: Surface) -> Array:
    """Of some triangles that have a size, as (M, 3, 3)."""
    positions, triangles = surface.positions, surface.triangles
    rows = positions.reshape(-1, 3, 3) if triangles is None else triangles
    rows = rows[:: len(rows) // _MOST_SAMPLED + 1]
    corners = np.asarray(rows if triangles is None else positions[rows], np.float64)
    return np.asarray(corners[np.ptp(corners, axis=1).any(axis=1)])


def _steps(corners: Array) -> Array:
    """How far apart float32's numbers are at each triangle."""
    return np.asarray(np.spacing(np.abs(corners).max(axis=(1, 2)).astype(np.float32)))


def _are_coarse(corners: Array) -> Array:
    sizes, extent = np.ptp(corners, axis=1).max(axis=1), np.ptp(corners, axis=(0, 1)).max()
    finest = np.minimum(sizes / _STEPS_IN_A_TRIANGLE, extent / _STEPS_IN_ALL)
    return np.asarray(_steps(corners) > finest)


def doubt_of_precision(surface: Surface, origin: Array) -> str | None:
    """What float32 does to the surface, if that shows. `origin` has been taken off it already."""
    corners = _sampled_corners(surface)
    if len(corners) == 0 or (coarse := _are_coarse(corners)).mean() < _SHARE_THAT_SHOWS:
        return None
    far = corners[coarse]
    cause = (
        f"it lies up to {np.abs(far).max():,.0f} from the origin, where float32 rounds positions "
        f"to steps of {_steps(far).max():.2g}, which spoils its shape"
    )
    centre = (corners.min(axis=(0, 1)) + corners.max(axis=(0, 1))) / 2
    for decimals in range(10):  # the roundest origin that will do
        better = np.round(origin + centre, decimals)
        if _are_coarse(corners + origin - better).mean() < _SHARE_THAT_SHOWS:
            numbers = ", ".join(np.format_float_positional(x + 0, trim="-") for x in better)
            return f"{cause}; pass origin=({numbers}) to measure from there"
    return f"{cause}; split it into parts that lie close together, and pass origin= for each"
