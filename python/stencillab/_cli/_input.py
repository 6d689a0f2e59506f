"""The scene that a command works on."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from stencillab._capture import is_capture, load_capture
from stencillab._render.scene import Scene
from stencillab._scene_file import load_scene
from stencillab._wording import counted

# Scene files, and what is taken for one.
_NOT_CODE = (b"PK", b"\x89PNG", b"\x80", b"GIF8", b"\x1f\x8b")


def add_scene_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a capture, a file that Scene.save wrote, or source code",
    )
    parser.add_argument(
        "--scene", type=int, metavar="N", help="which of a capture's scenes; default: 0"
    )


def chosen_scene(options: argparse.Namespace) -> Scene:
    file, index = options.file, int(options.scene or 0)
    if is_capture(file):
        scenes = list(load_capture(file).scenes)
    elif is_source(file):
        from stencillab._cli._source import scene_of_source  # the parser is slow to import

        scenes = [scene_of_source(str(file), None)[0]]
    else:
        scenes = [load_scene(file)]
    if not 0 <= index < len(scenes):
        raise ValueError(
            f"there is no scene {index}: {str(file)!r} has "
            f"{counted(len(scenes), 'scene')}, counted from 0"
        )
    if len(scenes) > 1 and options.scene is None:
        print(f"This is scene 0 of {len(scenes)}; --scene N chooses another.", file=sys.stderr)
    return scenes[index]


def is_source(path: str | Path) -> bool:
    if str(path) == "-":
        return True
    if Path(path).suffix.lower() == ".scene" or not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return not file.read(4).startswith(_NOT_CODE)
