"""Writes the pictures of docs/figures.md by running its examples. A test keeps them current."""

from __future__ import annotations

import contextlib
import re
import shutil
import tempfile
from pathlib import Path

PAGE = Path(__file__).resolve().with_name("figures.md")


def draw(folder: Path) -> list[Path]:
    """Runs the examples in a folder, and returns the SVG files that they saved."""
    blocks = re.findall(r"(?ms)^```python\n(.*?)^```", PAGE.read_text(encoding="utf-8"))
    with contextlib.chdir(folder):
        exec("\n".join(blocks), {})
    return sorted(folder.glob("*.svg"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for picture in draw(Path(scratch)):
            shutil.copy(picture, PAGE.parent / "images")
