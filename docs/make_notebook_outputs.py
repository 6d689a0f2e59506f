"""Runs the course and stores its outputs in the notebooks, so that GitHub shows the pictures.

    .venv/bin/python docs/make_notebook_outputs.py [NOTEBOOKS]

It needs the packages of `./run pytest`, and Chromium for the lesson that captures a page.
"""

import hashlib
import json
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_output
from plain_outputs import plain_bundles

FOLDER = Path(__file__).parent.parent / "notebooks"
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def fingerprint(notebook):
    """Of the code and its outputs. Prose may change without a new run."""
    cells = [(cell.source, cell.outputs) for cell in notebook.cells if cell.cell_type == "code"]
    return hashlib.sha256(json.dumps(cells, sort_keys=True).encode()).hexdigest()[:16]


def stored_outputs(outputs):
    stored = []
    for output in outputs:
        if output.output_type != "stream":
            stored += [new_output("display_data", data) for data in plain_bundles(output.data)]
        elif output.name == "stderr":
            raise RuntimeError(f"a lesson wrote to standard error:\n{output.text}")
        elif stored and stored[-1].output_type == "stream":  # a kernel cuts text as it pleases
            stored[-1].text += output.text
        else:
            stored.append(new_output("stream", text=output.text))
    return stored


def store(notebook):
    """Leaves, of a notebook that has been run, only what is the same in every run."""
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = stored_outputs(cell.outputs), None
            cell.metadata = {k: v for k, v in cell.metadata.items() if k in ("tags", "jupyter")}
    notebook.metadata = {
        "kernelspec": KERNEL,
        "language_info": {"name": "python"},
        "stencillab": {"fingerprint": fingerprint(notebook)},
    }


def renew(path):
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        options = {"timeout": 600, "startup_timeout": 120, "force_raise_errors": True}
        NotebookClient(notebook, **options).execute(cwd=folder)
    store(notebook)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    for each in map(Path, sys.argv[1:] or sorted(FOLDER.glob("*.ipynb"))):
        renew(each)
        print(f"{each.name}: {each.stat().st_size // 1000} kB")
