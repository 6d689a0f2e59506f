"""`python -m stencillab html`: a scene as one web page."""

from __future__ import annotations

import argparse
from pathlib import Path

from stencillab._cli._input import add_scene_arguments, chosen_scene
from stencillab._cli._output import print_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scene_arguments(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="HTML", help="default: FILE with .html added"
    )


def run(options: argparse.Namespace) -> int:
    scene = chosen_scene(options)
    # The suffix is added, since a page of the same name may be the program that was captured.
    output = options.output or Path(f"{options.file}.html")
    if output.exists() and options.file.exists() and output.samefile(options.file):
        raise ValueError("the page would overwrite its own source; name another with -o")
    scene.save_html(output)
    print_text(f"Wrote {output}")
    return 0
