"""Printing for the commands that report on a scene."""

from __future__ import annotations

import json
import sys


def print_text(text: str) -> None:
    """A label that the terminal cannot encode is escaped, so that it cannot fail the command."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2))
