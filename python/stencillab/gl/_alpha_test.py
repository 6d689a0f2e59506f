"""The alpha test as the core's discards. It compares alphas after rounding them to 8 bits."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._render.shader import Fragments, Shader, run_shader
from stencillab._render.steps import Draw
from stencillab.gl import _constants as c


def _level(alpha: Any) -> Any:
    return np.rint(np.float32(255) * alpha)


@functools.cache
def _least_alpha(level: int) -> np.float32:
    """The least that rounds to this level."""
    alpha = np.float32((level - 0.5) / 255 - 1e-7)
    while _level(alpha) < level:
        alpha = np.nextafter(alpha, np.float32(2))
    return alpha


@dataclass(frozen=True)
class _DiscardLevel:
    """GL_NOTEQUAL keeps two ranges of alpha, and a `State` only one."""

    level: int
    shader: Shader | None

    def __call__(self, batch: Fragments) -> tuple[NDArray[np.float32], NDArray[np.bool_]]:
        colors, discarded = run_shader(self.shader or (lambda each: each.color), batch)
        return colors, discarded | (_level(colors[:, 3]) == self.level)


def with_alpha_test(draw: Draw, func: int, ref: float) -> Draw:
    level = int(_level(np.float32(ref)))
    if func == c.GL_NOTEQUAL and 0 < level < 255:
        return draw.replace(shader=_DiscardLevel(level, draw.shader))
    lowest, highest = {
        c.GL_NEVER: (1, 0),
        c.GL_LESS: (0, level - 1),
        c.GL_EQUAL: (level, level),
        c.GL_LEQUAL: (0, level),
        c.GL_GREATER: (level + 1, 255),
        c.GL_NOTEQUAL: (0, 254) if level else (1, 255),
        c.GL_GEQUAL: (level, 255),
        c.GL_ALWAYS: (0, 255),
    }[func]
    below, above = draw.state.discard_below, draw.state.discard_above
    if lowest > highest:
        below, above = 1, 0
    if 0 < lowest <= highest:
        below = max(below or 0, float(_least_alpha(lowest)))
    if lowest <= highest < 255:
        most = float(np.nextafter(_least_alpha(highest + 1), np.float32(0)))
        above = most if above is None else min(above, most)
    return draw.replace(state=draw.state.replace(discard_below=below, discard_above=above))
