"""Fonts for users' text, through Pillow. Its own font has little more than ASCII."""

from __future__ import annotations

import contextlib
import functools
import importlib.util
import os
from collections.abc import Iterator
from typing import Any

from stencillab._extras import require

# Pillow looks for these in the system's font folders: of Linux, Windows and macOS in turn.
_SYSTEM_FONTS = (
    *("DejaVuSans.ttf", "NotoSans-Regular.ttf", "NotoSansCJK-Regular.ttc", "wqy-microhei.ttc"),
    *("DroidSansFallbackFull.ttf", "FreeSerif.ttf", "unifont.otf"),
    *("segoeui.ttf", "msyh.ttc", "YuGothR.ttc", "malgun.ttf", "Nirmala.ttf", "LeelawUI.ttf"),
    *("Arial Unicode.ttf", "Hiragino Sans GB.ttc", "AppleSDGothicNeo.ttc"),
)
_NO_CHARACTER = "\uffff"


def _font_module() -> Any:
    return require("PIL.ImageFont", extra="images", purpose="Writing text in a picture")


@functools.cache
def _font(file: str | None, size: int) -> Any:
    """None if the file is not there."""
    if file is None:
        return _font_module().load_default(size)
    with contextlib.suppress(OSError, ImportError):  # the second if Pillow lacks FreeType
        return _font_module().truetype(file, size)
    return None


def _fonts(size: int) -> Iterator[Any]:
    files: list[str | None] = [None, *_SYSTEM_FONTS]
    with contextlib.suppress(ImportError, ValueError):
        if (matplotlib := importlib.util.find_spec("matplotlib")) and matplotlib.origin:
            folder = os.path.dirname(matplotlib.origin)
            files.append(os.path.join(folder, "mpl-data", "fonts", "ttf", "DejaVuSans.ttf"))
    return filter(None, (_font(file, size) for file in files))


def _lacking(font: Any, text: str) -> set[str]:
    """The characters for which a font draws what it draws for no character."""
    box = bytes(font.getmask(_NO_CHARACTER))
    return {c for c in set(text) if not c.isascii() and bytes(font.getmask(c)) == box}


def legible(text: str, size: int) -> tuple[str, Any]:
    """The text and the font that suits it best. What even that lacks is written as its code."""
    tried = []
    for font in _fonts(size):
        if not (lacking := _lacking(font, text)):
            return text, font
        tried.append((lacking, font))
    lacking, font = min(tried, key=lambda pair: len(pair[0]))
    return "".join(ascii(c)[1:-1] if c in lacking else c for c in text), font
