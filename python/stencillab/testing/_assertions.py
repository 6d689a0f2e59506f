"""Assertions on a plane's values, and on a scene's correctness."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check
from stencillab._geometry.mesh import Mesh
from stencillab._pipeline.color import Color, byte_colors, parse_color
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.framebuffer import Framebuffer, mean_colors
from stencillab._render.scene import Scene
from stencillab.testing._ascii_art import STENCIL_LEGEND, checked_legend, parse_ascii_art
from stencillab.testing._comparison import Comparison
from stencillab.testing._report import history_lines, mismatch_report
from stencillab.testing._subject import Subject, planes_of

Region = check.Rectangle | Mesh | NDArray[np.bool_]
# The samples of a region, and the box that expected values of the region's own size fill.
Selection = tuple[NDArray[np.bool_], tuple[slice, slice]]


def assert_stencil(
    actual: Subject,
    expected: ArrayLike,
    *,
    region: Region | None = None,
    bits: int = 0xFF,
    legend: Mapping[str, int] | None = None,
    sample: int | None = None,
) -> None:
    """Asserts that the stencil plane holds `expected`: one value, an array, or ASCII art.

    In ASCII art such as "..11..", `.` is 0, a hex digit is itself, `#` is 255, `?` is anything,
    and `legend` adds more.
    `region` is (x, y, width, height), a boolean array or a mesh. Only `bits` are compared.
    Every sample must match, unless you name one `sample`. An array may have an entry for each.
    """
    __tracebackhide__ = True
    if (bits := check.bit_mask("bits", bits)) == 0:
        raise ValueError("bits selects none of the 8 stencil bits, so nothing would be compared")
    own = {
        symbol: check.integer(f"legend[{symbol!r}]", value, 0, 255)
        for symbol, value in checked_legend(legend).items()
    }
    planes = planes_of(actual, "stencil")
    if isinstance(expected, str):
        values, given = parse_ascii_art(expected, STENCIL_LEGEND | own)
    else:
        values, given = check.stencil_values("expected", expected), None
    symbols = {value: symbol for symbol, value in own.items()}
    selection = _select(region, planes)
    _assert_samples(actual, planes, values, given, selection, sample, bits=bits, symbols=symbols)


def assert_color(
    actual: Subject,
    expected: Color,
    *,
    region: Region | None = None,
    tolerance: int = 0,
    legend: Mapping[str, Color] | None = None,
    sample: int | None = None,
) -> None:
    """Asserts that the colour plane holds `expected`: one colour, an array, or ASCII art.

    Text is ASCII art if there is a `legend`, such as {"r": "red"}; `.` is transparent black
    unless the legend says otherwise, and `?` is anything. Each channel may be off by `tolerance`
    of 255. Samples are resolved first, unless you name one or the array has an entry for each.
    """
    __tracebackhide__ = True
    tolerance = check.integer("tolerance", tolerance, 0, 254)
    own = {symbol: _one_color(value) for symbol, value in checked_legend(legend).items()}
    planes = planes_of(actual, "color")
    given = None
    if isinstance(expected, str) and (legend is not None or set(expected) & set("\n.?")):
        values, given = parse_ascii_art(expected, {".": (0, 0, 0, 0)} | own)
    elif isinstance(expected, str) or check.numeric_array("expected", expected).ndim < 2:
        values = _one_color(expected)
    else:
        values = byte_colors("expected", expected)
    symbols = {int.from_bytes(color.tobytes()): symbol for symbol, color in own.items()}
    selected, box = _select(region, planes)
    if len(planes) > 1 and sample is None and values.ndim < planes.ndim:
        planes, selected = mean_colors(planes)[None], np.asarray(selected.all(axis=0))[None]
    options = {"tolerance": tolerance, "symbols": symbols}
    _assert_samples(actual, planes, values, given, (selected, box), sample, **options)


def assert_clean(scene: Scene, *, ignore: str | Iterable[str] = ()) -> None:
    """Asserts that `scene.check(ignore=ignore)` finds no mistake."""
    __tracebackhide__ = True
    if not isinstance(scene, Scene):
        raise TypeError(
            f"assert_clean needs the steps that a Scene records, not {check.shown(scene)}; "
            "draw on a Scene, or pass a GL context's `.scene`"
        )
    if not (findings := scene.check(ignore=ignore)):
        return
    count = "1 stencil mistake" if len(findings) == 1 else f"{len(findings)} stencil mistakes"
    lines = [f"the scene has {count}", "", *map(str, findings)]
    if place := next(((*each.pixel, each.sample) for each in findings if each.pixel), None):
        lines += ["", *history_lines(scene, *place)]
    lines += ["", f"If it is meant, pass ignore={sorted({f.code for f in findings})}."]
    raise AssertionError("\n".join(lines))


def _one_color(value: object) -> NDArray[np.uint8]:
    if isinstance(value, np.ndarray) and value.dtype == np.uint8 and value.ndim == 1:
        return byte_colors("expected", value)  # a pixel taken from a plane
    # The core rounds it, so that a colour always equals a clear or a flat draw in that colour.
    pixel = Framebuffer(1, 1)
    pixel.clear(color=parse_color(value, "expected"))
    return np.array(pixel.color[0, 0])


def _assert_samples(
    actual: Subject,
    planes: NDArray[np.uint8],
    values: NDArray[np.uint8],
    given: NDArray[np.bool_] | None,
    selection: Selection,
    sample: int | None,
    **options: Any,
) -> None:
    __tracebackhide__ = True
    count = len(planes)
    chosen = range(count) if sample is None else [check.integer("sample", sample, 0, count - 1)]
    is_by_sample = count > 1 and values.ndim == planes.ndim and len(values) == count
    selected, box = selection
    compared_any = False
    for each in chosen:
        expected, filled = _expected(planes[each], values[each] if is_by_sample else values, box)
        compared = selected[each].copy()
        if given is not None:
            compared[filled] &= given
        compared_any |= bool(compared.any())
        comparison = Comparison(
            actual=planes[each],
            expected=expected,
            compared=compared,
            sample=each if count > 1 else None,
            **options,
        )
        if comparison.wrong.any():
            raise AssertionError(mismatch_report(comparison, actual))
    if not compared_any:
        raise ValueError(
            "no pixel would be compared: the region is empty, or the ASCII art is all '?'"
        )


def _expected(
    plane: NDArray[np.uint8], values: NDArray[np.uint8], box: tuple[slice, slice]
) -> tuple[NDArray[np.uint8], tuple[slice, slice]]:
    """The whole plane as it should be, and the part of it that the values fill."""
    __tracebackhide__ = True
    if values.shape in (plane.shape, plane.shape[2:]):
        box = np.s_[:, :]
    elif values.ndim != plane.ndim:
        raise ValueError(f"expected has shape {values.shape}; give one value, or {plane.shape}")
    elif values.shape != plane[box].shape:
        part = "" if plane[box].shape == plane.shape else f" and the region is {_size(plane[box])}"
        raise AssertionError(f"expected is {_size(values)}, but the plane is {_size(plane)}{part}")
    expected = plane.copy()
    expected[box] = values
    return expected, box


def _size(plane: NDArray[np.uint8]) -> str:
    return f"{plane.shape[1]} wide and {plane.shape[0]} high"


def _select(region: Any, planes: NDArray[np.uint8]) -> Selection:
    samples, height, width = shape = planes.shape[:3]
    box: tuple[slice, slice] = np.s_[:, :]
    if isinstance(region, Mesh):
        frame = Framebuffer(width, height, samples=samples)
        frame.draw(region, State(stencil=Stencil(pass_op="replace", ref=1), color_mask=""))
        return frame._by_sample["stencil"].view(np.bool_), box
    if region is not None and (array := check.numeric_array("region", region)).ndim >= 2:
        if array.dtype != np.bool_ or array.shape not in (shape, shape[1:]):
            raise ValueError(
                f"a region's array is boolean with shape {(height, width)}, "
                f"not {array.dtype} with shape {array.shape}"
            )
        return np.broadcast_to(array, shape), box
    x, y, across, down = check.rectangle("region", region) or (0, 0, width, height)
    if x < 0 or y < 0 or x + across > width or y + down > height:
        raise ValueError(f"region {(x, y, across, down)} runs outside the {width}x{height} plane")
    selected = np.zeros((height, width), np.bool_)
    selected[box := np.s_[y : y + down, x : x + across]] = True
    return np.broadcast_to(selected, shape), box
