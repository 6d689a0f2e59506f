"""What one pixel's ray meets, and what each draw counts there, as data."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import NamedTuple

from stencillab._explain import History, PixelEvent
from stencillab._explain.history import OP_FIELDS
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw

MOST_FACES = 64
MOST_STEPS = 32


class Crossing(NamedTuple):
    """A face that the ray meets. Draws that have the same face share one."""

    depth: float
    is_front: bool
    name: str
    shape: Hashable  # the same for the faces of one mesh
    triangle: int | None
    is_closed: bool  # so that a ray which only leaves it must have started inside


class Mark(NamedTuple):
    """What became of one fragment."""

    crossing: Crossing
    depth: float  # with this draw's bias
    outcome: str
    op: str | None
    stencil: int  # afterwards


class Lane(NamedTuple):
    """One draw's marks in the order of counting, or a clear."""

    position: int
    step: Draw | Clear
    before: int
    after: int
    depth: float  # stored afterwards, or that of the crossing which stored it
    marks: list[Mark]
    order_matters: bool

    @property
    def passed(self) -> bool:
        return any(mark.outcome == "passed" for mark in self.marks)


def located_events(scene: Scene, history: History) -> list[PixelEvent]:
    """The clears and the fragments that have a depth, with one found for each culled fragment."""
    depths = {}
    if culling := {event.step for event in history if event.outcome == "culled"}:
        unculled = scene.with_steps(
            step.replace(state=step.state.replace(cull="none"))
            if isinstance(step, Draw) and index in culling
            else Clear()  # which keeps the steps' positions
            for index, step in enumerate(scene.steps)
        )
        for event in unculled.explain(history.x, history.y, history.sample):
            depths[event.step, event.instance, event.triangle] = event.fragment_depth
    events = []
    for event in history:
        if event.outcome == "culled":
            depth = depths.get((event.step, event.instance, event.triangle))
            event = dataclasses.replace(event, fragment_depth=depth)
        if event.outcome == "cleared" or event.fragment_depth is not None:
            events.append(event)
    return events


def lanes_of(
    scene: Scene,
    events: Sequence[PixelEvent],
    crossing_of: Callable[[PixelEvent], Crossing],
    shown: Collection[int] | None = None,
) -> list[Lane]:
    """A lane for each step in `shown`; or for each draw, and each clear that follows one."""
    steps, lanes = scene.steps, list[Lane]()
    placed: dict[float, float] = {}
    for index, group in itertools.groupby(events, lambda event: event.step):
        step, own = steps[index], list(group)
        if not (index in shown if shown is not None else lanes or isinstance(step, Draw)):
            continue
        if len(lanes) == MOST_STEPS or len(own) > MOST_FACES:
            raise too_many()
        marks, order_matters = list[Mark](), False
        if isinstance(step, Draw):
            marks = [
                Mark(crossing_of(e), e.fragment_depth or 0, e.outcome, e.op, e.stencil_after)
                for e in own
            ]
            placed |= {mark.depth: mark.crossing.depth for mark in marks}
            counted, ending = _nearest_first(step.state, marks, own[0])
            passed = any(event.outcome == "passed" for event in own)
            order_matters = ending != (own[-1].stencil_after, own[-1].depth_after, passed)
            marks = marks if order_matters else counted
        depth = placed.get(own[-1].depth_after, own[-1].depth_after)
        ends = own[0].stencil_before, own[-1].stencil_after, depth
        lanes.append(Lane(index, step, *ends, marks, order_matters))
    return lanes


def too_many() -> ValueError:
    return ValueError(
        f"a ray figure has room for {MOST_STEPS} steps and {MOST_FACES} faces, and this pixel has "
        "more; choose some steps with steps=[...], or another pixel"
    )


def along_the_ray(crossing: Crossing) -> tuple[float, bool]:
    return crossing.depth, not crossing.is_front


def _nearest_first(
    state: State, marks: Sequence[Mark], first: PixelEvent
) -> tuple[list[Mark], tuple[int, float, bool]]:
    """The marks had the triangles come nearest first, as one counts on a whiteboard.

    With them come the stencil and depth that they leave, and whether any passed.
    """
    stencil, depth, counted = first.stencil_before, first.depth_before, []
    for crossing, z, outcome, op, _ in sorted(marks, key=lambda m: along_the_ray(m.crossing)):
        if outcome in OP_FIELDS:
            face = state.faces[not crossing.is_front]
            # The core compares bytes: 0, 1 or 2 against 1 is nearer, level or further.
            rank = (z >= depth) + (z > depth)
            near_enough = bool(Stencil(compare=state.depth_compare, ref=rank).test(1))
            outcome = "passed" if near_enough else "depth-failed"
            outcome = outcome if face.test(stencil) else "stencil-failed"
            op, stencil = getattr(face, OP_FIELDS[outcome]), int(face.apply(stencil, near_enough))
            depth = z if outcome == "passed" and state.depth_write else depth
        counted.append(Mark(crossing, z, outcome, op, stencil))
    return counted, (stencil, depth, any(mark.outcome == "passed" for mark in counted))
