"""The `stencillab` command. Each command is a module here with `add_arguments` and `run`."""

from __future__ import annotations

import argparse
import importlib
import sys
from collections.abc import Sequence

from stencillab import __version__

COMMANDS = {
    "demo": "draw a mesh through a stencil mask, beside its stencil buffer",
    "capture": "capture one frame of a program or a web page",
    "render": "render a saved scene to a PNG",
    "check": "look for stencil mistakes in source code, a captured frame or a saved scene",
    "fix": "say what should have happened, and get the edits that make it so",
    "explain": "list what happened at one pixel of a saved scene",
    "explore": "open a scene, a captured frame or source code in the explorer, in your browser",
    "html": "write the explorer's view of a scene as one web page that needs no Python",
    "translate": "translate stencil state from one API or engine to another",
}
BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    is_module = sys.argv[0].endswith("__main__.py")
    parser = argparse.ArgumentParser(
        prog="python -m stencillab" if is_module else "stencillab",
        description="Experiment with the graphics stencil buffer.",
    )
    parser.add_argument("--version", action="version", version=f"stencillab {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:  # only the chosen command pays for its imports
            module = importlib.import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    # What follows `capture --` is another program's command line, and none of ours.
    end = words.index("--") if words[:1] == ["capture"] and "--" in words else len(words)
    options = parser.parse_args(words[:end], argparse.Namespace(program=words[end + 1 :]))
    try:
        return int(options.run(options))
    except (ValueError, OSError, ImportError, MemoryError) as error:
        print(f"stencillab {options.command}: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
