"""The notebooks' exercises, set up in this process so that many answers can be tried."""

import ast
import functools
import itertools
import re
import types
from dataclasses import dataclass
from pathlib import Path

import nbformat

import stencillab as sl
from stencillab import gl as opengl

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
PAGE_LESSON = FOLDER / "15-a-real-page.ipynb"
_SQUARE = sl.rect(0, 0, 8, 8)


def has_tag(cell, tag):
    return tag in cell.metadata.get("tags", [])


def starter_and_check(exercise):
    """An exercise's cell ends with its check."""
    check = ast.get_source_segment(exercise.source, ast.parse(exercise.source).body[-1])
    assert check.startswith("check(")
    return exercise.source.removesuffix(check), check


def solution_code(solution):
    (code,) = re.findall(r"```python\n(.*?)```", solution.source, re.DOTALL)
    return code


def run_webgl(calls, window, banner, size=128):
    """A page's calls are also Python, so `stencillab.gl` can stand in for the browser."""
    gl = opengl.Context(size, size)
    gl.clearColor(1, 1, 1, 1)
    shapes = {"window": (window, "lightblue"), "banner": (banner, "tomato")}

    def draw(name):
        if name in shapes:
            gl.draw(shapes[name][0], color=shapes[name][1], label=name)

    for _ in range(2):  # the second frame starts with the first one's settings, and fresh buffers
        earlier = len(gl.scene.steps)
        exec(re.sub(r"(?m)^ +", "", calls), {"gl": gl, "draw": draw})
    return gl.scene.with_steps(gl.scene.steps[earlier:])


@dataclass(frozen=True)
class Exercise:
    names: dict  # what the lesson has defined
    starter: str
    check: str
    solution: str

    def answer(self, code):
        """What this code defines."""
        names = dict(self.names)
        exec(code, names)
        defined = (getattr(node, "targets", [node])[0] for node in ast.parse(code).body)
        return {name: names[name] for name in (getattr(n, "id", None) or n.name for n in defined)}

    def verdict(self, answer):
        return eval(self.check, self.names | answer)


def run_cells(cells, stand_ins):
    """The names that a lesson defines, apart from its exercises'."""
    names = {}
    for cell in cells:
        if cell.cell_type != "code" or has_tag(cell, "exercise") or '"pytest"' in cell.source:
            continue
        statements = ast.parse(cell.source).body
        if isinstance(statements[-1], ast.Expr):
            statements.pop()  # it is there only to be looked at
        for statement in statements:
            exec(compile(ast.Module([statement], []), "lesson", "exec"), names)
            names |= stand_ins
    return names


def _captured(context, calls, window=_SQUARE, banner=_SQUARE):
    return types.SimpleNamespace(scenes=[run_webgl(calls, window, banner)])


@functools.cache
def exercises(path):
    cells = nbformat.read(path, as_version=4).cells
    names = run_cells(cells, {"captured": _captured})
    return [
        Exercise(names, *starter_and_check(cell), solution_code(following))
        for cell, following in itertools.pairwise(cells)
        if has_tag(cell, "exercise")
    ]


def exercise(number):
    """Such as "8.2", for the second exercise of lesson 8."""
    lesson, place = map(int, number.split("."))
    return exercises(NOTEBOOKS[lesson - 1])[place - 1]
