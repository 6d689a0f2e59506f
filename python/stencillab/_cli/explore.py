"""`python -m stencillab explore`: the explorer, without a notebook."""

from __future__ import annotations

import argparse
import contextlib
import re
import sys
import threading
import webbrowser

from stencillab import _arguments as check
from stencillab._cli._input import add_scene_arguments, chosen_scene
from stencillab._cli._output import print_text
from stencillab._explorer.served import Server


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scene_arguments(parser)
    parser.add_argument("--step", default="-1", help="a position or a label; default: the last")
    parser.add_argument("--port", type=int, default=0, help="default: any that is free")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(options: argparse.Namespace) -> int:
    port = check.integer("--port", options.port, 0, 65535)
    step = int(options.step) if re.fullmatch(r"-?[0-9]+", options.step) else options.step
    scene = chosen_scene(options)
    try:
        server = Server(scene, step, options.file.name, port)
    except OSError as error:
        raise OSError(f"port {port} cannot be used ({error.strerror}); leave out --port") from None
    with server, contextlib.suppress(KeyboardInterrupt):
        print_text(f"The explorer is at {server.address}\nCtrl-C stops it.")
        sys.stdout.flush()
        if not options.no_browser:  # some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
        server.serve_forever()
    return 0
