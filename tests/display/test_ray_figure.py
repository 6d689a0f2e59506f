"""The counts along a ray, against ones worked out by hand."""

import numpy as np
import pytest

import stencillab as sl
from stencillab import display
from support.figures import SVG, layers, lines, root_of, shadow, texts, words


def lane(figure, name):
    (found,) = [line[1:] for line in lines(figure) if line[0] == name and line[-1] != name][-1:]
    return found


def solids(figure):
    """Each solid as the columns that it spans. The eye is in column 0."""
    columns = [0, *sorted(w.x for w in words(figure) if w.text in ("front", "back"))]
    spans = [
        (float(box.get("x")), float(box.get("x")) + float(box.get("width")))
        for box in root_of(figure).iter(f"{SVG}rect")
        if box.get("fill-opacity")
    ]
    return [(columns.index(max(left, 0)), columns.index(right)) for left, right in spans]


def test_faces_are_counted_nearest_first_whatever_their_order_in_the_mesh():
    figure = display.ray_figure(shadow(-0.3, -0.7, 0.2, 0.1), (0, 0))
    assert lines(figure)[1] == ["volume", "volume", "volume", "wall", "volume"]
    assert lines(figure)[2] == ["front", "front", "back", "front", "back"]
    assert lane(figure, "volume") == ["0", "1", "2", "1", "1", "1"]
    assert ["+1", "+1", "\N{MINUS SIGN}1"] in lines(figure)
    assert ["passes", "passes", "passes", "depth fails"] in lines(figure)
    assert lane(figure, "light") == ["1", "1", "1", "not drawn"]
    assert solids(figure) == [(1, 3), (2, 5)]


def test_the_real_order_is_shown_where_it_matters():
    figure = display.ray_figure(shadow(-0.3, 0.1, ops="clamp"), (0, 0))
    assert lane(figure, "volume") == [
        "0",
        "1",
        "0",
        "1",
    ]  # the back face came first, and stuck at 0
    assert ["#2", "#1"] in lines(figure)
    harmless = display.ray_figure(shadow(0.1, -0.3, ops="clamp"), (0, 0))
    assert lane(harmless, "light") == ["0", "0", "0", "drawn"]
    assert "#1" not in texts(harmless)


@pytest.mark.parametrize("seed", range(40))
def test_each_step_ends_with_what_is_rendered(seed):
    random = np.random.default_rng(seed)

    def face():
        ops = dict(
            zip(["fail_op", "depth_fail_op", "pass_op"], random.choice(sl.Op, 3), strict=True)
        )
        return sl.Stencil(compare=random.choice(sl.Compare), ref=random.integers(3), **ops)

    scene = sl.Scene(2, 2)
    scene.clear(depth=0.5, stencil=1)
    for name in "abc":
        state = sl.State(
            stencil=face(),
            stencil_back=face(),
            depth_compare=random.choice(sl.Compare),
            depth_write=bool(random.integers(2)),
            cull=random.choice(["none", "back"]),
            color_mask="",
        )
        scene.draw(layers(*random.choice([0.25, -0.25, 0.5, -0.5, 0.75], 4)), state, label=name)
    figure = display.ray_figure(scene, (0, 0))
    for count, name in enumerate("abc", 2):
        rendered = scene.with_steps(scene.steps[:count]).render().stencil[0, 0]
        assert lane(figure, name)[-1] == str(rendered)


def test_a_culled_face_still_closes_its_solid():
    scene = sl.Scene(2, 2)
    marks = sl.State(stencil=sl.Stencil(pass_op="replace", ref=7), cull="back", color_mask="")
    scene.draw(layers(0.2, -0.6), marks, label="box")
    figure = display.ray_figure(scene, (0, 0))
    assert solids(figure) == [(1, 2)]
    assert ["passes", "culled"] in lines(figure)
    assert lane(figure, "box") == ["0", "7", "7"]


def test_a_mesh_drawn_again_with_a_bias_is_one_solid_but_moved_it_is_two():
    scene, box = sl.Scene(2, 2), layers(0.25, -0.5)
    scene.draw(box, sl.State(depth_compare="less", depth_write=True), label="box")
    scene.draw(box, sl.State(depth_compare="less", depth_bias=-4), label="decal")
    figure = display.ray_figure(scene, (0, 0))
    assert solids(figure) == [(1, 2)]
    assert lane(figure, "decal")[-1] == "drawn"
    assert "#1" not in texts(figure)
    scene.draw(box, transform=sl.translate(0, 0, 0.125))
    assert solids(display.ray_figure(scene, (0, 0))) == [(1, 3), (2, 4)]


