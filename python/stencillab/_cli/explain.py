"""`python -m stencillab explain`: one pixel's history in a scene file."""

from __future__ import annotations

import argparse
import dataclasses
import math

from stencillab._cli._input import add_scene_arguments, chosen_scene
from stencillab._cli._output import print_json, print_text
from stencillab._record import Record

_DERIVED = ("masked_ref", "masked_stored", "op", "kept_bits")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scene_arguments(parser)
    parser.add_argument("x", type=int, metavar="X", help="the column, from 0 at the left")
    parser.add_argument("y", type=int, metavar="Y", help="the row, from 0 at the top")
    parser.add_argument("--sample", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument("--json", action="store_true", help="print JSON in place of text")


def run(options: argparse.Namespace) -> int:
    history = chosen_scene(options).explain(options.x, options.y, options.sample)
    if options.json:
        print_json(_plain(history))
    else:
        print_text(str(history))
    return 0


def _plain(value: object) -> object:
    if isinstance(value, Record):
        return value._fields()
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value)]
        names += [name for name in _DERIVED if hasattr(value, name)]
        return {name: _plain(getattr(value, name)) for name in names}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value  # not in JSON
