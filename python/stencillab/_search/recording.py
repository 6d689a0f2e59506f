"""Rasterizes steps once, into the core's record of what reaches each pixel."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from stencillab import _core
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.fragments import FRAGMENT, Records, list_fragments
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.steps import Clear, Step

_BATCH = 1 << 15


def record(start: Framebuffer, steps: Iterable[Step]) -> _core.Recording:
    recording = _core.Recording(start._native)
    for step in steps:
        state = state_of(step)
        if not start.has_stencil:
            state = state.replace(stencil=Stencil(), stencil_back=None)
        recording.begin_step(state._native, isinstance(step, Clear))
        batches: Iterator[Records]
        if isinstance(step, Clear):
            batches = (
                each
                for n in range(start.samples)
                for each in _clear_fragments(step, start.width, start.height, n)
            )
        else:
            batches = list_fragments(step, start)
        for fragments in batches:
            recording.add(fragments.view(np.uint8))
    return recording


def state_of(step: Step) -> State:
    """A draw's state, or that of a draw which would do what a clear does."""
    if not isinstance(step, Clear):
        return step.state
    writes = Stencil(pass_op="replace", write_mask=step.stencil_write_mask)
    return State(
        stencil=Stencil() if step.stencil is None else writes,
        depth_write=step.depth is not None,
        color_mask="" if step.color is None else step.color_mask,
    )


def _clear_fragments(clear: Clear, width: int, height: int, sample: int) -> Iterator[Records]:
    """One fragment for each pixel, with its stencil value in `primitive`."""
    x, y, wide, high = clear.scissor or (0, 0, width, height)
    columns = np.arange(max(x, 0), min(x + wide, width))
    bottom, stride = min(y + high, height), max(1, _BATCH // width)
    for top in range(max(y, 0), bottom if len(columns) else 0, stride):
        rows = np.arange(top, min(top + stride, bottom))
        box = np.s_[top : rows[-1] + 1, columns[0] : columns[-1] + 1]
        fragments = np.zeros((len(rows), len(columns)), FRAGMENT)
        fragments["x"], fragments["y"] = columns, rows[:, None]
        fragments["sample"] = sample
        for name, plane in (("color", "color"), ("depth", "depth"), ("primitive", "stencil")):
            if (values := clear._values_at(plane, sample, *box)) is not None:
                is_bytes = name == "color" and isinstance(values, np.ndarray)
                fragments[name] = values / 255 if is_bytes else values
        yield fragments.reshape(-1)
