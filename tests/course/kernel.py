"""Running a notebook in a real kernel, with its starters and then with its solutions."""

import contextlib
import re

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from course.lessons import has_tag, solution_code, starter_and_check


@contextlib.contextmanager
def kernel(folder):
    """Gives a function that runs a notebook in an empty namespace. A kernel is slow to start."""
    client = NotebookClient(
        nbformat.v4.new_notebook(),
        timeout=300,
        startup_timeout=120,
        force_raise_errors=True,  # whatever its tags, no cell raises as it is handed out
        extra_arguments=["--HistoryManager.enabled=False"],
    )

    def run(notebook):
        notebook.cells.insert(0, new_code_cell("%reset -f"))
        client.nb = notebook
        client.reset_execution_trackers()
        for index, cell in enumerate(notebook.cells):
            client.execute_cell(cell, index)

    with client.setup_kernel(cwd=folder):
        yield run


def assert_lesson_works(path, run):
    """Returns the cells that are neither exercises nor their scenes, with their new outputs."""
    notebook = nbformat.read(path, as_version=4)
    cells = notebook.cells
    starters = [cell for cell in cells if has_tag(cell, "exercise")]
    answers = [
        new_code_cell(solution_code(solution) + starter_and_check(starter)[1])
        for starter, solution in zip(
            starters, filter(lambda c: has_tag(c, "solution"), cells), strict=True
        )
    ]
    lesson = [c for c in cells if c.cell_type == "code" and not c.metadata.get("tags")]
    cells += answers  # last, so that the lesson is seen to run with no exercise answered
    run(notebook)

    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert len(starters) >= 2
    for cell in starters:
        shown = cell.outputs[-1].data
        told = r"Not yet\..* At (\(\d+, \d+\)) .*\nWhy: .*\nHint: .*\n\n.*ixel \1 ends with"
        assert re.match(told, shown["text/plain"]), cell.source
        assert "<th>outcome</th>" in shown["text/html"]
    for cell in answers:
        assert re.match(r"Right\. All \d+ scenes", cell.outputs[-1].data["text/plain"]), cell.source
    assert sum("<img" in str(cell.outputs) for cell in lesson) >= 2
    return lesson
