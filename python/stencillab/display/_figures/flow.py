"""The stencil test as a flow chart, with one fragment's way through it lit up."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from stencillab import _arguments as check
from stencillab._explain import History, PixelEvent
from stencillab._explain.history import OP_FIELDS
from stencillab._explain.table import SYMBOLS
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.scene import Scene
from stencillab._render.steps import Draw
from stencillab._search.solutions import drawn_faces
from stencillab.display._figures.drawing import (
    FAINT,
    INK,
    LINE_HEIGHT,
    PAPER,
    RULE,
    SMALL,
    Box,
    Drawing,
    Point,
    text_width,
)
from stencillab.display._figures.figure import Figure
from stencillab.display._figures.subject import (
    depth_texts,
    pixel_history,
    pixel_name,
    refuse_unless_default,
    step_title,
    with_stencil,
)
from stencillab.display._words import mask_text

_LIT, _LIT_FILL = "#b34700", "#fff1d6"
_START, _GAP, _DROP = 84, 52, 34  # the room for arrows: at the left, across, and down


class _Node(NamedTuple):
    title: str
    lines: list[str]
    reached: bool | None  # None where no fragment is followed


def flow_figure(
    source: Stencil | State | Scene,
    pixel: tuple[int, int] | None = None,
    *,
    step: int | str | None = None,
    fragment: int | None = None,
    sample: int = 0,
) -> Figure:
    """The stencil test, the depth test and the three ops as a flow chart.

    Args:
        source: A `Stencil` or a `State`, whose fields fill the chart. Or a `Scene`: then one real
            fragment's way is lit up, with its numbers.
        pixel: With a scene, the (x, y) of that fragment.
        step: Its draw, by position or label. By default, the last that is tested at the pixel.
        fragment: Which of that draw's fragments that are tested there, from 0. By default, 0.
        sample: Which of the pixel's samples.
    """
    drawing = Drawing()
    if isinstance(source, Scene):
        history = pixel_history(with_stencil(source), pixel, sample)
        event, which = _chosen(source, history, step, fragment)
        draw = source.steps[event.step]
        assert isinstance(draw, Draw)
        assert event.stencil is not None
        title = f"{which} of {step_title(event.step, event.label)} at {pixel_name(history)}"
        _chart(drawing, 0, title, _nodes(event.stencil, draw.state, event))
        return Figure(drawing, f"{title}: {event.reason}")
    if not isinstance(source, Stencil | State):
        raise TypeError(f"source must be a Stencil, a State or a Scene, not {check.shown(source)}")
    refuse_unless_default("a state", pixel=pixel, step=step, fragment=fragment, sample=sample)
    state = source if isinstance(source, State) else None
    faces = drawn_faces(source) if isinstance(source, State) else {"both": source}
    top = 0.0
    for name, face in faces.items():
        title = {"both": "", "none": "All triangles are culled"}.get(name, f"{name.title()} faces")
        top = _chart(drawing, top, title, _nodes(face, state, None)) + 48
    return Figure(drawing, "The stencil test as a flow chart")


def _chosen(
    scene: Scene, history: History, step: int | str | None, fragment: int | None
) -> tuple[PixelEvent, str]:
    """The event to follow, and words for which fragment it is."""
    index = None if step is None else scene._step_index(step)
    events = [each for each in history if each.face and index in (None, each.step)]
    if not (tested := [each for each in events if each.stencil is not None]):
        whose = "" if index is None else f" of {step_title(index, scene.steps[index].label)}"
        why = events[-1].reason if events else "none covers it"
        raise ValueError(
            f"no fragment{whose} is tested at {pixel_name(history)}: {why}. "
            "Choose another pixel or step; scene.explain(x, y) lists a pixel's fragments"
        )
    tested = [each for each in tested if each.step == tested[-1].step]
    place = 0 if fragment is None else check.integer("fragment", fragment, 0, len(tested) - 1)
    event = tested[place]
    return event, f"A {event.face}-facing fragment" + f" (number {place})" * (len(tested) > 1)


def _comparison(compare: str, left: str, right: str) -> str:
    return f"{left} {SYMBOLS[compare]} {right}" if compare in SYMBOLS else compare


def _stencil_test(face: Stencil, event: PixelEvent | None) -> list[str]:
    if face.compare not in SYMBOLS:
        return [face.compare]
    masked = "{}" if face.read_mask == 0xFF else f"({{}} & {mask_text(face.read_mask)})"
    rule = _comparison(face.compare, masked.format("ref"), masked.format("stored"))
    if event is None:
        return [rule, f"ref is {face.ref}"]
    return [rule, _comparison(face.compare, str(event.masked_ref), f"{event.masked_stored} ?")]


def _depth_test(state: State | None, event: PixelEvent | None) -> list[str]:
    if state is None:
        return ["set by the State"]
    lines = [_comparison(state.depth_compare, "fragment", "stored")]
    if event and event.depth_compare in SYMBOLS and event.fragment_depth is not None:
        depths = depth_texts(event.fragment_depth, event.depth_before)
        lines.append(_comparison(state.depth_compare, *depths) + " ?")
    return lines


def _writes(state: State | None) -> list[str]:
    if state is None:
        return ["colour and depth"]
    colour = {"": "no colour", "rgba": "colour"}.get(state.color_mask, f"colour {state.color_mask}")
    return [f"{colour},", "depth" if state.depth_write else "no depth"]


def _nodes(face: Stencil, state: State | None, event: PixelEvent | None) -> list[_Node]:
    """The top row's three boxes, the op under each, and the store."""
    got_to = None if event is None else list(OP_FIELDS).index(event.outcome)
    stages = {
        "stencil test": _stencil_test(face, event),
        "depth test": _depth_test(state, event),
        "write": _writes(state),
    }
    nodes = [
        _Node(title, lines, None if got_to is None else column <= got_to)
        for column, (title, lines) in enumerate(stages.items())
    ]
    for column, field in enumerate(OP_FIELDS.values()):
        op = getattr(face, field)
        lines = [f"replace with {face.ref}" if op == "replace" else op]
        if event and column == got_to:
            lines.append(f"{event.stencil_before} → {event.op_result}")
        nodes.append(_Node(field, lines, None if got_to is None else column == got_to))
    store = f"write mask {mask_text(face.write_mask)}: "
    store += {0xFF: "all bits", 0: "no bits"}.get(face.write_mask, f"bits {face.write_mask:08b}")
    lines = [f"{store} may change"]
    if event:
        verb = "stays" if event.stencil_after == event.stencil_before else "becomes"
        old = f", {event.stencil_before}," * (verb == "becomes")
        lines.append(f"the stored value{old} {verb} {event.stencil_after}")
    return [*nodes, _Node("store in the stencil buffer", lines, True if event else None)]


