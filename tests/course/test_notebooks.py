"""The notebooks run, and can be handed out."""

import re
import shlex
import subprocess
import sys

import nbformat
import pytest

from course.kernel import assert_lesson_works, kernel
from course.lessons import FOLDER, NOTEBOOKS, PAGE_LESSON, has_tag, solution_code


def each_of(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    with kernel(tmp_path_factory.mktemp("course")) as run_notebook:
        yield run_notebook


@each_of([path for path in NOTEBOOKS if path != PAGE_LESSON])  # which needs a browser
def test_starters_are_wrong_and_solutions_right(path, run):
    for cell in assert_lesson_works(path, run):
        if '"pytest"' in cell.source:  # a child process can fail without raising
            report = "".join(output.text for output in cell.outputs)
            assert report.startswith("........F")
            assert "ends with stencil" in report


@each_of(NOTEBOOKS)
def test_a_notebook_is_fit_to_hand_out(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert sum(len(cell.source) for cell in notebook.cells) < 12_000
    assert "Colab" in notebook.cells[0].source
    for cell in notebook.cells:
        # With this tag, Jupyter runs on after an answer that raises.
        assert has_tag(cell, "exercise") == has_tag(cell, "raises-exception")
        assert has_tag(cell, "solution") == cell.source.startswith("<details>")
        is_folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert has_tag(cell, "cases") == has_tag(cell, "hide-input") == is_folded


def test_the_index_lists_the_notebooks_in_order():
    links = re.findall(r"\]\((\S+\.ipynb)\)", (FOLDER / "README.md").read_text(encoding="utf-8"))
    assert links == [path.name for path in NOTEBOOKS]
    assert [int(name[:2]) for name in links] == list(range(1, 17))


def test_the_manuals_command_removes_the_solutions_and_nothing_else(tmp_path):
    page = (FOLDER.parent / "docs" / "course.md").read_text(encoding="utf-8")
    (line,) = re.findall(r"jupyter nbconvert (--to notebook .*)", page.replace("\\\n", ""))
    words = [each for word in shlex.split(line) for each in (NOTEBOOKS if "*" in word else [word])]
    subprocess.run([sys.executable, "-m", "nbconvert", *words], cwd=tmp_path, check=True)
    for path in NOTEBOOKS:
        whole = nbformat.read(path, as_version=4).cells
        handout = nbformat.read(tmp_path / "handout" / path.name, as_version=4).cells
        assert handout == [cell for cell in whole if not has_tag(cell, "solution")]
        # Stored verdicts are those of the starters, and no cell that is left holds an answer.
        assert "<b>Right.</b>" not in str(handout)
        # An exercise may start from the answer to the one before.
        cells = [cell for cell in handout if not has_tag(cell, "exercise")]
        for code in (solution_code(cell) for cell in whole if has_tag(cell, "solution")):
            assert not any(code.strip() in cell.source for cell in cells), code
