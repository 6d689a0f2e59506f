"""The demos that are staged in three dimensions."""

from __future__ import annotations

from typing import Any

import numpy as np

from stencillab import Mesh, Scene, box, recipes, rotate, scale, torus, translate
from stencillab.recipes._demos.shapes import at_unit_size, ball, hull, knot
from stencillab.recipes._support.camera import close_view
from stencillab.recipes._support.convex import is_convex
from stencillab.recipes._support.geometry import bounds, placed
from stencillab.recipes._support.inputs import PALETTE, STUDIO
from stencillab.recipes._support.scenery import disc, painted, plinth, ring

_X, _Y = (1, 0, 0), (0, 1, 0)


def _hero(mesh: Mesh | None) -> Mesh:
    """The mesh that a demo is about, at unit size and standing on y = 0."""
    model = at_unit_size(placed(knot(), rotate(20, _Y)) if mesh is None else mesh)
    return placed(model, translate(0, -bounds([model]).bottom, 0))


def _view(meshes: list[Mesh], width: int, height: int, **angles: float) -> dict[str, Any]:
    return {"camera": close_view(meshes, width, height, **angles), "width": width, "height": height}


def outline(mesh: Mesh | None, width: int, height: int) -> Scene:
    model, thickness = _hero(mesh), max(min(width, height) / 70, 1)
    return recipes.outline(model, thickness=thickness, width=width, height=height)


def lens_of_truth(mesh: Mesh | None, width: int, height: int) -> Scene:
    """Pillars that anyone can see, round a treasure and a ring of pearls that need the lens."""
    model = _hero(mesh)
    pillars = [
        placed(box(0.3, 1.5, 0.3), translate(x, 0.75, z)) for x in (-1.5, 1.5) for z in (-1.5, 1.5)
    ]
    visible = [plinth([model], 1.8), *(painted(pillar, "#b9c2dd") for pillar in pillars)]
    angles = np.arange(12) * np.pi / 6
    pearls = [ball(0.2, 1.35 * np.sin(angle), 0.2, 1.35 * np.cos(angle)) for angle in angles]
    hidden = [model, *(painted(pearl, PALETTE[1]) for pearl in pearls)]
    colors = ["white"] * len(visible) + [PALETTE[2]] + ["white"] * len(pearls)
    view = _view([*visible, model], width, height, azimuth=14, elevation=22, fill=1.05)
    return recipes.lens_of_truth(visible, hidden, color=colors, **view)


def volume_intersections(mesh: Mesh | None, width: int, height: int) -> Scene:
    """The mesh as it is, or a ring that runs into a block and into a ball with a hole in it."""
    if mesh is not None:
        return recipes.volume_intersections(mesh, **_view([mesh], width, height))
    whole = ball(0.62)
    is_kept = whole.positions[whole.indices, 1].mean(axis=1) < 0.54
    holed = placed(whole.replace(indices=whole.indices[is_kept]), rotate(35, (1, 0, -1)))
    solids = [
        torus(1.1, 0.22, rings=128),
        placed(holed, translate(1.1, 0.22, -0.1)),
        placed(box(0.85, 0.85, 0.85), translate(-0.95, 0.05, 0.5) @ rotate(-10, _Y)),
    ]
    return recipes.volume_intersections(solids, **_view(solids, width, height, elevation=35))


def portal(mesh: Mesh | None, width: int, height: int) -> Scene:
    return recipes.portal(_hero(mesh), width=width, height=height)


def mirror(mesh: Mesh | None, width: int, height: int) -> Scene:
    model = _hero(mesh)
    place = translate(-0.1, 1.3, -1.25) @ scale(1.25)
    glass = placed(disc(), place)
    props = [
        plinth([model], 1.5),
        placed(ring(0.045), place),
        painted(ball(0.3, 1.05, 0.3, -0.2), PALETTE[1]),
    ]
    view = _view([model, *props], width, height, azimuth=32, elevation=16)
    return recipes.mirror([model, *props], glass=glass, **view)


def shadow_volumes(mesh: Mesh | None, width: int, height: int, *, method: str) -> Scene:
    model = _hero(mesh)
    block = placed(box(0.45, 0.45, 0.45), translate(1.25, 0.225, 0.35) @ rotate(25, _Y))
    casters = [placed(model, translate(-0.5, 0, 0.1)), ball(0.3, -0.35, 0.3, 1.2), block]
    lamp = STUDIO.replace(position=(-4.5, 6.0, 1.5))
    ground = plinth([model], 1.75)
    view = _view([*casters, ground], width, height, elevation=32, fill=0.94)
    return recipes.shadow_volumes(casters, method=method, ground=ground, lighting=lamp, **view)


def cross_section(mesh: Mesh | None, width: int, height: int) -> Scene:
    """The mesh, or a knot inside a hollow ball."""
    if mesh is not None:
        return recipes.cross_section(mesh, width=width, height=height)
    outer, inner = ball(1.3), ball(1.14)
    cavity = inner.replace(indices=inner.indices[:, ::-1], normals=-np.asarray(inner.normals))
    colors = [PALETTE[1], PALETTE[1], PALETTE[0]]
    solids = [outer, cavity, knot()]
    return recipes.cross_section(solids, color=colors, **_view(solids, width, height, elevation=20))


def csg(mesh: Mesh | None, width: int, height: int, *, operation: str) -> Scene:
    """A block and a ball. A mesh takes the block's place, or its hull does if it is not convex."""
    solids = [box(1.5, 1.5, 1.5), ball(0.98)]
    if mesh is not None:
        model = at_unit_size(mesh)
        model = model if is_convex(model) else hull(model)
        nearest = model.positions[np.argmax(model.positions @ (0.45, 0.4, 0.8))]
        solids = [model, ball(0.7, *(0.8 * nearest))]
    view = _view(solids[:1], width, height, fill=0.88 if operation == "difference" or mesh else 1.1)
    return recipes.csg(solids, operation=operation, **view)


def overdraw(mesh: Mesh | None, width: int, height: int) -> Scene:
    if mesh is not None:
        return recipes.overdraw(mesh, **_view([mesh], width, height))
    rings = [placed(torus(1, 0.26), rotate(turn) @ rotate(28, _X)) for turn in (0, 60, 120)]
    solids = [*rings, ball(0.55)]
    return recipes.overdraw(solids, **_view(solids, width, height, azimuth=0, elevation=0))