def _height(nodes: Sequence[_Node]) -> float:
    return (1 + max(len(node.lines) for node in nodes)) * LINE_HEIGHT + 12


def _box(drawing: Drawing, node: _Node, x: float, y: float, width: float, height: float) -> None:
    if node.reached:
        drawing.add(Box(x, y, width, height, _LIT_FILL, _LIT, 6, 2))
    else:
        drawing.add(Box(x, y, width, height, PAPER, INK if node.reached is None else RULE, 6))
    color = FAINT if node.reached is False else INK
    top = y + (height - len(node.lines) * LINE_HEIGHT) / 2
    for row, line in enumerate([node.title, *node.lines]):
        middle = x + width / 2, top + row * LINE_HEIGHT
        drawing.text(*middle, line, color=color, anchor="middle", bold=row == 0)


def _arrow(drawing: Drawing, start: Point, end: Point, label: str, taken: bool | None) -> None:
    color = {None: INK, True: _LIT, False: RULE}[taken]
    drawing.arrow(start, end, color=color, thickness=2.5 if taken else 1)
    x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    ink = FAINT if taken is False else color
    if start[0] == end[0]:
        drawing.text(x + 8, y - 2, label, size=SMALL, color=ink)
    else:
        drawing.text(x, y - 12, label, size=SMALL, color=ink, anchor="middle")


def _chart(drawing: Drawing, top: float, title: str, nodes: list[_Node]) -> float:
    """Returns the y of its lower edge."""
    stages, ops, store = nodes[:3], nodes[3:6], nodes[6]
    drawing.text(0, top - 20, title, bold=True)
    stage_height, op_height = _height(stages), _height(ops)
    op_top = top + stage_height + _DROP
    store_top = op_top + op_height + _DROP - 10
    left, entry, middle = float(_START), 0.0, top + stage_height / 2
    for column, (stage, op) in enumerate(zip(stages, ops, strict=True)):
        width = max(124, *(text_width(line) // 2 * 2 + 20 for line in stage.lines + op.lines))
        x = left + width / 2
        _box(drawing, stage, left, top, width, stage_height)
        _box(drawing, op, left, op_top, width, op_height)
        way_in = "passes" if column else "fragment"
        _arrow(drawing, (entry, middle), (left, middle), way_in, stage.reached)
        _arrow(drawing, (x, top + stage_height), (x, op_top), "fails" * (column < 2), op.reached)
        _arrow(drawing, (x, op_top + op_height), (x, store_top), "", op.reached)
        entry, left = left + width, left + width + _GAP
    _box(drawing, store, _START, store_top, entry - _START, _height([store]))
    return store_top + _height([store])
