"""A scene as a filmstrip over its pass table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear
from stencillab._wording import counted
from stencillab.display._buffers import NO_STENCIL, size_text, stencil_legend
from stencillab.display._html import Markup, View, figure, heading, image, note, row
from stencillab.display._passes import pass_table
from stencillab.display._pictures import Picture, plane_picture, sheet, value_counts
from stencillab.display._words import step_name

MOST_FRAMES = 12
_MOST_ROWS = 24


def spread(count: int, most: int) -> list[int]:
    """At most `most` evenly spaced positions, the first and the last among them."""
    return [round(place) for place in np.linspace(0, count - 1, min(count, most)).tolist()]


def replay(scene: Scene, stops: Iterable[int]) -> Iterator[tuple[int, Framebuffer]]:
    """One framebuffer, as it stands after each of the steps in `stops`, which must ascend."""
    steps, done = scene.steps, 0
    buffer = scene.with_steps([]).render()
    for stop in stops:
        yield stop, scene.with_steps(steps[done : stop + 1]).render(into=buffer)
        done = stop + 1


def frame_side(frames: int) -> int:
    return 200 if frames <= 4 else 160 if frames == 5 else 136


def listed_steps(count: int) -> Iterator[int | str]:
    """The steps that get a row in a table, with a remark for each gap between them."""
    listed: Sequence[int] = range(count)
    if count > _MOST_ROWS:
        listed = sorted({*range(8), *spread(count, MOST_FRAMES), *range(count - 4, count)})
    for previous, index in zip([-1, *listed], listed, strict=False):
        if index == previous + 2:
            yield index - 1
        elif index > previous + 2:
            yield f"… {counted(index - previous - 1, 'step')}"
        yield index


def _table(scene: Scene) -> Markup:
    steps = scene.steps
    return pass_table(
        ["#", "step"],
        (
            ([""], index)
            if isinstance(index, str)
            else ([index, step_name(s := steps[index])], s if isinstance(s, Clear) else s.state)
            for index in listed_steps(len(steps))
        ),
    )


def scene_view(scene: Scene) -> View:
    steps = scene.steps
    detail = f"{size_text(scene)}, {counted(len(steps), 'step')}"
    warnings = [] if scene.has_stencil else [note(NO_STENCIL)]
    if not steps:
        return View([heading("Scene", detail), *warnings])
    stops = spread(len(steps), MOST_FRAMES)
    planes = {"color": "colour"} | ({"stencil": "stencil"} if scene.has_stencil else {})
    detail += f": {' above '.join(planes.values())}, after "
    detail += "each" if len(stops) == len(steps) else f"{len(stops)} of them"

    counts = np.zeros(256, np.int64)
    frames: list[Picture] = []
    figures = []
    for index, buffer in replay(scene, stops):
        pictures = [plane_picture(buffer, plane, frame_side(len(stops))) for plane in planes]
        frames.append(sheet(pictures, 1, gap=2))
        description = f"{' and '.join(planes.values())} after step {index}"
        figures.append(figure(f"{index} {step_name(steps[index])}", image(frames[-1], description)))
        counts += value_counts(buffer.stencil)
    keys = [stencil_legend(counts, with_counts=False)] if scene.has_stencil else []
    parts = [heading("Scene", detail), *warnings, row(figures), *keys, _table(scene)]
    return View(parts, sheet(frames, 6))
