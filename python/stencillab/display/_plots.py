"""Planes on Matplotlib axes. Pixel (x, y) is centred on the data point (x, y)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check
from stencillab._explain.outcomes import OUTCOMES
from stencillab._extras import require
from stencillab._images.palette import ink_for, outcome_palette, stencil_palette
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab.display._bits import rendered, stencil_of
from stencillab.display._buffers import MOST_NUMBERED, commonest
from stencillab.display._pictures import Plane, furthest, shrunk_values, value_counts
from stencillab.display._words import step_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_SIDE = 2048  # Matplotlib makes several float copies of an image


def _matplotlib(name: str) -> Any:
    return require(f"matplotlib.{name}", extra="plots", purpose="Plotting")


def _axes(ax: object, title: str) -> Axes:
    if ax is None:
        ax = _matplotlib("pyplot").subplots(layout="constrained")[1]
    axes = cast("Axes", check.instance("ax", ax, _matplotlib("axes").Axes))
    axes.set_title(title, parse_math=False)
    for axis in (axes.xaxis, axes.yaxis):
        locator = _matplotlib("ticker").MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10])
        axis.set_major_locator(locator)
    return axes


def _show(ax: Axes, image: NDArray[Any], shape: tuple[int, ...], **options: Any) -> Any:
    extent = (-0.5, shape[1] - 0.5, shape[0] - 0.5, -0.5)
    return ax.imshow(image, extent=extent, origin="upper", interpolation="nearest", **options)


def _thinned(plane: NDArray[Any]) -> NDArray[Any]:
    stride = -(-max(plane.shape[:2]) // _LONGEST_SIDE)
    return plane[::stride, ::stride]


def _show_categories(
    ax: Axes, plane: Plane, palette: NDArray[np.uint8], names: Mapping[int, str], title: str = ""
) -> None:
    colors = _matplotlib("colors").ListedColormap(palette / 255)
    shown = shrunk_values(plane, _LONGEST_SIDE)
    _show(ax, shown, plane.shape, cmap=colors, vmin=-0.5, vmax=len(palette) - 0.5)
    patch = _matplotlib("patches").Patch
    keys = [patch(facecolor=colors(v), edgecolor="grey", label=name) for v, name in names.items()]
    layout = {"ncols": 1 + (len(keys) > 8), "handlelength": 1, "columnspacing": 1, "frameon": False}
    ax.legend(handles=keys, title=title, loc="upper left", bbox_to_anchor=(1, 1), **layout)


def plot_stencil(
    source: Framebuffer | Scene | ArrayLike, *, bit: int | None = None, ax: Axes | None = None
) -> Axes:
    """Plots stencil values, or one `bit` of them, with a legend, and numbers if they are few."""
    values = stencil_of(source)
    if bit is not None:
        values = np.asarray(values >> check.integer("bit", bit, 0, 7) & 1, np.uint8)
    ax = _axes(ax, "stencil" if bit is None else f"stencil bit {bit}")
    counts, palette = value_counts(values), stencil_palette()
    names = {value: str(value) for value in commonest(counts)}
    present = np.count_nonzero(counts)
    title = f"{len(names)} of {present}" if present > len(names) else ""
    _show_categories(ax, values, palette, names, title)
    if max(values.shape) <= MOST_NUMBERED:
        points = np.divide(ax.bbox.size, values.shape[::-1]).min() * 72 / ax.figure.dpi
        size = min(11, points / max(1.4, 0.8 * len(str(values.max()))))
        for (y, x), value in np.ndenumerate(values):
            ink = "white" if ink_for(palette[value]) else "black"
            ax.text(x, y, str(value), color=ink, size=size, ha="center", va="center")
    return ax


def plot_outcome(scene: Scene, step: int | str, *, ax: Axes | None = None) -> Axes:
    """Plots which test, if any, rejected a step's fragments. `step` is a position or a label."""
    traced = check.instance("scene", scene, Scene).trace()[step]
    ax = _axes(ax, f"step {traced.index}: {step_name(traced.step)}")
    outcome = furthest(traced.outcome)
    names = {place: OUTCOMES[place] for place in commonest(value_counts(outcome))}
    _show_categories(ax, outcome, outcome_palette(), names)
    return ax


def plot_color(source: Framebuffer | Scene, *, ax: Axes | None = None) -> Axes:
    """Plots the colour buffer. The axes' own colour shows where it is transparent."""
    color = rendered(source)._resolved("color")
    ax = _axes(ax, "colour")
    _show(ax, _thinned(color), color.shape)
    return ax


def plot_depth(source: Framebuffer | Scene, *, ax: Axes | None = None) -> Axes:
    """Plots the depth buffer with a colour bar. Near is light, and the far plane is black."""
    depth = rendered(source)._resolved("depth")
    ax = _axes(ax, "depth")
    greys = _matplotlib("colors").LinearSegmentedColormap.from_list("depth", ["1.0", "0.235"])
    drawn = np.ma.masked_greater_equal(_thinned(depth), 1)
    image = _show(ax, drawn, depth.shape, cmap=greys.with_extremes(bad="black"))
    ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.05, 1)))
    return ax
