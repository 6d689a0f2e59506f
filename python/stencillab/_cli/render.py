"""`python -m stencillab render`: a scene file to a PNG."""

from __future__ import annotations

import argparse
from pathlib import Path

from stencillab._cli._input import add_scene_arguments, chosen_scene
from stencillab._cli._output import plain_warnings, print_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scene_arguments(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="PNG", help="default: FILE with the suffix .png"
    )
    parser.add_argument(
        "--plane", choices=("color", "stencil", "depth"), default="color", help="default: color"
    )


def run(options: argparse.Namespace) -> int:
    scene = chosen_scene(options)
    output = options.output or options.file.with_suffix(".png")
    if output.exists() and output.samefile(options.file):
        raise ValueError("the picture would overwrite the scene file; name another with -o")
    with plain_warnings("render"):
        scene.render().save_png(output, options.plane)
    print_text(f"Wrote {output}")
    return 0
