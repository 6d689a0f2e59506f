"""The demos that are laid out in pixels."""

from __future__ import annotations

import numpy as np

from stencillab import Draw, Mesh, Scene, Texture, circle, polygon, recipes, rect
from stencillab._geometry.mesh import points_3d
from stencillab._pipeline.color import parse_color
from stencillab.recipes._demos.shapes import knot, round_path
from stencillab.recipes._support.camera import close_view, projected
from stencillab.recipes._support.geometry import Floats, area_normals
from stencillab.recipes._support.inputs import PALETTE
from stencillab.recipes._support.scenery import joined, painted

_SUNSET = ("#ffd36b", "#ff7f5c", "#e0559b", "#7d6bff")


def _middle(width: int, height: int) -> Floats:
    return np.array([width, height]) / 2


def _badge(width: int, height: int) -> Mesh:
    angles = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    radii = min(width, height) * (0.39 + 0.055 * np.cos(8 * angles))
    return polygon(round_path(_middle(width, height), radii, angles))


def _sunburst(width: int, height: int) -> Mesh:
    """Rays at the far plane, over the whole picture."""
    middle, angles = _middle(width, height), np.linspace(0, 2 * np.pi, 33) + np.pi / 32
    tips = round_path(middle, width + height, angles)
    rays = [polygon([middle, *tips[index : index + 2]], z=1) for index in range(32)]
    return joined([painted(ray, ("#2f9fb5", "#56cfc9")[i % 2]) for i, ray in enumerate(rays)])


def _clipped(masks: list[Mesh], mesh: Mesh | None, width: int, height: int) -> Scene:
    model = knot() if mesh is None else mesh
    return recipes.clip(
        masks,
        [model, _sunburst(width, height)],
        camera=close_view([model], width, height, azimuth=15, elevation=10, fill=0.95),
        width=width,
        height=height,
    )


def clip(mesh: Mesh | None, width: int, height: int) -> Scene:
    return _clipped([_badge(width, height)], mesh, width, height)


def nested_clips(mesh: Mesh | None, width: int, height: int) -> Scene:
    side = min(width, height)
    slats = [
        painted(rect(0, height * (i + 0.08) / 9, width, height * 0.84 / 9), "white")
        for i in range(9)
    ]
    window = circle(width / 2 + 0.1 * side, height / 2, 0.46 * side)
    return _clipped([_badge(width, height), window, joined(slats)], mesh, width, height)


def _hoop(centre: Floats, inner: float, outer: float) -> Mesh:
    angles = np.repeat(np.linspace(0, 2 * np.pi, 49), 2)
    points = round_path(centre, np.tile([inner, outer], 49), angles)
    return Mesh(points, space="pixel", topology="triangle-strip")


def tiles(mesh: Mesh | None, width: int, height: int) -> Scene:
    """Hexagons. Each draws whole hoops, or the whole mesh, and its border keeps only its share."""
    size, middle = min(width, height) / 7.4, _middle(width, height)
    corners = np.arange(6) * np.pi / 3 + np.pi / 6
    steps = size * np.array([(1.5, 3**0.5 / 2), (0, 3**0.5)])
    places = [
        (q, r) for q in range(-3, 4) for r in range(-3, 4) if abs(q + 2 * r) <= 3 - abs(q) // 3
    ]
    centres = middle + np.array(places) @ steps
    centres = centres[abs(centres[:, 0] - middle[0]) + size <= max(middle[0], size)]
    borders = [polygon(round_path(centre, 0.96 * size, corners)) for centre in centres]
    if mesh is not None:
        back = painted(rect(0, 0, width, height, z=1), "#29324d")
        colors = [each for i in range(len(borders)) for each in (PALETTE[i % 6], "white")]
        camera = close_view([mesh], width, height)
        contents = [[mesh, back]] * len(borders)
        return recipes.tiles(
            borders, contents, color=colors, camera=camera, width=width, height=height
        )

    turns = np.random.default_rng(5).integers(2, size=len(centres))
    grounds = _blend(("#2c8fb0", "#3557a8", "#5a3d9c"), centres[:, 0] / width)
    roads = []
    for centre, turn, ground in zip(centres, turns, grounds, strict=True):
        layers = [painted(circle(*centre, 1.3 * size), ground)]
        for hub in round_path(centre, size, corners[turn::2]):
            layers.append(painted(_hoop(hub, 0.3 * size, 0.7 * size), "#ff7f5c"))
            layers.append(painted(_hoop(hub, 0.42 * size, 0.58 * size), "#ffe3a1"))
        roads.append(joined(layers))
    return recipes.tiles(borders, roads, width=width, height=height)


def _blend(colors: tuple[str, ...], places: Floats) -> Floats:
    """The colours at these places, from 0 to 1, along a gradient."""
    stops, channels = np.linspace(0, 1, len(colors)), np.array([parse_color(c) for c in colors]).T
    return np.stack([np.interp(places, stops, channel) for channel in channels], axis=-1)


def fill_path(mesh: Mesh | None, width: int, height: int, *, rule: str) -> Scene:
    """A looping curve, or the outlines of the mesh's front faces."""
    middle = _middle(width, height)
    if mesh is None:
        angles = np.linspace(0, 2 * np.pi, 720, endpoint=False)
        side = min(width, height)
        path = round_path(round_path(middle, 0.27 * side, 3 * angles), 0.18 * side, -4 * angles)
    else:
        seen = projected(points_3d(mesh), close_view([mesh], width, height))[mesh.indices]
        is_front = area_normals(np.insert(seen, 2, 0, axis=2))[:, 2] > 0
        path = middle + middle * (1, -1) * (seen[is_front] if is_front.any() else seen)
    sunset = Texture(
        _blend(_SUNSET, np.add.outer(np.linspace(0, 0.7, 16), np.linspace(0, 0.3, 16)))
    )
    scene = recipes.fill_path(path, rule=rule, texture=sunset, width=width, height=height)
    # A demo shows the stencil that it ends with, so this cover leaves the counts in place.
    *before, cover = scene.steps
    assert isinstance(cover, Draw)
    keep = cover.state.replace(stencil=cover.state.stencil.replace(pass_op="keep"))
    return scene.with_steps([*before, cover.replace(state=keep)])
