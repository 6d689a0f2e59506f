"""Pictures typed as text, with a character for each pixel."""

from __future__ import annotations

import string
from collections.abc import Mapping
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab.testing._subject import Subject, planes_of

ANYTHING = "?"
STENCIL_LEGEND = {digit: int(digit, 16) for digit in string.hexdigits} | {".": 0, "#": 255}
STENCIL_SYMBOLS = dict(enumerate(".123456789abcdef")) | {255: "#"}

_T = TypeVar("_T")


def checked_legend(legend: Mapping[str, _T] | None) -> dict[str, _T]:
    if legend is not None and not isinstance(legend, Mapping):
        raise TypeError(f"legend must map characters to values, not be {check.shown(legend)}")
    for key in legend or ():
        if not isinstance(key, str) or len(key) != 1 or key.isspace() or key == ANYTHING:
            raise ValueError(
                f"a legend's key is one character other than a space or {ANYTHING!r}, "
                f"not {check.shown(key)}"
            )
    return dict(legend or {})


def parse_ascii_art(
    text: str, legend: Mapping[str, object]
) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
    """The value at each pixel, and which pixels have one. Spaces and blank lines mean nothing."""
    lines = ("".join(line.split()) for line in text.removeprefix("\ufeff").splitlines())
    rows = [line for line in lines if line]
    if not rows:
        raise ValueError(
            "the ASCII art is empty; write a character for each pixel, such as '..11..'"
        )
    places = {symbol: place for place, symbol in enumerate(legend)} | {ANYTHING: -1}
    for y, row in enumerate(rows):
        for symbol in sorted(set(row) - places.keys()):
            raise ValueError(
                f"the ASCII art has {symbol!r} at ({row.index(symbol)}, {y}), "
                "which stands for nothing; "
                f"use one of {''.join(places)} or add it with legend={{{symbol!r}: ...}}"
            )
        if len(row) != len(rows[0]):
            raise ValueError(
                f"row {y} of the ASCII art has {len(row)} pixels but row 0 has {len(rows[0])}; "
                "make them all alike"
            )
    grid = np.array([[places[symbol] for symbol in row] for row in rows])
    return np.array(list(legend.values()), np.uint8)[grid], grid >= 0


def stencil_art(
    actual: Subject, *, legend: Mapping[str, int] | None = None, sample: int | None = None
) -> str:
    """A stencil plane as the text that `assert_stencil` reads, to look at or to paste in a test.

    A pixel whose samples differ is `?`, unless you name one `sample`.
    """
    own = checked_legend(legend)
    symbols = {value: symbol for value, symbol in STENCIL_SYMBOLS.items() if symbol not in own}
    symbols |= {check.integer("a legend's value", v, 0, 255): key for key, v in own.items()}
    planes = planes_of(actual, "stencil")
    if sample is not None:
        planes = planes[check.integer("sample", sample, 0, len(planes) - 1), None]
    plane = np.where((planes == planes[0]).all(axis=0), planes[0].astype(int), -1)
    symbols[-1] = ANYTHING
    for value in sorted(set(np.unique(plane).tolist()) - symbols.keys()):
        raise ValueError(f"no character stands for {value}; name one, as legend={{'x': {value}}}")
    return "\n".join("".join(symbols[value] for value in row) for row in plane.tolist())
