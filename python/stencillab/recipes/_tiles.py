"""Map tiles: each border writes a reference of its own, which cuts off what spills over it."""

from __future__ import annotations

from collections.abc import Iterable

from numpy.typing import ArrayLike

from stencillab import Phong, Scene, State, Stencil
from stencillab._pipeline.color import Color
from stencillab.recipes._support.inputs import (
    BACKGROUND,
    SIDE,
    STUDIO,
    Colors,
    Meshes,
    color_list,
    mesh_list,
)
from stencillab.recipes._support.stage import SOLID, Stage

REFERENCES = 255  # 0 means "no tile"


def tiles(
    borders: Meshes,
    meshes: Iterable[Meshes],
    *,
    color: Colors = None,
    width: int = SIDE,
    height: int = SIDE,
    samples: int = 1,
    camera: ArrayLike | None = None,
    lighting: Phong = STUDIO,
    background: Color = BACKGROUND,
) -> Scene:
    """Draws `meshes[i]`, which is one mesh or several, only inside `borders[i]`.

    There may be any number of tiles. A list of colours has one for each mesh, tile after tile.
    """
    shapes = mesh_list("borders", borders)
    contents = [
        mesh_list("each tile's meshes", each, may_be_empty=True)
        for each in (meshes if isinstance(meshes, Iterable) else [meshes])
    ]
    if len(contents) != len(shapes):
        raise ValueError(
            f"there are {len(shapes)} borders but meshes for {len(contents)} tiles; "
            "give each border one mesh or one list of meshes"
        )
    everything = [mesh for content in contents for mesh in content]
    colors = iter(color_list(color, everything))
    stage = Stage(shapes + everything, width, height, samples, camera, background, lighting)

    for index, (border, content) in enumerate(zip(shapes, contents, strict=True)):
        name, ref = f"tile {index + 1}", index % REFERENCES + 1
        if index and ref == 1:
            # The references start again, and an old tile must not answer to a new one's.
            stage.scene.clear(stencil=0, label=f"clear before {name}")
        mark = State(stencil=Stencil(pass_op="replace", ref=ref), color_mask="")
        inside = SOLID.replace(stencil=Stencil(compare="equal", ref=ref))
        stage.draw(f"{name} border", border, mark)
        stage.draw_lit(f"{name} content", content, inside, [next(colors) for _ in content])
    return stage.scene
