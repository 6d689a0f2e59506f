"""Draws a ray: the eye and the faces above, and a lane of counts for each step below."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from stencillab._explain.table import SYMBOLS
from stencillab._pipeline.stencil import Stencil
from stencillab._render.steps import Clear, Draw
from stencillab.display._figures.crossings import Crossing, Lane, Mark, along_the_ray
from stencillab.display._figures.drawing import (
    FAINT,
    INK,
    LINE_HEIGHT,
    PAPER,
    RULE,
    SMALL,
    Box,
    Drawing,
    Line,
    fitted,
    text_width,
    wrapped,
)
from stencillab.display._words import clear_text, mask_text, step_name

_COLUMN, _LANE, _NAME = 72, 56, 200  # the room for a face, a step, and a step's name
_TALLEST = 40  # half the height of a solid
_HUES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")
_MINUS = "\N{MINUS SIGN}"
_OPS = {
    "keep": "",
    "increment-wrap": "+1",
    "decrement-wrap": f"{_MINUS}1",
    "increment-clamp": "+1 clamp",
    "decrement-clamp": f"{_MINUS}1 clamp",
}
_OUTCOMES = {"passed": "passes", "depth-failed": "depth fails", "stencil-failed": "stencil fails"}

Places = Mapping[Crossing, float]


def ray_drawing(
    title: str, crossings: Sequence[Crossing], lanes: Sequence[Lane], notes: Sequence[str]
) -> Drawing:
    """The eye is at (0, 0). Faces are evenly spaced, in the order of their depths."""
    ordered = sorted(crossings, key=along_the_ray)
    places = {each: float(_COLUMN * column) for column, each in enumerate(ordered, 1)}
    end = _COLUMN * (len(ordered) + 1)
    names = [fitted(step_name(lane.step), _NAME, bold=True) for lane in lanes]
    widths = [text_width(name, bold=True) for name in names]
    widths += [text_width(_tests_text(lane), SMALL) for lane in lanes]
    left = -28 - math.ceil(max(widths, default=0))
    rows = [_TALLEST + 44 + _LANE * row for row in range(len(lanes))]

    drawing = Drawing()
    name_rows = max((len(_name_lines(each)) for each in ordered), default=0)
    drawing.text(left, -_TALLEST - 37 - 13 * name_rows, title, bold=True)
    for crossing, x in places.items():
        met = [y for y, lane in zip(rows, lanes, strict=True) if crossing in _crossed(lane)]
        drawing.add(*(Line(((x, 0), (x, y)), "#dddddd") for y in met[-1:]))
    _faces(drawing, places)
    _eye(drawing)
    drawing.arrow((14, 0), (end, 0), thickness=1.5)
    for x, word in ((0, "before"), (end, "after")) if lanes else ():
        drawing.text(x, rows[0] - 17, word, size=SMALL, color=FAINT, anchor="middle")
    for lane, name, y in zip(lanes, names, rows, strict=True):
        drawing.text(left, y, name, bold=True)
        drawing.text(left, y + LINE_HEIGHT, _tests_text(lane), size=SMALL, color=FAINT)
        if isinstance(lane.step, Clear):
            drawing.value(0, y, lane.after)
            drawing.text(24, y, clear_text(lane.step), size=SMALL, color=FAINT)
        else:
            _lane(drawing, lane, lane.step, places, end, y)
    y = (rows[-1] if rows else 0) + 44 + 16 * (not rows)
    for note in [*notes, *_remarks(lanes, places)]:
        for line in wrapped(note, max(end + 60 - left, 340), SMALL):
            drawing.text(left, y, line, size=SMALL, color=INK if note in notes else FAINT)
            y += LINE_HEIGHT - 3
    return drawing


def _crossed(lane: Lane) -> list[Crossing]:
    return [mark.crossing for mark in lane.marks]


def _eye(drawing: Drawing) -> None:
    lens = [(-12 + 21 * math.cos(n / 8), 21 * math.sin(n / 8)) for n in range(-3, 4)]
    drawing.add(Line(((12, -11), (-12, 0), (12, 11)), INK, 1.5), Line(tuple(lens), INK, 1.5))
    drawing.add(Box(4, -4, 5, 8, INK, radius=2.5))
    drawing.text(0, 22, "eye", size=SMALL, color=FAINT, anchor="middle")


def _solids(places: Places) -> Iterator[tuple[Crossing | None, Crossing]]:
    """Each way in with its way out. None stands for the eye, which may be inside already."""
    entered: list[Crossing] = []
    for crossing in places:
        if crossing.is_front:
            entered.append(crossing)
        elif ways := [e for e in entered if e.shape == crossing.shape and e.depth < crossing.depth]:
            entered.remove(ways[0])
            yield ways[0], crossing
        elif crossing.is_closed:
            yield None, crossing


def _name_lines(crossing: Crossing) -> list[str]:
    """One line or two, which fit the face's column."""
    room = _COLUMN - 6, SMALL + 1
    first, *rest = wrapped(crossing.name, *room) or [""]
    return [fitted(line, *room) for line in (first, " ".join(rest)) if line]


