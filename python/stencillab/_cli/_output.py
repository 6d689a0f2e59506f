"""Printing for the commands that report on a scene."""

from __future__ import annotations

import contextlib
import json
import sys
import warnings
from collections.abc import Iterator


def print_text(text: str) -> None:
    """A label that the terminal cannot encode is escaped, so that it cannot fail the command."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2))


@contextlib.contextmanager
def plain_warnings(command: str) -> Iterator[None]:
    """Prints warnings without the line of our own code that Python would show."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    for warning in caught:
        print(f"stencillab {command}: warning: {warning.message}", file=sys.stderr)
