"""Draws the recipes' pictures into docs/images/. Run it as `python docs/make_gallery.py`."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont

import stencillab as sl
from stencillab import recipes
from stencillab._images.palette import stencil_image, stencil_palette
from stencillab.recipes._demos import DEMOS
from stencillab.recipes._demos.shapes import ball, knot
from stencillab.recipes._support.inputs import BACKGROUND
from stencillab.recipes._support.scenery import chequers

IMAGES = Path(__file__).parent / "images"
SAMPLES = 8
MASK_ZOOM = 4  # rounded corners are drawn this much larger, and shrunk
PAPER, INK, FAINT = "#0b0e17", "#eef1f8", "#98a2bd"
GAP = 10

FRONT_PAGE = {
    "portal": "Portal",
    "shadow-volumes": "Shadow volumes",
    "lens-of-truth": "Lens of Truth",
    "outline": "Outline",
    "tiles": "Map tiles",
    "volume-intersections": "Intersections and holes",
    "mirror": "Mirror",
    "fill-path-even-odd": "Path fill",
    "cross-section": "Cross-section",
    "clip": "Clipping",
    "csg-difference": "CSG",
    "overdraw": "Overdraw",
}


def font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(font_manager.findfont("DejaVu Sans"), size)


def picture_of(framebuffer: sl.Framebuffer) -> Image.Image:
    return Image.fromarray(framebuffer.resolve().color[..., :3].copy())


def panels(name: str, width: int, height: int) -> tuple[Image.Image, Image.Image, list[int]]:
    """A demo's colour and stencil as pictures, and the stencil values that can be made out."""
    framebuffer = DEMOS[name](None, width, height, SAMPLES).render()
    stencil = Image.fromarray(stencil_image(framebuffer.stencil).mean(axis=0).round().astype("u1"))
    pixels = np.bincount(framebuffer.stencil.ravel()) / SAMPLES
    return picture_of(framebuffer), stencil, np.flatnonzero(pixels >= 4).tolist()


def paste_rounded(sheet: Image.Image, picture: Image.Image, x: int, y: int, radius: int) -> None:
    mask = Image.new("L", (MASK_ZOOM * picture.width, MASK_ZOOM * picture.height))
    ImageDraw.Draw(mask).rounded_rectangle((0, 0, *mask.size), MASK_ZOOM * radius, fill=255)
    sheet.paste(picture, (x, y), mask.reduce(MASK_ZOOM))


def pair(pictures: dict[str, Image.Image]) -> Image.Image:
    """Two pictures of one size, each over its caption."""
    width, height = next(iter(pictures.values())).size
    sheet = Image.new("RGB", (2 * width + 3 * GAP, height + GAP + 36), PAPER)
    for x, (title, picture) in zip((GAP, width + 2 * GAP), pictures.items(), strict=True):
        paste_rounded(sheet, picture, x, GAP, 8)
        ImageDraw.Draw(sheet).text((x + 4, height + GAP + 18), title, FAINT, font(14), "lm")
    return sheet


def side_by_side(name: str, width: int = 420, height: int = 330) -> Image.Image:
    """The picture, and the stencil buffer behind it with a legend."""
    color, stencil, values = panels(name, width, height)
    sheet = pair({"colour": color, "stencil": stencil})
    pen, x, line = ImageDraw.Draw(sheet), width + 2 * GAP + 68, height + GAP + 18
    for value in values[:9]:
        swatch = tuple(stencil_palette()[value].tolist())
        pen.rounded_rectangle((x, line - 6, x + 12, line + 6), 2, swatch, "#4a5370")
        pen.text((x + 17, line), str(value), INK, font(13), "lm")
        x += 28 + 8 * len(str(value))
    if len(values) > 9:
        pen.text((x - 4, line), f"… {values[-1]}", INK, font(13), "lm")
    return sheet


def front_page(columns: int = 4, width: int = 390, height: int = 270) -> Image.Image:
    """Every technique on a card, with its stencil buffer in the corner."""
    rows, tall = len(FRONT_PAGE) // columns, height + 30
    sheet = Image.new("RGB", (columns * (width + GAP) + GAP, rows * (tall + GAP) + GAP), PAPER)
    for index, (name, title) in enumerate(FRONT_PAGE.items()):
        color, stencil, _ = panels(name, width, height)
        card = Image.new("RGB", (width, tall), BACKGROUND)
        if name == "lens-of-truth":  # it has no plain margin, so it fades out under the title
            fade = np.interp(np.arange(tall), (tall - 75, tall - 15), (255, 40)).astype(np.uint8)
            mask = Image.fromarray(fade[:, None]).resize(card.size)
            card.paste(panels(name, width, tall)[0], mask=mask)
        else:
            card.paste(color)
        inset = stencil.resize((width // 5, height // 5), Image.Resampling.LANCZOS)
        paste_rounded(card, inset, width - inset.width - 8, tall - inset.height - 8, 5)
        ImageDraw.Draw(card).text((14, tall - 18), title, INK, font(18), "lm")
        row, column = divmod(index, columns)
        paste_rounded(sheet, card, GAP + column * (width + GAP), GAP + row * (tall + GAP), 10)
    return sheet


def eye_in_shadow(width: int = 420, height: int = 330) -> Image.Image:
    """Both ways of counting shadows, seen from under a roof."""
    roof = sl.box(2, 0.1, 4.4).transformed(sl.translate(-1.7, 4, 6.3))
    meshes = [knot().transformed(sl.translate(-0.3, 0.75, 0)), ball(0.3, 1.2, 0.3, 0.5), roof]
    ground = chequers(16, "#e9e6e4", "#cfd2de").transformed(sl.scale(4))
    camera = sl.perspective(42, width / height, 0.1, 50) @ sl.look_at((0, 2, 4.6), (0, 0.3, 0))
    size = {"width": width, "height": height, "samples": SAMPLES}
    scenes = {
        title: recipes.shadow_volumes(meshes, method=method, ground=ground, camera=camera, **size)
        for method, title in (
            ("depth-pass", "depth-pass: every count is one short"),
            ("depth-fail", "depth-fail: right"),
        )
    }
    return pair({title: picture_of(scene.render()) for title, scene in scenes.items()})


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    front_page().save(IMAGES / "gallery.png", optimize=True)
    eye_in_shadow().save(IMAGES / "recipe-eye-in-shadow.png", optimize=True)
    for name in DEMOS.keys() - {"shadow-volumes-depth-pass"}:  # it looks the same as depth-fail
        side_by_side(name).save(IMAGES / f"recipe-{name}.png", optimize=True)


if __name__ == "__main__":
    main()