def _faces(drawing: Drawing, places: Places) -> None:
    names = list(dict.fromkeys(crossing.name for crossing in places))
    hues = {crossing: _HUES[names.index(crossing.name) % len(_HUES)] for crossing in places}
    walls = dict(places)
    for number, (way_in, way_out) in enumerate(_solids(places)):
        left, right = walls.pop(way_in) if way_in else -22, walls.pop(way_out)
        half, hue = _TALLEST - 8 * (number % 3) * bool(way_in), hues[way_out]
        drawing.add(Box(left, -half, right - left, 2 * half, hue, hue, 14, 1.5, opacity=0.16))
    for crossing, x in walls.items():
        drawing.add(Line(((x, -_TALLEST - 2), (x, _TALLEST + 2)), hues[crossing], 4))
    previous = None
    for crossing, x in places.items():
        drawing.add(Box(x - 3, -3, 6, 6, INK, radius=3))
        for row, line in enumerate(reversed(_name_lines(crossing))):
            drawing.text(x, -_TALLEST - 25 - 13 * row, line, size=SMALL + 1, anchor="middle")
        side = "front" if crossing.is_front else "back"
        drawing.text(x, -_TALLEST - 12, side, size=SMALL, color=FAINT, anchor="middle")
        if previous and previous.depth == crossing.depth:
            drawing.text(x - _COLUMN / 2, -10, "same depth", size=9, color=FAINT, anchor="middle")
        previous = crossing


def _hidden_from(lane: Lane, places: Places) -> float | None:
    """The x of the stored depth, if the draw tests against it and a face lies at it or behind."""
    if isinstance(lane.step, Draw) and lane.step.state.depth_compare != "always":
        for crossing, x in places.items():
            if crossing.depth >= lane.depth:
                return x if crossing.depth == lane.depth else x - _COLUMN / 2
    return None


def _test_text(face: Stencil) -> str:
    if face.compare not in SYMBOLS:
        return "" if face.compare == "always" else face.compare
    mask = "" if face.read_mask == 0xFF else f", read mask {mask_text(face.read_mask)}"
    return f"{face.ref} {SYMBOLS[face.compare]} stored{mask}"


def _tests_text(lane: Lane) -> str:
    """The stencil test of a draw, if the faces that it has here agree on one."""
    if isinstance(lane.step, Clear):
        return ""
    faces = lane.step.state.faces
    texts = {_test_text(faces[not mark.crossing.is_front]) for mark in lane.marks if mark.op}
    return texts.pop() if len(texts) == 1 else ""


def _lane(drawing: Drawing, lane: Lane, draw: Draw, places: Places, end: float, y: float) -> None:
    hidden_from = _hidden_from(lane, places)
    drawing.add(Line(((0, y), (hidden_from or end, y)), FAINT))
    if hidden_from:
        drawing.add(Line(((hidden_from, y), (end, y)), RULE, dashed=True))
    drawing.value(0, y, lane.before)
    for number, mark in enumerate(lane.marks, 1):
        _mark(drawing, mark, places[mark.crossing], y, f"#{number}" * lane.order_matters)
    drawing.value(end, y, lane.after)
    if draw.state.color_mask:
        result = "drawn" if lane.passed else "not drawn"
        drawing.text(end + 24, y, result, color=INK if lane.passed else FAINT, bold=lane.passed)


def _mark(drawing: Drawing, mark: Mark, x: float, y: float, number: str) -> None:
    if mark.op is None:
        drawing.add(Box(x - 3, y - 3, 6, 6, PAPER, FAINT, 3))
    else:
        drawing.value(x, y, mark.stencil)
    drawing.text(x - 17, y - 6, number, size=SMALL, anchor="end")
    op = _OPS.get(mark.op or "keep", mark.op or "")
    outcome = _OUTCOMES.get(mark.outcome, mark.outcome)
    for text, offset, is_op in ((op, -17, True), (outcome, 17, False)):
        if text:  # on a patch of paper, which hides the face's guide line
            drawing.add(Box(x - 1, y + offset - 7, 2, 14, PAPER))
        color = INK if is_op else FAINT
        drawing.text(x, y + offset, text, size=SMALL, color=color, anchor="middle", bold=is_op)


def _remarks(lanes: Sequence[Lane], places: Places) -> Iterator[str]:
    if any(_hidden_from(lane, places) for lane in lanes):
        yield "Dashed: behind the depth that is stored after the step."
    if any(lane.order_matters for lane in lanes):
        yield (
            "The order matters here: counted nearest first, the faces would end otherwise. "
            "# gives the order in which they are drawn."
        )
