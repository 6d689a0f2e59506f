"""What the grid, the filmstrip, the pass table and the history hold."""

import numpy as np
import pytest

import stencillab as sl
from stencillab import display
from support.figures import SVG, layers, lines, pictures, root_of, shadow, texts, words

DARK, ORANGE, BLUE = (0x20, 0x24, 0x2C), (0xE6, 0x9F, 0x00), (0x56, 0xB4, 0xE9)


def color_under(figure, word):
    for (x, y, width, height), pixels in pictures(figure):
        if 0 < word.x - x < width and 0 < word.y - y < height:
            row, column = (word.y - y) / height, (word.x - x) / width
            return tuple(pixels[int(row * len(pixels)), int(column * pixels.shape[1])])
    return None


def test_a_grid_has_each_value_in_its_cell_and_a_line_round_it():
    figure = display.grid_figure([[0, 1, 2], [2, 2, 0]])
    cells = [(word.text, color_under(figure, word)) for word in words(figure)]
    colors = {"0": DARK, "1": ORANGE, "2": BLUE}
    assert [cell for cell in cells if cell[1]] == [(text, colors[text]) for text in "012220"]
    assert len(list(root_of(figure).iter(f"{SVG}path"))) == 4 + 3


def test_a_region_keeps_the_buffers_coordinates():
    figure = display.grid_figure(np.arange(200).reshape(10, 20), region=(17, 8, 3, 2))
    assert lines(figure)[1:] == [
        ["17", "18", "19"],
        ["8"],
        ["177", "178", "179"],
        ["9"],
        ["197", "198", "199"],
    ]


def test_a_grids_planes_and_samples():
    scene = sl.Scene(1, 1, samples=4)
    scene.clear(color="black", depth=0.25)
    scene.draw(sl.rect(0, 0, 0.5, 1), sl.State(stencil=sl.Stencil(pass_op="invert")), color="red")
    figure = display.grid_figure(scene, planes=("color", "stencil", "depth"))
    assert lines(figure)[0] == ["colour", "stencil, sample 0", "depth, sample 0"]
    assert lines(figure)[-1] == ["255", "0.25"]
    assert pictures(figure)[0][1][0, 0].tolist() in ([127, 0, 0], [128, 0, 0])
    right_half = display.grid_figure(scene, planes=("color", "stencil"), sample=1)
    assert lines(right_half)[-1] == ["0"]
    assert not pictures(right_half)[0][1].any()


def test_a_filmstrip_shows_the_buffers_after_each_step():
    figure = display.filmstrip_figure(shadow(0.1, -0.2), columns=2)
    assert [line for line in lines(figure) if line[0][0].isdigit() and " " in line[0]] == [
        ["0 clear", "1 wall"],
        ["2 volume", "3 light"],
    ]
    corners = [tuple(pixels[1, 1]) for _, pixels in pictures(figure)]
    assert corners[::2] == [(255, 255, 255), (128, 128, 128), (128, 128, 128), (255, 0, 0)]
    chosen = display.filmstrip_figure(shadow(0.1, 0.2), planes="stencil", steps=[1, "volume"])
    assert [tuple(pixels[1, 1]) for _, pixels in pictures(chosen)] == [DARK, BLUE]
    assert ["0", "0", "0", "0", "2", "0", "0", "0"] in lines(chosen)  # the top row of each
    assert lines(chosen)[-2:] == [["0", "2"], ["After 2 of 4 steps"]]


def test_a_large_scenes_filmstrip_keeps_a_stray_pixel():
    scene = sl.Scene(2000, 1000)
    scene.draw(sl.rect(999, 1, 1, 1), sl.State(stencil=sl.Stencil(pass_op="replace", ref=1)))
    (((*_, width, height), pixels),) = pictures(display.filmstrip_figure(scene, planes="stencil"))
    assert (width / height, pixels.shape) == (2, (256, 512, 3))
    assert (pixels == ORANGE).all(axis=2).sum() == 1


def long_scene(count):
    scene = sl.Scene(2, 2)
    for _ in range(count):
        scene.draw(layers(0.5), label="again")
    return scene


