"""A drawing as PDF, through Matplotlib, with its fonts embedded."""

from __future__ import annotations

import contextlib
import io
import logging
from collections.abc import Iterator
from typing import Any

from stencillab._extras import require
from stencillab.display._figures.drawing import Box, Drawing, Image, Line, Shape, Text

_PIXELS_PER_INCH = 96
_POINTS = 72 / _PIXELS_PER_INCH
_FONT = "DejaVu Sans"  # Matplotlib carries it
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


def _matplotlib(name: str) -> Any:
    return require(f"matplotlib.{name}", extra="plots", purpose="Saving a figure as PDF")


@contextlib.contextmanager
def _own_settings() -> Iterator[None]:
    """The user's Matplotlib settings must not change the page. Type 42 keeps text as text."""

    def is_worth_saying(record: logging.LogRecord) -> bool:
        return "font weight" not in record.getMessage()  # that a font has no bold is not

    log = logging.getLogger("matplotlib.font_manager")
    log.addFilter(is_worth_saying)
    try:
        with _matplotlib("style").context(["default", {"pdf.fonttype": 42}]):
            yield
    finally:
        log.removeFilter(is_worth_saying)


def _font_families(drawing: Drawing) -> list[str]:
    """Our font, and then installed ones for the characters that it lacks."""
    fonts = _matplotlib("font_manager")
    texts = [shape for shape in drawing.shapes if isinstance(shape, Text)]
    missing = {(ord(character), each.bold) for each in texts for character in each.text}
    # A "last resort" font claims every character, and draws a box for each.
    installed = {font.name for font in fonts.fontManager.ttflist if "Last Resort" not in font.name}
    families = []
    for family in [_FONT, *sorted(installed)]:
        found = set()
        for bold in (False, True):
            wanted = fonts.FontProperties(family=[family], weight="bold" if bold else "normal")
            codes = fonts.get_font(fonts.findfont(wanted)).get_charmap()
            found |= {(code, bold) for code in codes} & missing
        families += [family] * bool(found)
        if not (missing := missing - found):
            return families
    code = min(missing)[0]
    raise ValueError(
        f"no font that Matplotlib knows has {chr(code)!r} (U+{code:04X}), which a label holds. "
        "Save the figure as SVG; or install a TrueType font that has it, "
        "and delete the font list in matplotlib.get_cachedir()"
    )


def _paint(axes: Any, shape: Shape, families: list[str]) -> Any:
    patches = _matplotlib("patches")
    if isinstance(shape, Box):
        box = patches.FancyBboxPatch(
            (shape.x, shape.y),
            shape.width,
            shape.height,
            boxstyle=patches.BoxStyle.Round(pad=0, rounding_size=shape.radius),
            facecolor=(shape.fill, shape.opacity) if shape.fill else "none",
            edgecolor=shape.stroke or "none",
            linewidth=shape.thickness * _POINTS,
        )
        return axes.add_artist(box)
    if isinstance(shape, Line):
        line = patches.Polygon(
            shape.points,
            closed=False,
            facecolor=shape.fill or "none",
            edgecolor=shape.stroke,
            linewidth=shape.thickness * _POINTS,
            linestyle=(0, [3 / shape.thickness] * 2) if shape.dashed else "solid",
        )
        return axes.add_artist(line)
    if isinstance(shape, Image):
        extent = shape.x, shape.x + shape.width, shape.y + shape.height, shape.y
        return axes.imshow(shape.pixels, extent=extent, interpolation="none", aspect="auto")
    return axes.text(
        shape.x,
        shape.y,
        shape.text,
        color=shape.color,
        family=families,
        size=shape.size * _POINTS,
        weight="bold" if shape.bold else "normal",
        horizontalalignment=_ALIGNMENTS[shape.anchor],
        parse_math=False,
    )


def pdf_bytes(drawing: Drawing, title: str) -> bytes:
    x, y, width, height = drawing.page()
    with _own_settings():
        families = _font_families(drawing)
        page = _matplotlib("figure").Figure((width / _PIXELS_PER_INCH, height / _PIXELS_PER_INCH))
        axes = page.add_axes((0, 0, 1, 1), xlim=(x, x + width), ylim=(y + height, y))
        axes.set_axis_off()
        for order, shape in enumerate(drawing.shapes):
            _paint(axes, shape, families).set(zorder=order, clip_on=False)
        file = io.BytesIO()
        page.savefig(file, format="pdf", metadata={"Title": title, "CreationDate": None})
    return file.getvalue()
