"""The demos that are laid out in pixels."""

from __future__ import annotations

import numpy as np

from stencillab import Draw, Mesh, Scene, Texture, circle, polygon, recipes, rect
from stencillab._geometry.join import join_meshes
from stencillab._geometry.mesh import points_3d
from stencillab._geometry.vectors import area_normals
from stencillab._pipeline.color import parse_color
from stencillab.recipes._demos.shapes import posed, round_path
from stencillab.recipes._support.camera import close_view, projected
from stencillab.recipes._support.geometry import Floats
from stencillab.recipes._support.inputs import PALETTE, model_list
from stencillab.recipes._support.scenery import painted

_SUNSET = ("#ffd36b", "#ff7f5c", "#e0559b", "#7d6bff")
_TERRAIN = (
    (0.44, "#3b92d6"),
    (0.38, "#6fd0e6"),
    (0.335, "#ffe6a8"),
    (0.3, "#9bdc7c"),
    (0.225, "#55b26f"),
    (0.15, "#b8946a"),
    (0.075, "#ffffff"),
)


def _middle(width: int, height: int) -> Floats:
    return np.array([width / 2, height / 2])


def _heart(width: int, height: int) -> Mesh:
    t = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    down = np.array([-13, 5, 2, 1]) @ np.cos(np.outer([1, 2, 3, 4], t)) - 2.5
    outline = np.stack([16 * np.sin(t) ** 3, down], axis=1)
    return polygon(_middle(width, height) + outline * min(width, height) / 34)


def _sunburst(width: int, height: int) -> Mesh:
    """Rays at the far plane, over the whole picture."""
    middle, angles = _middle(width, height), np.linspace(0, 2 * np.pi, 33) + np.pi / 32
    tips = round_path(middle, width + height, angles)
    rays = [polygon([middle, *tips[index : index + 2]], z=1) for index in range(32)]
    return join_meshes([painted(ray, ("#2f9fb5", "#56cfc9")[i % 2]) for i, ray in enumerate(rays)])


def _clipped(masks: list[Mesh], mesh: Mesh | None, width: int, height: int, samples: int) -> Scene:
    model = posed(mesh)
    return recipes.clip(
        masks,
        [model, _sunburst(width, height)],
        camera=close_view([model], width, height, azimuth=15, elevation=10, fill=0.86),
        width=width,
        height=height,
        samples=samples,
    )


def clip(mesh: Mesh | None, width: int, height: int, samples: int) -> Scene:
    return _clipped([_heart(width, height)], mesh, width, height, samples)


def nested_clips(mesh: Mesh | None, width: int, height: int, samples: int) -> Scene:
    side = min(width, height)
    slats = [
        painted(rect(0, height * (i + 0.08) / 9, width, height * 0.84 / 9), "white")
        for i in range(9)
    ]
    window = circle(width / 2, height / 2, 0.44 * side)
    return _clipped(
        [_heart(width, height), window, join_meshes(slats)], mesh, width, height, samples
    )


def _island(width: int, height: int) -> Mesh:
    """A map in layers, from the sea up to the snow."""
    angles = np.linspace(0, 2 * np.pi, 181)
    waves = np.arange(2, 12)[:, None]
    phases = np.random.default_rng(4).uniform(0, 2 * np.pi, waves.shape)
    layers = [painted(rect(0, 0, width, height), "#2b6cb8")]
    for level, (reach, color) in enumerate(_TERRAIN):
        coast = 1 + (0.3 / waves**1.1 * np.sin(waves * angles + phases + level / 4)).sum(axis=0)
        centre = np.array([0.012 * level - 0.02, -0.006 * level])
        points = np.vstack([centre, round_path(centre, 0.88 * reach * coast, angles)])
        fan = Mesh((points + 0.5) * (width, height), space="pixel", topology="triangle-fan")
        layers.append(painted(fan, color))
    return join_meshes(layers)


def tiles(mesh: Mesh | None, width: int, height: int, samples: int) -> Scene:
    """Hexagons. Each draws the whole map or mesh in its own tint, and keeps only its share."""
    size = min(width / 8.6, height / 7.6)
    places = np.array([(q, r) for q in range(-2, 3) for r in range(-3, 4) if abs(q + 2 * r) <= 3])
    centres = _middle(width, height) + size * places @ [(1.5, 3**0.5 / 2), (0, 3**0.5)]
    corners = (np.arange(6) + 0.5) * np.pi / 3
    borders = [polygon(round_path(centre, 0.96 * size, corners)) for centre in centres]
    thirds = (places[:, 0] - places[:, 1]) % 3  # no two neighbours are alike
    if mesh is None:
        content, camera = [_island(width, height)], None
        colors = [("#ffffff", "#e6e9f2", "#cfd5e6")[third] for third in thirds]
    else:
        content = [posed(mesh), rect(0, 0, width, height, z=1)]
        camera = close_view(content[:1], width, height, fill=0.75)
        colors = [color for third in thirds for color in (PALETTE[third], "#2d3756")]
    contents = [content] * len(borders)
    return recipes.tiles(
        borders, contents, color=colors, camera=camera, width=width, height=height, samples=samples
    )


def _blend(colors: tuple[str, ...], places: Floats) -> Floats:
    """The colours at these places, from 0 to 1, along a gradient."""
    stops, channels = np.linspace(0, 1, len(colors)), np.array([parse_color(c) for c in colors]).T
    return np.stack([np.interp(places, stops, channel) for channel in channels], axis=-1)


def fill_path(mesh: Mesh | None, width: int, height: int, samples: int, *, rule: str) -> Scene:
    """A looping curve, or the outlines of the mesh's front faces."""
    middle = _middle(width, height)
    if mesh is None:
        angles = np.linspace(0, 2 * np.pi, 1400, endpoint=False)
        side = min(width, height)
        path = round_path(round_path(middle, 0.28 * side, 3 * angles), 0.17 * side, -11 * angles)
    else:
        model = model_list("mesh", posed(mesh))[0]
        seen = projected(points_3d(model), close_view([model], width, height))[model.indices]
        is_front = area_normals(np.insert(seen, 2, 0, axis=2))[:, 2] > 0
        path = middle + middle * (1, -1) * (seen[is_front] if is_front.any() else seen)
    sunset = Texture(
        _blend(_SUNSET, np.add.outer(np.linspace(0, 0.7, 16), np.linspace(0, 0.3, 16)))
    )
    scene = recipes.fill_path(
        path, rule=rule, texture=sunset, width=width, height=height, samples=samples
    )
    # A demo shows the stencil that it ends with, so this cover leaves the counts in place.
    *before, cover = scene.steps
    assert isinstance(cover, Draw)
    keep = cover.state.replace(stencil=cover.state.stencil.replace(pass_op="keep"))
    return scene.with_steps([*before, cover.replace(state=keep)])
