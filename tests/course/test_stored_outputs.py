"""The outputs that the notebooks carry, and the script that stores them."""

import copy
import json
import re

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

import stencillab as sl
from course.lessons import FOLDER, NOTEBOOKS, has_tag
from support.shown import decode_png

RENEW = "run docs/make_notebook_outputs.py"


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER.parent / "docs")
    import make_notebook_outputs

    return make_notebook_outputs


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_outputs_are_stored_and_belong_to_the_code(path, script):
    notebook = nbformat.read(path, as_version=4)
    assert notebook.metadata.get("stencillab") == {"fingerprint": script.fingerprint(notebook)}, (
        RENEW
    )
    assert "widgets" not in notebook.metadata
    for cell in (each for each in notebook.cells if each.cell_type == "code"):
        assert cell.execution_count is None
        assert cell.metadata.keys() <= {"tags", "jupyter"}
        bundles = [
            output.get("data", {"text/plain": output.get("text")}) for output in cell.outputs
        ]
        if has_tag(cell, "exercise") or "sl.explore(" in cell.source:
            assert any("image/png" in each for each in bundles), RENEW
        text = " ".join(
            each.get(kind, "") for each in bundles for kind in ("text/plain", "text/html")
        )
        assert not re.search(r"<style|<script|<img|style=|/tmp/|\d\.\d+ ?s\b", text)


def test_the_course_stays_under_3_mb():
    assert sum(path.stat().st_size for path in NOTEBOOKS) < 3_000_000


def test_the_fingerprint_follows_code_and_outputs_but_not_prose(script):
    original = nbformat.read(NOTEBOOKS[0], as_version=4)
    prose, code, outputs = (copy.deepcopy(original) for _ in range(3))
    prose.cells[0].source += "More."
    code.cells[1].source += "\n1"
    outputs.cells[1].outputs = []
    is_same = [
        script.fingerprint(n) == script.fingerprint(original) for n in (prose, code, outputs)
    ]
    assert is_same == [True, False, False]


def test_a_picture_becomes_a_png_and_a_table_plain_html(script):
    scene = sl.Scene(8, 8)
    scene.draw(sl.rect(0, 0, 8, 8), color=(0.2, 0.4, 0.6), label="<b>&")
    outputs = script.stored_outputs([new_output("display_data", scene._repr_mimebundle_())])
    heading, picture, table = (output.data for output in outputs)
    assert "Scene" in heading["text/html"]
    assert np.all(decode_png(picture["image/png"]) == (51, 102, 153), axis=2).sum() == 200 * 200
    assert "<td>&lt;b&gt;&amp;</td>" in table["text/html"]


def test_two_runs_store_the_same_bytes(script, tmp_path):
    code = "import stencillab as sl\nscene = sl.Scene(8, 8)\nscene.clear(color='red')\n"
    cells = [code + "sl.explore(scene)", "print('a', flush=True)\nprint('b')"]
    nbformat.write(
        new_notebook(cells=list(map(new_code_cell, cells))), path := tmp_path / "a.ipynb"
    )
    script.renew(path)
    first = path.read_bytes()
    script.renew(path)
    assert path.read_bytes() == first
    explorer, printed = (cell["outputs"] for cell in json.loads(first)["cells"])
    assert {kind for each in explorer for kind in each["data"]} == {
        "text/html",
        "image/png",
        "text/plain",
    }
    assert [each["text"] for each in printed] == [["a\n", "b\n"]]