def test_a_long_filmstrip_says_what_it_left_out():
    figure = display.filmstrip_figure(long_scene(23), planes="color")
    assert [text for text in texts(figure) if "again" in text] == [
        f"{step} again" for step in range(0, 23, 2)
    ]
    assert "After 12 of 23 steps" in texts(figure)


def test_a_pass_table_has_a_row_for_each_face_that_differs():
    figure = display.pass_table_figure(shadow(0.1), steps=[0, "volume"])
    assert [" ".join(line) for line in lines(figure)[2:]] == [
        "0 clear clears colour to #ffffff, depth to 1, stencil to 0",
        "2 volume front always 0 0xFF 0xFF keep keep increment-wrap less off off",
        "back always 0 0xFF 0xFF keep keep decrement-wrap less off off",
    ]
    by_text = {word.text: word for word in words(figure)}
    assert by_text["increment-wrap"].x == by_text["pass"].x
    assert by_text["increment-wrap"].bold
    assert not by_text["keep"].bold


def test_a_pass_table_of_a_state_and_of_a_solution():
    assert "depth_bias=2" in texts(display.pass_table_figure(sl.State(depth_bias=2)))
    passes = [sl.Pass("A", label="mask"), sl.Pass(label="content")]
    solution = sl.solve(passes, [sl.Example("A", True), sl.Example("", False)])[0]
    assert [line[0] for line in lines(display.pass_table_figure(solution))[2:]] == [
        "mask",
        "content",
    ]


def test_a_history_has_each_fragment_with_its_arithmetic():
    figure = display.history_figure(shadow(0.25, -0.75), (0, 0), steps=["volume"])
    found = lines(figure)
    assert found[0][0].startswith("Pixel (0, 0) ends with stencil 1")
    assert [line for line in found[2:] if len(line) > 1] == [
        ["2 volume", "front 0", "passed", "0", "→", "1", "0.5", "808080ff"],
        ["2 volume", "back 1", "depth-failed", "1", "0.5", "808080ff"],
    ]
    assert ["depth test: fragment 0.75 < stored 0.5: fails"] in found
    assert "Nothing clears or covers it." in texts(display.history_figure(sl.Scene(1, 1), (0, 0)))


BARE = sl.Scene(100, 2, stencil=False)


@pytest.mark.parametrize(
    ("kind", "source", "options", "error", "message"),
    [
        ("grid", BARE, {}, ValueError, "no stencil buffer"),
        ("grid", BARE, {"planes": "color"}, ValueError, "at most 64 cells .* region="),
        ("grid", [[1]], {"planes": "colour"}, ValueError, "Did you mean 'color'"),
        ("grid", [[1]], {"planes": []}, ValueError, "planes is empty"),
        ("grid", [[1]], {"region": (1, 0, 1, 1)}, ValueError, "within the 1x1 buffer"),
        ("grid", [[1]], {"region": (0, 0, 0, 1)}, ValueError, "must hold a pixel"),
        ("grid", [[1]], {"sample": 1}, ValueError, "sample must be from 0 to 0"),
        ("grid", [[256]], {}, ValueError, "from 0 to 255"),
        ("filmstrip", sl.Scene(1, 1), {}, ValueError, "no steps"),
        ("filmstrip", sl.Framebuffer(1, 1), {}, TypeError, "must be a Scene"),
        ("filmstrip", long_scene(49), {"steps": "again"}, ValueError, "at most 48 steps"),
        ("filmstrip", long_scene(1), {"columns": 0}, ValueError, "columns must be from 1"),
        ("pass_table", long_scene(101), {}, ValueError, "at most 100 steps"),
        ("pass_table", sl.State(), {"steps": [0]}, TypeError, "steps does not go with"),
        ("pass_table", sl.Stencil(), {}, TypeError, "a Scene, a State or one Solution"),
        ("history", long_scene(101), {"pixel": (0, 0)}, ValueError, "at most 100 rows"),
        ("history", long_scene(1), {"pixel": 0}, TypeError, r"pixel must be \(x, y\)"),
    ],
)
def test_bad_input(kind, source, options, error, message):
    with pytest.raises(error, match=message):
        getattr(display, f"{kind}_figure")(source, **options)
