"""`python -m stencillab demo`: a recipe's picture beside its stencil buffer."""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np

from stencillab import _arguments as check
from stencillab._atomic import write_file
from stencillab._cli._output import plain_warnings, print_text
from stencillab._geometry.load import load_mesh
from stencillab._images.palette import stencil_image
from stencillab._images.png import encode_png
from stencillab.display._pictures import color_picture, sheet
from stencillab.recipes._demos import DEMOS

_WIDTH, _HEIGHT = 640, 480
_MOST_VALUES_LISTED = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "mesh", nargs="?", metavar="MESH", help="an OBJ, STL, PLY, glTF or GLB file to draw"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default="demo.png",
        metavar="FILE.png",
        help="default: demo.png",
    )
    parser.add_argument(
        "--recipe", default="outline", metavar="NAME", help=f"{', '.join(DEMOS)}; default: outline"
    )
    parser.add_argument(
        "--samples", type=int, default=4, metavar="N", help="1, 2, 4 or 8 a pixel; default: 4"
    )


def run(options: argparse.Namespace) -> int:
    recipe = check.choice("--recipe", options.recipe.strip().lower().replace("_", "-"), DEMOS)
    output = options.output
    if output.suffix.lower() != ".png":
        raise ValueError(f"the picture is a PNG, so end its name in .png, not {output.name!r}")
    with plain_warnings("demo"):
        mesh = None if options.mesh is None else load_mesh(options.mesh)
    buffer = DEMOS[recipe](mesh, _WIDTH, _HEIGHT, options.samples).render()
    resolved = buffer.resolve()
    panels = [color_picture(resolved.color, _WIDTH), stencil_image(resolved.stencil)]
    write_file(output, encode_png(sheet(panels, columns=2)))

    values = np.unique(buffer.stencil).tolist()
    held = ", ".join(map(str, values))
    if len(values) > _MOST_VALUES_LISTED:
        held = f"{len(values)} values from {values[0]} to {values[-1]}"
    print_text(f"Wrote {output}: the {recipe} recipe, and beside it the stencil buffer ({held}).")
    return 0
