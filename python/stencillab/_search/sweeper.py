"""Rendering a scene under many states of one draw."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._explain.outcomes import tally
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab._render.steps import Draw, Step
from stencillab._search import fields
from stencillab._search.fields import FIELDS, STATE_FIELDS, STENCIL_FIELDS, Value
from stencillab._search.recording import record
from stencillab._search.sweep_result import Sweep
from stencillab._search.sweep_tables import SweepTables
from stencillab._search.variants import Variants

MAX_CONFIGURATIONS = 1 << 20
# A variant takes about as long as recording half a layer. Many layers take much memory.
_LAYERS_PER_VARIANT = 0.5
_LAYERS_ALWAYS_RECORDED, _MOST_LAYERS_RECORDED = 3, 32


def sweep(scene: Scene, step: int | str, *, face: str = "both", **values: object) -> Sweep:
    """Renders `scene` with every combination of the given values in one draw's state.

    `step` is the draw's position or label. Each keyword is a field of `Stencil`, or
    `depth_compare`, `depth_write` or `cull`, and takes a list of values, or `...` for all of them.
    The stencil fields change on "both" faces, or on the "front" or "back" alone.
    """
    index, draw = draw_at(check.instance("scene", scene, Scene), step)
    face = check.choice("face", face, ("both", "front", "back"))
    if not values:
        raise TypeError("name a field to sweep, as in compare=... or ref=[0, 1, 2]")
    axes: dict[str, tuple[Value, ...]] = {}
    for field, given in values.items():
        fields.check_field(field, FIELDS)
        axes[field] = FIELDS[field] if given is ... else fields.checked_values(field, given)
    count = math.prod(map(len, axes.values()))
    if count > MAX_CONFIGURATIONS:
        raise ValueError(
            f"these values make {count:,} configurations, and a sweep takes at most "
            f"{MAX_CONFIGURATIONS:,}; list fewer values"
        )
    steps = scene.steps
    start = scene.with_steps(steps[:index]).render()
    rows = _configurations(draw.state, axes, face, scene.has_stencil)
    tables = _tables(start, _widened(draw, axes), rows, scene.with_steps(steps[index + 1 :]))
    return Sweep(scene.with_steps(steps), index, face, axes, tables)


def _tables(start: Framebuffer, swept: Draw, rows: NDArray[np.uint8], rest: Scene) -> SweepTables:
    """Records the later steps or renders them for each variant, whichever costs less."""

    def recorded(*steps: Step) -> SweepTables:
        return SweepTables.from_core(record(start, steps).sweep(rows), start._shape)

    # A shader would run again for each variant.
    has_shader = any(isinstance(step, Draw) and step.shader is not None for step in rest.steps)
    if not has_shader and (layers := _mean_layers(rest)) > _LAYERS_ALWAYS_RECORDED:
        variants = Variants(recorded(swept))
        if layers > min(variants.count * _LAYERS_PER_VARIANT, _MOST_LAYERS_RECORDED):
            return variants.after(rest)
    return recorded(swept, *rest.steps)


def _mean_layers(scene: Scene) -> float:
    """How many fragments a recording would hold for each sample, taking clears to be whole."""
    draws = [step for step in scene.steps if isinstance(step, Draw)]
    fragments = int(tally(draws, scene._like(Framebuffer)).sum())
    return fragments / math.prod(scene._shape) + len(scene.steps) - len(draws)


def draw_at(scene: Scene, step: int | str) -> tuple[int, Draw]:
    index = scene._step_index(step)
    draw = scene.steps[index]
    if not isinstance(draw, Draw):
        raise ValueError(
            f"step {check.shown(step)} is a clear, which has no stencil state; name a draw"
        )
    return index, draw


def _widened(draw: Draw, axes: Mapping[str, object]) -> Draw:
    """The draw whose recording holds all that any of the configurations needs."""
    widest = {"cull": "none", "depth_compare": "less", "depth_write": True}
    changes = {field: value for field, value in widest.items() if field in axes}
    return draw.replace(state=draw.state.replace(**changes)) if changes else draw


def _configurations(
    state: State, axes: Mapping[str, tuple[Value, ...]], face: str, has_stencil: bool
) -> NDArray[np.uint8]:
    """One row of bytes for each: the front face, the back face, and then the state's fields."""
    front, back = state.faces if has_stencil else (Stencil(), Stencil())
    parts: list[tuple[Stencil | State, dict[str, tuple[Value, ...]]]]
    parts = [(front, STENCIL_FIELDS), (back, STENCIL_FIELDS), (state, STATE_FIELDS)]
    swept = [has_stencil and face != "back", has_stencil and face != "front", True]
    numbers = np.ix_(*([FIELDS[name].index(value) for value in axes[name]] for name in axes))
    grids = dict(zip(axes, numbers, strict=True))
    columns = [
        grids.get(field, number) if is_swept else number
        for (source, part), is_swept in zip(parts, swept, strict=True)
        for field, number in zip(part, fields.to_bytes(source, part), strict=True)
    ]
    rows = np.empty((*map(len, axes.values()), len(columns)), np.uint8)
    for place, column in enumerate(columns):
        rows[..., place] = column
    return rows
