"""`python -m stencillab capture`: one frame of a program or a web page, to a file."""

from __future__ import annotations

import argparse
import re
from pathlib import Path

from stencillab._atomic import atomic_write
from stencillab._capture import load_capture
from stencillab._capture.make import DEFAULT_TIMEOUT, make_capture
from stencillab._capture.native.launch import EXPORTER
from stencillab._capture.web.script import hook_script
from stencillab._cli._output import print_text


def _range(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"\s*(\d+)\s*-\s*(\d+)\s*", text)):
        raise argparse.ArgumentTypeError(f"write a range such as 100-250, not {text!r}")
    return int(found[1]), int(found[2])


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTIONS] (-- COMMAND... | PAGE | URL | FILE.rdc)"
    parser.add_argument("source", nargs="?", help="a web page, its URL, or a RenderDoc file")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("frame.capture"),
        metavar="FILE",
        help="default: %(default)s",
    )
    parser.add_argument(
        "--frame", type=int, metavar="N", help="default: one after the first few seconds"
    )
    parser.add_argument(
        "--events",
        type=_range,
        metavar="FIRST-LAST",
        help="export only these of RenderDoc's events",
    )
    parser.add_argument(
        "--timeout",
        type=float,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="how long to wait for the frame; default: %(default)s",
    )
    parser.add_argument(
        "--zink", action="store_true", help="run old, fixed-function OpenGL on Vulkan"
    )
    parser.add_argument(
        "--exporter", action="store_true", help="print where the script for qrenderdoc is"
    )
    parser.add_argument(
        "--write-script",
        type=Path,
        metavar="FILE.js",
        help="write a script to add to a page, for any browser",
    )


def run(options: argparse.Namespace) -> int:
    if options.exporter:
        print_text(str(EXPORTER))
        return 0
    if options.write_script:
        with atomic_write(options.write_script) as file:
            file.write(hook_script().encode())
        print_text(f"Wrote {options.write_script}. Load it before the page's other scripts.")
        return 0
    if bool(options.source) == bool(options.program):
        raise ValueError("name one page or .rdc file, or else put a program's command after --")
    settings = {name: getattr(options, name) for name in ("frame", "events", "timeout", "zink")}
    make_capture(options.source or options.program, options.output, **settings)
    print_text(f"Wrote {options.output}")
    if options.output.suffix.lower() != ".rdc":
        print_text(repr(load_capture(options.output)))
    return 0
