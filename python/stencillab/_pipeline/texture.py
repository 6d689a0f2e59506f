"""Textures."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check
from stencillab import _core
from stencillab._images.read import read_image
from stencillab._pipeline.color import byte_colors


class Texture:
    """An image that a draw's colour is multiplied by. UV (0, 0) is its top left corner.

    `image` is a file's path, or an array (H, W), (H, W, 3) or (H, W, 4): uint8 from 0 to 255, or
    any other type from 0 to 1. `filter` is "bilinear" or "nearest"; `wrap` is "clamp" or "repeat".
    """

    def __init__(
        self,
        image: ArrayLike | str | os.PathLike[str],
        *,
        filter: str = "bilinear",
        wrap: str = "clamp",
    ) -> None:
        self._filter = check.choice("filter", filter, ("bilinear", "nearest"))
        self._wrap = check.choice("wrap", wrap, ("clamp", "repeat"))
        if isinstance(image, str | os.PathLike):
            image = read_image(image)
        texels = check.numeric_array("image", image)
        if texels.ndim not in (2, 3):
            raise ValueError(f"image must be (H, W), (H, W, 3) or (H, W, 4), not {texels.shape}")
        check.side("the image's height", texels.shape[0])
        check.side("the image's width", texels.shape[1])
        if texels.shape[2:] in ((), (1,)):
            texels = np.broadcast_to(np.atleast_3d(texels), (*texels.shape[:2], 3))
        self._image = byte_colors("image", texels)
        self._native = _core.Texture(
            self._image.view(np.uint32)[..., 0], filter == "bilinear", wrap == "repeat"
        )

    @property
    def image(self) -> NDArray[np.uint8]:
        """The texels, (H, W, 4) and read-only."""
        return self._image

    @property
    def filter(self) -> str:
        return self._filter

    @property
    def wrap(self) -> str:
        return self._wrap

    def __repr__(self) -> str:
        height, width = self._image.shape[:2]
        return f"<Texture {width}x{height}, {self._filter}, {self._wrap}>"

    def __reduce__(self) -> tuple[Callable[..., Texture], tuple[object, ...]]:
        return functools.partial(Texture, filter=self._filter, wrap=self._wrap), (self._image,)
