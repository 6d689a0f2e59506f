"""Lays out a table, with a rule above each group of rows."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab.display._figures.drawing import (
    FAINT,
    INK,
    LINE_HEIGHT,
    RULE,
    Drawing,
    Line,
    chip_width,
    text_width,
    wrapped,
)

_GAP, _ROW, _SPACE = 12, 22, 4
_WIDEST_REMARK = 520


class Piece(NamedTuple):
    """Text in a cell. With a colour, it stands on a chip of that."""

    text: str
    bold: bool = False
    faint: bool = False
    color: NDArray[np.uint8] | None = None

    @property
    def width(self) -> float:
        if self.color is not None:
            return chip_width(self.text)
        return text_width(self.text, bold=self.bold)


Cell = Sequence[Piece]


class Row(NamedTuple):
    cells: Sequence[Cell]
    remark: str = ""  # runs on from the last cell, across the columns that are left


def draw_table(
    drawing: Drawing, header: Sequence[str], groups: Sequence[Sequence[Row]], top: float = 0
) -> None:
    """A heading of two words takes two lines, which keeps its column narrow."""
    widths = [max(text_width(word, bold=True) for word in title.split()) for title in header]
    for row in itertools.chain(*groups):
        for column, cell in enumerate(row.cells):
            widths[column] = max(widths[column], sum(p.width + _SPACE for p in cell) - _SPACE)
    remarks = [(len(row.cells), row.remark) for row in itertools.chain(*groups) if row.remark]
    for column, remark in remarks:  # widen the last column before breaking a remark's line
        room = sum(widths[column:]) + _GAP * (len(widths) - column - 1)
        widths[-1] += max(min(text_width(remark), _WIDEST_REMARK) - room, 0)
    lefts = [0, *itertools.accumulate(math.ceil(width) + _GAP for width in widths)]
    right = lefts[-1] - _GAP

    y = top + max(len(title.split()) for title in header) * LINE_HEIGHT
    for left, title in zip(lefts, header, strict=False):
        for line, word in enumerate(reversed(title.split())):
            drawing.text(left, y - (line + 0.6) * LINE_HEIGHT, word, bold=True)
    for number, group in enumerate(groups):
        drawing.add(Line(((0, y), (right, y)), RULE if number else INK, 0.5 if number else 1))
        y += 2
        for row in group:
            y += _draw_row(drawing, row, lefts, y)
        y += 2
    drawing.add(Line(((0, y), (right, y))))


def _draw_row(drawing: Drawing, row: Row, lefts: Sequence[int], top: float) -> float:
    """Returns its height."""
    height = _ROW if any(row.cells) else LINE_HEIGHT
    y = top + height / 2
    for left, cell in zip(lefts, row.cells, strict=False):
        x = float(left)
        for piece in cell:
            if piece.color is None:
                drawing.text(x, y, piece.text, color=FAINT if piece.faint else INK, bold=piece.bold)
            else:
                drawing.chip(x + piece.width / 2, y, piece.text, piece.color)
            x += piece.width + _SPACE
    start = lefts[len(row.cells)]
    lines = wrapped(row.remark, lefts[-1] - _GAP - start)
    for number, line in enumerate(lines):
        drawing.text(start, y + number * LINE_HEIGHT, line, color=FAINT)
    return height + LINE_HEIGHT * max(len(lines) - 1, 0)
