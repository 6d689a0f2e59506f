"""A draw as lists of fragments: the plain way to draw, for shaders and for whatever looks inside.

Merging all of a draw's fragments gives the very bytes that the fast kernels give.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from stencillab import _core
from stencillab._arguments import Rectangle
from stencillab._pipeline.state import State
from stencillab._render.draw_target import DrawTarget
from stencillab._render.shader import Fragments, Shader, run_shader
from stencillab._render.steps import Draw, fragment_keys

# The layouts of cpp/core/raster/fragment.hpp.
FRAGMENT = np.dtype(
    [
        ("x", "i4"),
        ("y", "i4"),
        ("depth", "f4"),
        ("primitive", "u4"),
        ("instance", "u4"),
        ("color", "f4", 4),
        ("is_front", "?"),
        ("discarded", "?"),
        ("sample", "u1"),
    ],
    align=True,
)
_ATTRIBUTES = np.dtype(
    [("position", "f4", 3), ("normal", "f4", 3), ("uv", "f4", 2), ("depth", "f4")]
)
MERGED = np.dtype(
    [
        ("depth_before", "f4"),
        ("depth_after", "f4"),
        ("color_before", "u1", 4),
        ("color_after", "u1", 4),
        ("stencil_before", "u1"),
        ("stencil_after", "u1"),
        ("outcome", "u1"),  # meaningless for a discarded fragment
    ],
    align=True,
)
STENCIL_FAILED, DEPTH_FAILED, PASSED = range(3)

_BATCH = 1 << 15

Records = NDArray[np.void]


def list_fragments(
    draw: Draw, target: DrawTarget, region: Rectangle | None = None
) -> Iterator[Records]:
    """Batches of FRAGMENT records in submission order, shaded, with discarded ones marked.

    Each sample has a record of its own. Those that the sample mask or alpha-to-coverage leaves out
    count as discarded.

    Culled, clipped and scissored fragments are not listed; to see those, change the draw's state.
    """
    size, samples = (target.width, target.height), target.samples
    stream = _core.FragmentStream(draw._native, *size, samples, region or (0, 0, *size))
    discards = None if draw.discards is None else fragment_keys(*draw.discards.T)
    while True:
        listed, attributes = stream.read(_BATCH, draw.shader is not None)
        fragments = listed.view(FRAGMENT)
        if len(fragments) == 0:
            return
        if draw.shader is not None:
            _shade(draw.shader, fragments, attributes.view(_ATTRIBUTES), samples)
        if discards is not None:
            keys = fragment_keys(fragments["primitive"], fragments["x"], fragments["y"])
            fragments["discarded"] |= (
                discards.take(np.searchsorted(discards, keys), mode="clip") == keys
            )
        alpha = fragments["color"][:, 3]
        if draw.state.discard_below is not None:
            fragments["discarded"] |= alpha < np.float32(draw.state.discard_below)
        if draw.state.discard_above is not None:
            fragments["discarded"] |= alpha > np.float32(draw.state.discard_above)
        if draw.state.alpha_to_coverage:
            fragments["discarded"] |= alpha <= fragments["sample"] / np.float32(samples)
        if draw.state.sample_mask != 0xFF:
            fragments["discarded"] |= (
                np.uint8(draw.state.sample_mask) >> fragments["sample"] & 1 == 0
            )
        yield fragments


def _shade(shader: Shader, fragments: Records, attributes: Records, samples: int) -> None:
    """Runs the shader once for all of a triangle's samples in a pixel."""
    firsts: slice | NDArray[np.bool_] = np.s_[:]
    spread: slice | NDArray[np.intp] = np.s_[:]
    if samples > 1:
        names = "x", "y", "primitive", "instance"
        is_new = np.any([fragments[name][1:] != fragments[name][:-1] for name in names], axis=0)
        firsts = np.append(True, is_new)
        spread = np.cumsum(firsts) - 1
    columns = {
        name: records[name][firsts].copy()
        for records in (fragments, attributes)  # so the depth is that at the pixel's centre
        for name in records.dtype.names or ()
        if name not in ("discarded", "sample")
    }
    colors, discarded = run_shader(shader, Fragments(**columns))
    fragments["color"], fragments["discarded"] = colors[spread], discarded[spread]


def merge_fragments(target: _core.Framebuffer, state: State, fragments: Records) -> Records:
    """Tests and writes FRAGMENT records in order, and returns a MERGED record for each."""
    records = np.ascontiguousarray(fragments, FRAGMENT).view(np.uint8)
    return _core.merge(target, state._native, records).view(MERGED)
