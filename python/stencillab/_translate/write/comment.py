"""A user's text in a comment of generated code."""

from __future__ import annotations

import json

_JOINERS = "\u200c\u200d"  # which Persian, Indic scripts and emoji are spelt with


def comment_mark(api: str) -> str:
    return "#" if api == "wgpu-py" else "//"


def quoted(text: str) -> str:
    """A JSON string that is readable in any script, and is nothing but text in any language.

    What could end a line or reorder it is escaped, and the last quote keeps a backslash from
    joining the next line.
    """
    written = json.dumps(text, ensure_ascii=False)
    shown = "".join(c if c.isprintable() or c in _JOINERS else json.dumps(c)[1:-1] for c in written)
    # Even in a comment, HTML ends a script at a tag, and Python obeys "coding: ...".
    for phrase in "</", "<!", "coding:", "coding=":
        shown = shown.replace(phrase, f"{phrase[:-1]}\\u{ord(phrase[-1]):04x}")
    return shown
