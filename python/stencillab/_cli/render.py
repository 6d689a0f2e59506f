"""`python -m stencillab render`: a scene file to a PNG."""

from __future__ import annotations

import argparse
from pathlib import Path

from stencillab._cli._output import print_text
from stencillab._scene_file import load_scene


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a file that Scene.save wrote")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="PNG", help="default: FILE with the suffix .png"
    )
    parser.add_argument(
        "--plane", choices=("color", "stencil", "depth"), default="color", help="default: color"
    )


def run(options: argparse.Namespace) -> int:
    scene = load_scene(options.file)
    output = options.output or options.file.with_suffix(".png")
    if output.exists() and output.samefile(options.file):
        raise ValueError("the picture would overwrite the scene file; name another with -o")
    scene.render().save_png(output, options.plane)
    print_text(f"Wrote {output}")
    return 0
