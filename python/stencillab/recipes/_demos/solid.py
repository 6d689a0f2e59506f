"""The demos that are staged in three dimensions."""

from __future__ import annotations

from typing import Any

import numpy as np

from stencillab import Mesh, Scene, box, quad, recipes, rotate, scale, torus, translate
from stencillab._geometry.join import join_meshes
from stencillab.recipes._demos.shapes import ball, hull, knot, posed
from stencillab.recipes._support.camera import close_view
from stencillab.recipes._support.convex import is_convex
from stencillab.recipes._support.geometry import bounds
from stencillab.recipes._support.inputs import PALETTE, STUDIO
from stencillab.recipes._support.scenery import meadow, painted, plinth

_X, _Y = (1, 0, 0), (0, 1, 0)


def _hero(mesh: Mesh | None) -> Mesh:
    """The mesh that a demo is about, at unit size and standing on y = 0."""
    model = posed(mesh)
    return model.transformed(translate(0, -bounds([model]).bottom, 0))


def _view(
    meshes: list[Mesh], width: int, height: int, samples: int, **angles: float
) -> dict[str, Any]:
    camera = close_view(meshes, width, height, **angles)
    return {"camera": camera, "width": width, "height": height, "samples": samples}


def outline(mesh: Mesh | None, width: int, height: int, samples: int) -> Scene:
    model, thickness = _hero(mesh), max(min(width, height) / 70, 1)
    return recipes.outline(
        model,
        thickness=thickness,
        **_view([model], width, height, samples, azimuth=20, elevation=15, fill=0.8),
    )


def lens_of_truth(mesh: Mesh | None, width: int, height: int, samples: int) -> Scene:
    """A court that anyone can see, with a treasure and a ring of pearls that need the lens."""
    model = _hero(mesh)
    visible = [plinth([model], 2.5)]
    for x, z in ((-2.15, -2.15), (2.15, -2.15), (-2.15, 0.6), (2.15, 0.6)):
        parts = [(0.5, 0.14, 0.07), (0.3, 1.7, 0.85), (0.5, 0.14, 1.7)]
        blocks = [box(side, tall, side).transformed(translate(x, y, z)) for side, tall, y in parts]
        visible.append(join_meshes([painted(block, "#dfe3f2") for block in blocks]))
    angles = (np.arange(14) + 0.5) * np.pi / 7
    pearls = [ball(0.19, 1.38 * np.sin(angle), 0.19, 1.38 * np.cos(angle)) for angle in angles]
    hidden = [model, join_meshes([painted(pearl, PALETTE[1]) for pearl in pearls])]
    colors = ["white"] * len(visible) + [PALETTE[2], "white"]
    view = _view(
        [ball(2.1, 0, 0.55, 0)], width, height, samples, azimuth=10, elevation=24, fill=1.02
    )
    return recipes.lens_of_truth(visible, hidden, color=colors, **view)


def volume_intersections(mesh: Mesh | None, width: int, height: int, samples: int) -> Scene:
    """The mesh as it is, or a ring that runs into a block and into a ball with a hole in it."""
    if mesh is not None:
        return recipes.volume_intersections(mesh, **_view([mesh], width, height, samples))
    whole = ball(0.62)
    is_kept = whole.positions[whole.indices, 1].mean(axis=1) < 0.55
    holed = whole.replace(indices=whole.indices[is_kept]).transformed(rotate(22, (1, 0, 0)))
    solids = [
        torus(1.1, 0.22, rings=128),
        holed.transformed(translate(1.0, 0.42, -0.35)),
        box(0.85, 0.85, 0.85).transformed(translate(-0.6, 0.05, 0.95) @ rotate(-10, _Y)),
    ]
    return recipes.volume_intersections(
        solids, **_view(solids, width, height, samples, elevation=35)
    )


def portal(mesh: Mesh | None, width: int, height: int, samples: int) -> Scene:
    """A meadow with trees, of which the frame shows only a part."""
    model = _hero(mesh)
    ground = [meadow([model])]
    for x, z in ((-2.25, -1.6), (0.55, -2.6)):
        trunk = box(0.12, 0.8, 0.12).transformed(translate(x, 0.4, z))
        ground += [painted(trunk, "#a9744f"), painted(ball(0.48, x, 1.15, z), "#3fae78")]
    return recipes.portal(model, ground=ground, width=width, height=height, samples=samples)


