"""The pass table as a figure."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from xml.etree import ElementTree

from stencillab import _arguments as check
from stencillab._pipeline.state import State
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear
from stencillab._search.solutions import Solution
from stencillab._wording import counted
from stencillab.display._figures.drawing import Drawing
from stencillab.display._figures.figure import Figure
from stencillab.display._figures.subject import chosen_steps, refuse_unless_default
from stencillab.display._figures.table import Piece, Row, draw_table
from stencillab.display._passes import pass_table
from stencillab.display._words import one_line, step_name

MOST_PASSES = 100


def pass_table_figure(
    source: Scene | Solution | State, *, steps: Iterable[int | str] | None = None
) -> Figure:
    """The table of each pass's stencil and depth state, with the defaults faint.

    Args:
        source: A scene, one of `solve`'s solutions, or a state.
        steps: With a scene, up to 100 steps, by position or label. By default, all.
    """
    titles: list[str]
    passes: list[tuple[Sequence[object], State | Clear]]
    if isinstance(source, Scene):
        titles, passes = ["#", "step"], _of_scene(source, steps)
    elif isinstance(source, Solution):
        refuse_unless_default("a solution", steps=steps)
        titles = ["pass"]
        passes = [([one_line(n)], s) for n, s in zip(source.labels, source.states, strict=True)]
    elif isinstance(source, State):
        refuse_unless_default("a state", steps=steps)
        titles, passes = [], [([], source)]
    else:
        raise TypeError(
            "source must be a Scene, a State or one Solution, such as sl.solve(...)[0], "
            f"not {check.shown(source)}"
        )
    # Reading the notebook's own table keeps the two alike.
    tables = [ElementTree.fromstring(pass_table(titles, [each])) for each in passes]
    header = [cell.text or "" for cell in tables[0].iter("th")]
    drawing = Drawing()
    draw_table(drawing, header, [list(map(_row, each.iterfind("tbody/tr"))) for each in tables])
    return Figure(drawing, f"The pass table of {counted(len(passes), 'step')}")


def _of_scene(scene: Scene, steps: object) -> list[tuple[Sequence[object], State | Clear]]:
    all_steps = scene.steps
    if not all_steps:
        raise ValueError("the scene has no steps yet")
    chosen = range(len(all_steps)) if steps is None else chosen_steps(scene, steps)
    if len(chosen) > MOST_PASSES:
        raise ValueError(
            f"a pass table has at most {MOST_PASSES} steps, not {len(chosen):,}; "
            "choose some with steps=[...]"
        )
    listed = ((index, all_steps[index]) for index in chosen)
    return [([n, step_name(s)], s if isinstance(s, Clear) else s.state) for n, s in listed]


def _row(row: ElementTree.Element) -> Row:
    cells, remark = [], ""
    for cell in row:
        text, bold = "".join(cell.itertext()), cell.find("b") is not None
        if "colspan" in cell.attrib:
            remark = text
        else:
            cells.append([Piece(text, bold, faint=len(cell) > 0 and not bold)] if text else [])
    return Row(cells, remark)
