"""A pixel's ray from the side, made from a scene or from a whiteboard example."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Iterable, Sequence

from stencillab import _arguments as check
from stencillab._explain import PixelEvent
from stencillab._pipeline.state import State
from stencillab._render.scene import Scene
from stencillab._render.steps import Draw
from stencillab._search.solutions import Solution
from stencillab._search.whiteboard import MAX_FACES, Example, Pass
from stencillab._search.whiteboard_scene import board, checked_passes
from stencillab.display._figures.crossings import (
    MOST_FACES,
    Crossing,
    lanes_of,
    located_events,
    too_many,
)
from stencillab.display._figures.figure import Figure
from stencillab.display._figures.ray_drawing import ray_drawing
from stencillab.display._figures.subject import (
    chosen_steps,
    pixel_history,
    pixel_name,
    refuse_unless_default,
    with_stencil,
)
from stencillab.display._words import one_line, step_name


def ray_figure(
    source: Scene | Example,
    pixel: tuple[int, int] | None = None,
    *,
    steps: Iterable[int | str] | None = None,
    sample: int = 0,
    passes: Sequence[Pass] | None = None,
    solution: Solution | Sequence[State] | None = None,
) -> Figure:
    """One pixel's ray from the side, and under it each draw's stencil count at each face.

    Args:
        source: A `Scene`, or an `Example`.
        pixel: With a scene, the (x, y) that the ray goes through.
        steps: With a scene, the steps to show, by position or label. By default, all that reach
            the pixel.
        sample: With a scene, which of the pixel's samples.
        passes: With an example, the `Pass`es to count with. Without them, only the ray is drawn.
        solution: The `Solution` of those passes, or a `State` for each. It may be left out if they
            have no unknown field.
    """
    if isinstance(source, Scene):
        refuse_unless_default("a scene", passes=passes, solution=solution)
        return _of_scene(source, pixel, steps, sample)
    if not isinstance(source, Example):
        hint = '; write sl.Example("+A -A", show=True)' * isinstance(source, str)
        raise TypeError(f"source must be a Scene or an Example, not {check.shown(source)}{hint}")
    refuse_unless_default("an example", pixel=pixel, steps=steps, sample=sample)
    if passes is None and solution is not None:
        raise TypeError("solution needs passes too, which say what each of its states draws")
    return _of_example(source, [] if passes is None else checked_passes(passes), solution)


def _of_scene(scene: Scene, pixel: object, shown: object, sample: int) -> Figure:
    # Every notebook output imports this module, and the checker is slow to load.
    from stencillab._check.geometry import is_closed

    history, steps = pixel_history(with_stencil(scene), pixel, sample), scene.steps
    known: dict[object, Crossing] = {}
    closed = functools.cache(is_closed)

    def crossing_of(event: PixelEvent) -> Crossing:
        draw = steps[event.step]
        assert isinstance(draw, Draw)
        assert event.fragment_depth is not None
        shape, is_front = (_placement(draw), event.instance), event.face == "front"
        is_solid = not is_front and draw.mesh.topology == "triangle-list" and closed(draw.mesh)
        depth, name = event.fragment_depth, step_name(draw)
        crossing = Crossing(depth, is_front, name, shape, event.triangle, is_solid)
        # The first draw of a face names it and places it. Others may bias its depth.
        return known.setdefault((shape, event.triangle, is_front), crossing)

    chosen = None if shown is None else chosen_steps(scene, shown)
    lanes = lanes_of(scene, located_events(scene, history), crossing_of, chosen)
    if len(known) > MOST_FACES:
        raise too_many()
    title = f"The ray through {pixel_name(history)}"
    notes = [] if known else ["It meets no face."]
    if clipped := sum(e.outcome == "clipped" and (not chosen or e.step in chosen) for e in history):
        notes.append(f"Faces that are clipped away, and so not shown: {clipped}.")
    return Figure(ray_drawing(title, list(known.values()), lanes, notes), title)


def _placement(draw: Draw) -> Hashable:
    """The same for draws that put one mesh in one place."""
    matrices = (None if each is None else each.tobytes() for each in (draw.model, draw.transform))
    return id(draw.mesh), *matrices, draw.state.viewport, draw.state.depth_range


def _of_example(example: Example, passes: list[Pass], solution: object) -> Figure:
    crossings = [
        Crossing(
            (layer + 1) / (2 * MAX_FACES), is_front, one_line(shape), shape, place, is_closed=True
        )
        for place, (shape, is_front, layer) in enumerate(example._faces)
    ]
    wanted = "show" if example.show else "be hidden"
    title = f"{one_line(example.ray) or 'An empty ray'}: the pixel should {wanted}"
    if not passes:
        return Figure(ray_drawing(title, crossings, [], []), title)

    drawn = [shape for each in passes for shape in each._shapes]
    if stray := [face.shape for face in example._faces if face.shape not in drawn]:
        known = check.shown(sorted(set(drawn)))
        raise ValueError(f"no pass draws {check.shown(stray[0])}, only {known}; name it in a Pass")
    scene = board(passes, [example], any_order=False).scene
    clear, *draws = scene.steps
    states = _states(passes, solution)
    scene = scene.with_steps(
        [clear, *(d.replace(state=state) for d, state in zip(draws, states, strict=True))]
    )
    screen = Crossing(0, True, "screen", None, None, is_closed=False)

    def crossing_of(event: PixelEvent) -> Crossing:
        if not (shapes := passes[event.step - 1]._shapes):
            return screen
        assert event.triangle is not None
        return [each for each in crossings if each.shape in shapes][event.triangle]

    lanes = lanes_of(scene, located_events(scene, scene.explain(0, 0)), crossing_of)
    shows = any(lane.passed for lane in lanes if lane.position == len(passes))
    verdict = "The pixel shows" if shows else "The pixel is hidden"
    verdict += ", as wanted." if shows == example.show else ", which is wrong."
    crossings += [screen] * any(each.draws is None for each in passes)
    return Figure(ray_drawing(title, crossings, lanes, [verdict]), f"{title}. {verdict}")


def _states(passes: list[Pass], solution: object) -> list[State]:
    if solution is None:
        return [_known_state(each, n, n == len(passes)) for n, each in enumerate(passes, 1)]
    states = solution.states if isinstance(solution, Solution) else solution
    if not isinstance(states, Sequence) or not all(isinstance(each, State) for each in states):
        raise TypeError(
            "solution must be one Solution, such as sl.solve(...)[0], or a list of State, "
            f"not {check.shown(solution)}"
        )
    if len(states) != len(passes):
        raise ValueError(
            f"solution has {len(states)} states, but passes has {len(passes)}; give one for each"
        )
    return list(states)


def _known_state(given: Pass, number: int, is_last: bool) -> State:
    state, fields = given._state(is_last=is_last), given._open_fields()
    if unknown := [name for name, value in fields.items() if not isinstance(value, int | str)]:
        raise ValueError(
            f"pass {number} leaves {', '.join(unknown)} unknown. Give it stencil=sl.Stencil(...), "
            "or give solution=sl.solve(passes, examples)[0]"
        )
    front, back = (face.replace(**fields) for face in state.faces)
    return state.replace(stencil=front, stencil_back=back)
