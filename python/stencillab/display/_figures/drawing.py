"""The few shapes that figures are made of. Lengths are CSS pixels, and y runs down."""

from __future__ import annotations

import math
import unicodedata
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab._images.palette import ink_for, stencil_palette

PAPER, INK, FAINT, RULE = "#ffffff", "#1a1a1a", "#666666", "#bbbbbb"
TEXT_SIZE, SMALL, LINE_HEIGHT = 12, 10, 17
_MARGIN = 12
# The widths of DejaVu Sans in ems, rounded up. Few sans-serif fonts are wider.
_WIDTHS = {
    character: width
    for characters, width in {
        " ,.:;'|ijlIJ/": 0.33,
        '()[]-!"frt': 0.42,
        "cksvxyzFLT_?": 0.6,
        "abdeghnopqu0123456789EPSY${}": 0.64,
        "ABCDGHKNOQRUVXZ&": 0.78,
        "w+<=>#~^M\N{MINUS SIGN}\N{RIGHTWARDS ARROW}": 0.86,
        "mW%@…": 1.0,
    }.items()
    for character in characters
}

Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str | None = None
    stroke: str | None = None
    radius: float = 0
    thickness: float = 1
    opacity: float = 1  # of the fill


class Line(NamedTuple):
    points: tuple[Point, ...]
    stroke: str = INK
    thickness: float = 1
    dashed: bool = False
    fill: str | None = None


class Text(NamedTuple):
    x: float
    y: float  # of the baseline
    text: str
    size: float
    color: str
    anchor: Anchor
    bold: bool


class Image(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    pixels: NDArray[np.uint8]  # (H, W, 3), shown as sharp squares


Shape = Box | Line | Text | Image


def _ems(character: str) -> float:
    if unicodedata.combining(character):
        return 0
    is_wide = unicodedata.east_asian_width(character) in "WF"
    return _WIDTHS.get(character, 1.1 if is_wide else 0.85 if character.isupper() else 0.72)


def text_width(text: str, size: float = TEXT_SIZE, bold: bool = False) -> float:
    """An estimate: an SVG's viewer chooses the font, and the layout must not depend on ours."""
    return sum(map(_ems, text)) * size * (1.14 if bold else 1)


def fitted(text: str, width: float, size: float = TEXT_SIZE, bold: bool = False) -> str:
    """The text, cut short with an ellipsis if it is wider than `width`."""
    if text_width(text, size, bold) <= width:
        return text
    while text and text_width(text + "…", size, bold) > width:
        text = text[:-1]
    return text + "…"


def wrapped(text: str, width: float, size: float = TEXT_SIZE) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(longer := f"{lines[-1]} {word}", size) <= width:
            lines[-1] = longer
        else:
            lines.append(word)
    return lines


def hex_color(color: NDArray[np.uint8]) -> str:
    return f"#{bytes(color[:3]).hex()}"


def ink_on(color: NDArray[np.uint8]) -> str:
    return PAPER if ink_for(color) else "#000000"


def chip_width(text: str) -> float:
    return max(22, math.ceil(text_width(text)) + 8)


class Drawing:
    """Shapes in the order of painting, on white paper that grows to hold them."""

    def __init__(self) -> None:
        self.shapes: list[Shape] = []

    def add(self, *shapes: Shape) -> None:
        self.shapes += shapes

    def text(
        self,
        x: float,
        y: float,
        text: str,
        *,
        size: float = TEXT_SIZE,
        color: str = INK,
        anchor: Anchor = "start",
        bold: bool = False,
    ) -> None:
        """One line, whose middle is at the height y."""
        if text:
            self.add(Text(x, y + 0.36 * size, text, size, color, anchor, bold))

    def arrow(self, *points: Point, color: str = INK, thickness: float = 1) -> None:
        start, tip = (complex(*point) for point in points[-2:])
        back = (start - tip) / abs(start - tip) * (6 + thickness)
        head = (tip, tip + back * (1 + 0.45j), tip + back * (1 - 0.45j))
        neck = tip + back
        self.add(
            Line((*points[:-1], (neck.real, neck.imag)), color, thickness),
            Line(tuple((each.real, each.imag) for each in head), color, 0, fill=color),
        )

    def chip(self, x: float, y: float, text: str, color: NDArray[np.uint8]) -> None:
        """Text on a patch of colour, centred on (x, y)."""
        width = chip_width(text)
        self.add(Box(x - width / 2, y - 9, width, 18, hex_color(color), FAINT, 4, 0.5))
        self.text(x, y, text, color=ink_on(color), anchor="middle")

    def value(self, x: float, y: float, value: int) -> None:
        """A stencil value, in the colour that it has everywhere."""
        self.chip(x, y, str(value), stencil_palette()[value])

    def page(self) -> tuple[int, int, int, int]:
        """The paper's x, y, width and height."""
        corners = np.array([corner for shape in self.shapes for corner in _corners(shape)])
        left, top = (math.floor(least) - _MARGIN for least in corners.min(axis=0))
        right, bottom = (math.ceil(most) + _MARGIN for most in corners.max(axis=0))
        return left, top, right - left, bottom - top


def _corners(shape: Shape) -> tuple[Point, ...]:
    if isinstance(shape, Line):
        return shape.points
    if isinstance(shape, Text):
        width = text_width(shape.text, shape.size, shape.bold)
        left = shape.x - width * {"start": 0, "middle": 0.5, "end": 1}[shape.anchor]
        return (left, shape.y - 0.8 * shape.size), (left + width, shape.y + 0.2 * shape.size)
    return (shape.x, shape.y), (shape.x + shape.width, shape.y + shape.height)
