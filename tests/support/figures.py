"""Reads a figure as its viewer would: from the SVG alone."""

import base64
import io
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

import stencillab as sl
from stencillab import display

SVG = "{http://www.w3.org/2000/svg}"


class Word(NamedTuple):
    text: str
    x: float
    y: float
    size: float
    anchor: str
    bold: bool
    color: str


def root_of(figure):
    return ElementTree.fromstring(figure._repr_mimebundle_()["image/svg+xml"])


def words(figure):
    root = root_of(figure)
    found = []
    for text in root.iter(f"{SVG}text"):
        own = root.attrib | text.attrib
        place = float(own["x"]), float(own["y"]), float(own["font-size"]), own["text-anchor"]
        found.append(Word(text.text, *place, "font-weight" in own, own["fill"]))
    return found


def texts(figure):
    return [word.text for word in words(figure)]


def lines(figure):
    """The words that share a baseline, from left to right and from top to bottom."""
    found = sorted(words(figure), key=lambda word: word.x)
    return [[w.text for w in found if w.y == y] for y in sorted({word.y for word in found})]


def pictures(figure):
    """Each embedded picture's (x, y, width, height) and pixels."""
    from PIL import Image

    found = []
    for image in root_of(figure).iter(f"{SVG}image"):
        data = base64.b64decode(image.get("{http://www.w3.org/1999/xlink}href").partition(",")[2])
        box = tuple(float(image.get(name)) for name in ("x", "y", "width", "height"))
        found.append((box, np.asarray(Image.open(io.BytesIO(data)))))
    return found


def layers(*faces):
    """A mesh that covers pixel (0, 0) with a front face for +z, and a back face for -z."""
    corners = []
    for z in faces:
        counter_clockwise = [(0, 0, abs(z)), (0, 2, abs(z)), (2, 0, abs(z))]
        corners += counter_clockwise if z > 0 else counter_clockwise[::-1]
    return sl.Mesh(corners, space="pixel")


def shadow(*faces, ops="wrap", label="volume"):
    """A wall at depth 0.5, a volume of these faces counted by depth-pass, and the light."""
    solid = sl.State(depth_compare="less-equal", depth_write=True)
    counting = sl.State(
        stencil=sl.Stencil(pass_op=f"increment-{ops}"),
        stencil_back=sl.Stencil(pass_op=f"decrement-{ops}"),
        depth_compare="less",
        color_mask="",
    )
    scene, wall = sl.Scene(4, 4), layers(0.5)
    scene.clear(color="white", depth=1, stencil=0)
    scene.draw(wall, solid, color="grey", label="wall")
    scene.draw(layers(*faces), counting, label=label)
    scene.draw(wall, solid.replace(stencil=sl.Stencil(compare="equal")), color="red", label="light")
    return scene


KINDS = ("flow", "ray", "grid", "filmstrip", "pass_table", "history")


def figure_of(kind, label="volume"):
    """A figure of one shadow, whose volume has this label."""
    scene = shadow(-0.3, 0.1, 0.2, -0.7, label=label)
    options = {"pixel": (0, 0)} if kind in ("flow", "ray", "history") else {}
    return getattr(display, f"{kind}_figure")(
        scene, **options, **{"step": 2} if kind == "flow" else {}
    )