def mirror(mesh: Mesh | None, width: int, height: int, samples: int) -> Scene:
    """A framed mirror that stands on the floor, behind the mesh and a ball."""
    model = _hero(mesh)
    wall = translate(0, 1.1, -1.05)
    bars = [(3.7, 0.1, 0, 1.1), (0.1, 2.2, -1.8, 0), (0.1, 2.2, 1.8, 0)]
    frame = [box(wide, tall, 0.1).transformed(wall @ translate(x, y)) for wide, tall, x, y in bars]
    things = [
        model.transformed(translate(-0.75, 0, 0.1)),
        ball(0.28, 0.85, 0.28, 0.1),
        plinth([model], 1.9).transformed(translate(0, 0, 0.15) @ scale(1, 1, 0.66)),
        join_meshes([painted(bar, "#f2bd5a") for bar in frame]),
    ]
    view = _view(things, width, height, samples, azimuth=33, elevation=18, fill=0.92)
    return recipes.mirror(things, glass=quad(3.6, 2.22).transformed(wall), **view)


def shadow_volumes(
    mesh: Mesh | None, width: int, height: int, samples: int, *, method: str
) -> Scene:
    """The mesh, or a knot that leans back to let the lamp through it, with a ball and a block."""
    lamp = STUDIO.replace(position=(-4.8, 6.6, 4.4))
    if mesh is None:
        model = _hero(knot().transformed(rotate(-22, _Y) @ rotate(-32, _X)))
        block = box(0.42, 0.42, 0.42).transformed(translate(0.8, 0.21, 1.1) @ rotate(25, _Y))
        casters = [model.transformed(translate(-0.7, 0, 0.4)), ball(0.22, -0.25, 0.22, 1.4), block]
        ground = plinth([model], 1.75)
    else:
        casters = [_hero(mesh)]
        ground = plinth(casters, 1.3)
    view = _view([*casters, ground], width, height, samples, azimuth=16, elevation=32, fill=0.9)
    return recipes.shadow_volumes(casters, method=method, ground=ground, lighting=lamp, **view)


def cross_section(mesh: Mesh | None, width: int, height: int, samples: int) -> Scene:
    """The mesh, or a knot inside a hollow ball."""
    if mesh is not None:
        model = posed(mesh)
        return recipes.cross_section(model, **_view([model], width, height, samples, elevation=15))
    outer, inner = ball(1.3), ball(1.14)
    cavity = inner.replace(indices=inner.indices[:, ::-1], normals=-np.asarray(inner.normals))
    colors = [PALETTE[1], PALETTE[1], PALETTE[0]]
    solids = [outer, cavity, knot().transformed(rotate(40) @ scale(1.08))]
    return recipes.cross_section(
        solids, color=colors, **_view(solids, width, height, samples, elevation=20)
    )


def csg(mesh: Mesh | None, width: int, height: int, samples: int, *, operation: str) -> Scene:
    """A block and a ball. A mesh takes the block's place, or its hull does if it is not convex."""
    solids = [box(1.5, 1.5, 1.5), ball(0.98)]
    if mesh is not None:
        model = posed(mesh)
        model = model if is_convex(model) else hull(model)
        nearest = model.positions[np.argmax(model.positions @ (0.45, 0.4, 0.8))]
        average = np.linalg.norm(model.positions, axis=1).mean()
        is_bite = operation == "difference"
        solids = [model, ball(0.55, *nearest) if is_bite else ball(0.85 * average)]
    view = _view(
        solids[:1], width, height, samples, fill=0.88 if operation == "difference" or mesh else 0.94
    )
    return recipes.csg(solids, operation=operation, **view)


def overdraw(mesh: Mesh | None, width: int, height: int, samples: int) -> Scene:
    if mesh is not None:
        model = posed(mesh)
        return recipes.overdraw(model, **_view([model], width, height, samples))
    rings = [
        torus(1, 0.2, rings=96).transformed(rotate(turn) @ rotate(32, _X))
        for turn in range(0, 180, 36)
    ]
    solids = [*rings, ball(0.8), ball(0.5)]
    return recipes.overdraw(
        solids, cull="back", **_view(solids, width, height, samples, azimuth=0, elevation=0)
    )