def test_the_eye_is_inside_a_closed_mesh_but_not_behind_a_sheet():
    scene = sl.Scene(8, 8)
    scene.draw(sl.box(4, 4, 4), transform=sl.perspective(60, 1, 0.1, 10))
    assert solids(display.ray_figure(scene, (2, 3))) == [(0, 1)]
    assert solids(display.ray_figure(shadow(-0.3), (0, 0))) == []


def test_clears_between_draws_and_chosen_steps():
    scene = shadow(0.1)
    scene.clear(stencil=9, label="wipe")
    assert lane(display.ray_figure(scene, (0, 0)), "wipe") == ["9"]
    figure = display.ray_figure(scene, (0, 0), steps=["light"])
    assert "volume" not in texts(figure)
    assert lane(figure, "light") == ["1", "1", "1", "not drawn"]
    assert "It meets no face." in texts(display.ray_figure(scene, (3, 3)))


def test_a_sample_has_its_own_ray():
    scene = sl.Scene(1, 1, samples=4)
    marks = sl.State(stencil=sl.Stencil(pass_op="invert"), color_mask="")
    scene.draw(sl.rect(0, 0, 0.5, 1), marks, label="left")  # samples 0 and 2 lie in this half
    assert lane(display.ray_figure(scene, (0, 0), sample=2), "left")[-1] == "255"
    assert "It meets no face." in texts(display.ray_figure(scene, (0, 0), sample=1))


FLIP = [
    sl.Pass("A B", label="flip", stencil=sl.Stencil(), pass_op="invert"),
    sl.Pass(label="fill", stencil=sl.Stencil(compare="not-equal")),
]


def test_an_example_alone():
    figure = display.ray_figure(sl.Example("-V wall +V -V", show=False))
    assert lines(figure)[:2] == [
        ["-V wall +V -V: the pixel should be hidden"],
        ["V", "wall", "V", "V"],
    ]
    assert solids(figure) == [(0, 1), (3, 4)]


def test_an_example_under_known_passes():
    figure = display.ray_figure(sl.Example("A=B -A", show=False, stencil=1), passes=FLIP)
    assert lane(figure, "flip") == ["1", "254", "1", "254", "254"]
    assert lane(figure, "fill") == ["254", "254", "254", "drawn"]
    assert {"same depth", "The pixel shows, which is wrong."} <= set(texts(figure))
    empty = display.ray_figure(sl.Example("", show=False), passes=FLIP)
    assert "The pixel is hidden, as wanted." in texts(empty)


def test_an_example_under_a_solution():
    passes = [sl.Pass("A"), sl.Pass("B"), sl.Pass()]
    rays = {"": False, "A": True, "B": True, "A B": False}
    examples = [sl.Example(ray, show) for ray, show in rays.items()]
    solution = sl.solve(passes, examples)[0]
    for example in examples:
        figure = display.ray_figure(example, passes=passes, solution=solution)
        assert lane(figure, "screen")[-1] == ("drawn" if example.show else "not drawn")


RAY = sl.Example("A", show=True)


@pytest.mark.parametrize(
    ("source", "options", "error", "message"),
    [
        ("+A -A", {}, TypeError, "write sl.Example"),
        (shadow(0.1), {}, TypeError, r"pixel must be \(x, y\)"),
        (shadow(0.1), {"pixel": (4, 0)}, ValueError, "x must be from 0 to 3"),
        (shadow(0.1), {"pixel": (0, 0), "passes": FLIP}, TypeError, "passes does not go with"),
        (shadow(0.1), {"pixel": (0, 0), "steps": ["volme"]}, ValueError, "Did you mean 'volume'"),
        (shadow(0.1), {"pixel": (0, 0), "steps": []}, ValueError, "steps is empty"),
        (shadow(*[0.1] * 65), {"pixel": (0, 0)}, ValueError, "64 faces"),
        (sl.Scene(1, 1, stencil=False), {"pixel": (0, 0)}, ValueError, "no stencil buffer"),
        (RAY, {"pixel": (0, 0)}, TypeError, "pixel does not go with"),
        (RAY, {"solution": [sl.State()]}, TypeError, "needs passes too"),
        (RAY, {"passes": [sl.Pass("A")]}, ValueError, "pass 1 leaves compare, .* unknown"),
        (RAY, {"passes": [sl.Pass("AA")]}, ValueError, "no pass draws 'A', only .'AA'."),
        (RAY, {"passes": FLIP, "solution": [sl.State()]}, ValueError, "one for each"),
        (RAY, {"passes": FLIP, "solution": sl.State()}, TypeError, "one Solution"),
    ],
)
def test_bad_input(source, options, error, message):
    with pytest.raises(error, match=message):
        display.ray_figure(source, **options)
