import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from stencillab._cli import main
from stencillab._images.palette import stencil_palette
from stencillab.recipes._demos import DEMOS

TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"
WITH_NUMPY_ALONE = """
import runpy, sys
sys.modules.update(dict.fromkeys(["PIL", "trimesh", "matplotlib", "anywidget", "IPython"]))
runpy.run_module("stencillab", run_name="__main__")
"""


@pytest.fixture(autouse=True)
def in_a_folder_with_a_mesh(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.obj").write_text(TETRAHEDRON)


def panels(name):
    with Image.open(name) as image:
        picture = np.asarray(image)
    return picture[:, :640], picture[:, -640:]


def test_the_first_picture_needs_numpy_alone():
    said = subprocess.check_output([sys.executable, "-c", WITH_NUMPY_ALONE, "demo"], text=True)
    assert "Wrote demo.png" in said
    color, stencil = panels("demo.png")
    assert np.array_equal(
        color, DEMOS["outline"](None, 640, 480, 4).render().resolve().color[..., :3]
    )
    assert {*map(tuple, stencil[240])} == {*map(tuple, stencil_palette()[:2])}


def test_a_mesh_is_marked_in_the_stencil_and_ringed_in_one_colour():
    assert main(["demo", "a.obj", "-o", "a.png", "--samples", "1"]) == 0
    color, stencil = panels("a.png")
    inside = (stencil == stencil_palette()[1]).all(axis=2)
    assert 0.03 < inside.mean() < 0.6
    beside = (np.roll(inside, 1, axis=1) | np.roll(inside, -1, axis=1)) & ~inside
    (ring,) = np.unique(color[beside], axis=0)
    assert ring.tolist() != color[0, 0].tolist()


@pytest.mark.parametrize("name", ["tiles", "shadow-volumes"])
def test_a_recipe_can_be_chosen(name):
    assert main(["demo", "--recipe", name.replace("-", "_").upper()]) == 0
    expected = stencil_palette()[DEMOS[name](None, 640, 480, 4).render().stencil[0]]
    assert np.array_equal(panels("demo.png")[1], expected)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--recipe", "outlien"], "Did you mean 'outline'"),
        (["gone.obj"], "gone.obj"),
        (["-o", "a.obj"], "end its name in .png"),
        (["-o", "gone/a.png"], "No such file or directory: 'gone"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(arguments, cause, capsys, tmp_path):
    assert main(["demo", *arguments]) == 2
    assert cause in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == [TETRAHEDRON]
