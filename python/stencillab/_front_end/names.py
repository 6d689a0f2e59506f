"""Suggestions among names whose letter case matters."""

from __future__ import annotations

from collections.abc import Iterable

from stencillab._arguments import nearest


def nearest_name(word: str, names: Iterable[str]) -> str:
    """As `nearest`, which compares in lower case, but the suggestion keeps its capitals."""
    spellings = {name.lower(): name for name in names}
    hint = nearest(word, spellings)
    return next(
        (hint.replace(repr(k), repr(v)) for k, v in spellings.items() if repr(k) in hint), ""
    )
