"""A drawing as SVG. It needs NumPy alone, so a notebook can always show it."""

from __future__ import annotations

from xml.etree import ElementTree

from stencillab.display._figures.drawing import (
    INK,
    PAPER,
    TEXT_SIZE,
    Box,
    Drawing,
    Image,
    Line,
    Shape,
)
from stencillab.display._html import png_base64

# What the root sets for every shape, so that few need to repeat it.
_INHERITED = {
    "fill": INK,
    "fill_opacity": 1,
    "stroke_width": 1,
    "font_family": "DejaVu Sans,Verdana,sans-serif",
    "font_size": TEXT_SIZE,
    "text_anchor": "middle",
}


def _spelt(value: object) -> str:
    return f"{round(value, 2) + 0:g}" if isinstance(value, float) else str(value)


def _attributes(attributes: dict[str, object]) -> dict[str, str]:
    return {name.replace("_", "-"): _spelt(value) for name, value in attributes.items()}


def _element(tag: str, text: str | None = None, **attributes: object) -> ElementTree.Element:
    own = {k: v for k, v in attributes.items() if v is not None and v != _INHERITED.get(k)}
    element = ElementTree.Element(tag, _attributes(own))
    element.text = text
    return element


def _shape(shape: Shape) -> ElementTree.Element:
    if isinstance(shape, Line):
        return _element(
            "path",
            d="M" + " ".join(f"{_spelt(x)},{_spelt(y)}" for x, y in shape.points),
            fill=shape.fill or "none",
            stroke=shape.stroke,
            stroke_width=shape.thickness,
            stroke_dasharray="3" if shape.dashed else None,
        )
    if isinstance(shape, Box):
        return _element(
            "rect",
            x=shape.x,
            y=shape.y,
            width=shape.width,
            height=shape.height,
            rx=shape.radius or None,
            fill=shape.fill or "none",
            fill_opacity=shape.opacity,
            stroke=shape.stroke,
            stroke_width=shape.thickness,
        )
    if isinstance(shape, Image):
        # Drawing programs read xlink:href and the first spelling of "sharp"; browsers, the second.
        source = {"xlink:href": f"data:image/png;base64,{png_base64(shape.pixels)}"}
        return _element(
            "image",
            None,
            x=shape.x,
            y=shape.y,
            width=shape.width,
            height=shape.height,
            preserveAspectRatio="none",
            style="image-rendering:optimizeSpeed;image-rendering:pixelated",
            **source,
        )
    return _element(
        "text",
        shape.text,
        x=shape.x,
        y=shape.y,
        fill=shape.color,
        font_size=shape.size,
        font_weight="bold" if shape.bold else None,
        text_anchor=shape.anchor,
    )


def svg_text(drawing: Drawing, title: str) -> str:
    page = drawing.page()
    own = {
        "xmlns": "http://www.w3.org/2000/svg",
        "xmlns:xlink": "http://www.w3.org/1999/xlink",
        "width": page[2],
        "height": page[3],
        "viewBox": " ".join(map(str, page)),
    }
    root = ElementTree.Element("svg", _attributes(own | _INHERITED))
    root.append(_element("title", title))
    root.extend([_shape(shape) for shape in (Box(*page, PAPER), *drawing.shapes)])
    return ElementTree.tostring(root, encoding="unicode")
