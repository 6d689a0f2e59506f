"""Which of a draw's fragments its shader discarded, as the rows of `Draw.discards`."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._render.fragments import FRAGMENT, Records, list_fragments, merge_fragments
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab._render.steps import Draw

_LAYERS_RECORDED = 32
_LAYERS_TRIED = 8

Flags = NDArray[np.bool_]


def recorded_discards(draw: Draw, layers: NDArray[np.uint32]) -> NDArray[np.int64]:
    """Bit k of `layers` says that the k-th fragment at a sample, or at a centre, was discarded."""
    fragments, layer = _fragments_at(draw, layers != 0)
    bits = _at(layers, fragments) >> np.minimum(layer, _LAYERS_RECORDED - 1)
    return _rows(fragments[bits & 1 == 1])


def inferred_discards(
    draw: Draw,
    before: Framebuffer,
    trial: Framebuffer,
    wrong: Flags,
    is_wrong: Callable[[Framebuffer], Flags],
) -> NDArray[np.int64]:
    """Discards that turn the `wrong` samples right. With several layers, others might do so too.

    They are tried out in `trial`, and include those that the draw has already.
    """
    fragments, layer = _fragments_at(draw, wrong)
    found = [fragments[:0]]
    known = fragments["discarded"].copy()
    for pattern in _patterns(int(layer.max(initial=0)) + 1):
        if not len(fragments):
            break
        fragments["discarded"] = known | pattern(layer)
        trial.stencil[...], trial.depth[...] = before.stencil, before.depth
        merge_fragments(trial._native, draw.state, fragments)
        still_wrong = _at(is_wrong(trial), fragments)
        found.append(fragments[fragments["discarded"] & ~still_wrong])
        fragments, layer, known = fragments[still_wrong], layer[still_wrong], known[still_wrong]
    rows = _rows(np.concatenate(found))
    return rows if draw.discards is None else np.vstack([rows, draw.discards])


def _patterns(layers: int) -> Iterator[Callable[[NDArray[np.intp]], Flags]]:
    """All the layers first; then each alone, all but each, and those before or after each."""
    yield lambda layer: layer >= 0
    for compare in (np.equal, np.not_equal, np.less, np.greater):
        for chosen in range(min(layers, _LAYERS_TRIED) if layers > 1 else 0):
            yield functools.partial(compare, chosen)


def _at(plane: NDArray[Any], fragments: Records) -> NDArray[Any]:
    by_sample = plane.reshape(-1, *plane.shape[-2:])
    picked: NDArray[Any] = by_sample[fragments["sample"], fragments["y"], fragments["x"]]
    return picked


def _fragments_at(draw: Draw, flags: Flags) -> tuple[Records, NDArray[np.intp]]:
    """Those at some samples, in order, and for each how many came before it at its sample."""
    by_sample = flags.reshape(-1, *flags.shape[-2:])
    samples, height, width = by_sample.shape
    (left, *_, right), (top, *_, bottom) = (
        np.flatnonzero(by_sample.any((0, axis)))[[0, -1]].tolist() for axis in (1, 2)
    )
    region = left, top, right - left + 1, bottom - top + 1
    batches = list_fragments(draw, Scene(width, height, samples=samples), region)
    chosen = [each[_at(flags, each)] for each in batches]
    fragments = np.concatenate([np.empty(0, FRAGMENT), *chosen], dtype=FRAGMENT)
    places = (fragments["y"] * width + fragments["x"]) * samples + fragments["sample"]
    order = np.argsort(places, kind="stable")
    layer = np.empty_like(order)
    layer[order] = np.arange(len(order)) - np.searchsorted(places[order], places[order])
    return fragments, layer


def _rows(fragments: Records) -> NDArray[np.int64]:
    """One for all of a triangle's samples in a pixel, which are listed together."""
    rows = np.column_stack([fragments[name] for name in ("primitive", "x", "y")]).astype(np.int64)
    return rows[np.diff(rows, axis=0, prepend=-1).any(axis=1)]
