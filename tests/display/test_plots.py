"""The Matplotlib helpers, judged by the pixels that Matplotlib draws."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import stencillab as sl
from stencillab import display


@pytest.fixture
def ax():
    return Figure(figsize=(3, 2)).subplots()


@pytest.fixture
def scene():
    scene = sl.Scene(4, 2)
    mark = sl.State(stencil=sl.Stencil(pass_op="replace", ref=2), depth_write=True)
    scene.draw(sl.rect(0, 0, 1, 1, z=0.25), mark, color="red")
    scene.draw(
        sl.rect(0, 0, 2, 1, z=0.5),
        sl.State(stencil=sl.Stencil(compare="equal"), depth_write=True),
        label="$a^$",
    )
    return scene


def drawn(ax, *pixels):
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    image = np.asarray(canvas.buffer_rgba())[::-1]
    places = ax.transData.transform(np.subtract(pixels, 0.35)).astype(int)
    return [bytes(image[y, x, :3]).hex() for x, y in places]


def keys(ax):
    legend = ax.get_legend()
    colors = (np.rint(255 * np.array(key.get_facecolor()[:3])) for key in legend.legend_handles)
    return {
        t.get_text(): bytes(c.astype(np.uint8)).hex()
        for t, c in zip(legend.texts, colors, strict=True)
    }


def test_stencil(scene, ax):
    assert display.plot_stencil(scene, ax=ax) is ax
    assert drawn(ax, (0, 0), (0, 1)) == ["56b4e9", "20242c"]
    assert keys(ax) == {"0": "20242c", "2": "56b4e9"}
    assert [text.get_text() for text in ax.texts] == list("20000000")


def test_one_bit(ax):
    display.plot_stencil([[4, 3]], bit=2, ax=ax)
    assert drawn(ax, (0, 0), (1, 0)) == ["e69f00", "20242c"]


def test_color(scene, ax):
    display.plot_color(scene.render(), ax=ax)
    assert drawn(ax, (0, 0), (1, 0)) == ["ff0000", "ffffff"]


def test_depth(scene, ax):
    display.plot_depth(scene, ax=ax)
    near, far, empty = drawn(ax, (0, 0), (1, 0), (2, 0))
    assert "ffffff" == near > far > empty == "000000"


def test_outcome(scene, ax):
    display.plot_outcome(scene, "$a^$", ax=ax)
    named = keys(ax)
    assert drawn(ax, (0, 0), (1, 0), (2, 0)) == [
        named[k] for k in ("stencil-failed", "passed", "untouched")
    ]


def test_without_axes_a_figure_is_made(scene):
    plt.switch_backend("agg")
    ax = display.plot_stencil(scene)
    assert ax.figure is plt.gcf()
    plt.close(ax.figure)


def test_bad_arguments(scene, ax):
    with pytest.raises(TypeError, match="ax must be"):
        display.plot_color(scene, ax=ax.figure)
    with pytest.raises(TypeError, match="Framebuffer or a Scene"):
        display.plot_depth([[0.5]], ax=ax)
    with pytest.raises(ValueError, match="from 0 to 7"):
        display.plot_stencil(scene, bit=8, ax=ax)
