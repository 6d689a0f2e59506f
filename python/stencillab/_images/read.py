"""Image files, through Pillow."""

from __future__ import annotations

import os

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._extras import require


def read_image(path: str | os.PathLike[str]) -> NDArray[np.uint8]:
    """The picture the right way up, as (H, W, 4), or (H, W) if it is deep grey."""
    pillow, operations = (
        require(f"PIL.{name}", extra="images", purpose="Reading an image file")
        for name in ("Image", "ImageOps")
    )
    with open(path, "rb") as file:
        try:
            image = pillow.open(file)
            check.side("its width", image.width)
            check.side("its height", image.height)
            image = operations.exif_transpose(image)
            if image.mode.startswith("I;16"):  # convert() would clip these, not scale them
                return np.asarray(np.rint(np.asarray(image) / 257), np.uint8)
            return np.asarray(image.convert("RGBA"))
        except (OSError, ValueError, SyntaxError, pillow.DecompressionBombError) as error:
            cause = "it is no PNG, JPEG or other known format"
            if not isinstance(error, pillow.UnidentifiedImageError):
                cause = str(error)
            raise ValueError(f"cannot read {os.fspath(path)!r} as an image: {cause}") from error
