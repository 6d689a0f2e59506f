"""Writing an encoded picture to the place that a user named."""

from __future__ import annotations

import os
import warnings

from stencillab._atomic import write_file

_KNOWN_SUFFIXES = (
    *("avif", "bmp", "exr", "gif", "heic", "ico", "jpeg", "jpg", "png", "ppm", "tga", "tif"),
    *("tiff", "webp", "eps", "pdf", "ps", "svg", "svgz", "htm", "html", "npy"),
    *("avi", "mov", "mp4", "webm"),
)


def save_image(path: str | os.PathLike[str], encoded: bytes, kind: str) -> None:
    """`kind` is the suffix of the format, such as "png". Warnings name the caller's caller."""
    name = os.fsdecode(path)
    suffix = os.path.splitext(name)[1][1:].lower()
    if suffix != kind and suffix in _KNOWN_SUFFIXES:
        warnings.warn(
            f"{name!r} is written as {kind.upper()}, not as {suffix.upper()}, whatever its name; "
            f"end the name in .{kind}",
            stacklevel=3,
        )
    write_file(name, encoded)
