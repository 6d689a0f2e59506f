"""The flow chart's boxes, and which of them a fragment lights up."""

import pytest

import stencillab as sl
from stencillab import display
from support.figures import SVG, layers, root_of, shadow, texts, words


def boxes(figure, lit=False):
    """Each box's title, with its other lines. A lit box has a thicker edge."""
    found = {}
    for box in root_of(figure).iter(f"{SVG}rect"):
        x, y, width, height = (float(box.get(name)) for name in ("x", "y", "width", "height"))
        if box.get("stroke") and (box.get("stroke-width") or not lit):
            inside = (w.text for w in words(figure) if 0 < w.x - x < width and 0 < w.y - y < height)
            title, *rest = inside
            found[title] = rest
    return found


def test_a_stencils_fields_fill_the_chart():
    face = sl.Stencil(
        compare="less", ref=3, read_mask=0x0F, fail_op="zero", pass_op="replace", write_mask=5
    )
    chart = boxes(display.flow_figure(face))
    assert chart["stencil test"] == ["(ref & 0x0F) < (stored & 0x0F)", "ref is 3"]
    ops = [chart[field] for field in ("fail_op", "depth_fail_op", "pass_op")]
    assert ops == [["zero"], ["keep"], ["replace with 3"]]
    assert chart["store in the stencil buffer"] == ["write mask 0x05: bits 00000101 may change"]
    assert boxes(display.flow_figure(face), lit=True) == {}


def test_each_face_that_is_drawn_has_a_chart():
    state = shadow(0.1).step("volume").state
    both = texts(display.flow_figure(state))
    order = ["Front faces", "increment-wrap", "Back faces", "decrement-wrap"]
    assert [text for text in both if text in order] == order
    assert "increment-wrap" not in texts(display.flow_figure(state.replace(cull="front")))


@pytest.mark.parametrize(
    ("options", "way"),
    [
        ({}, ["stencil test", "fail_op"]),
        ({"step": "volume"}, ["stencil test", "depth test", "write", "pass_op"]),
        ({"step": 2, "fragment": 1}, ["stencil test", "depth test", "depth_fail_op"]),
    ],
)
def test_the_fragments_way_is_lit(options, way):
    lit = boxes(display.flow_figure(shadow(0.25, -0.75), (0, 0), **options), lit=True)
    assert set(lit) == {*way, "store in the stencil buffer"}


def test_the_fragments_numbers():
    face = sl.Stencil(compare="less", ref=0x13, read_mask=0x0F, pass_op="invert", write_mask=0xF0)
    scene = sl.Scene(2, 2)
    scene.clear(depth=0.50001, stencil=0x25)
    scene.draw(layers(0.5), sl.State(stencil=face, depth_compare="less"))
    chart = boxes(display.flow_figure(scene, (0, 0)))
    assert chart["stencil test"][1] == "3 < 5 ?"
    assert chart["depth test"][1] == "0.5 < 0.50001 ?"
    assert chart["pass_op"] == ["invert", f"{0x25} → {0xDA}"]
    assert chart["store in the stencil buffer"][1] == f"the stored value, {0x25}, becomes {0xD5}"


def test_bad_input():
    scene = shadow(0.1)
    scene.draw(layers(-0.1), sl.State(cull="back"), label="gone")
    with pytest.raises(ValueError, match=r"step 4 \(gone\) is tested .* back faces are culled"):
        display.flow_figure(scene, (0, 0), step="gone")
    with pytest.raises(ValueError, match="none covers it"):
        display.flow_figure(scene, (3, 3))
    with pytest.raises(ValueError, match="fragment must be from 0 to 0"):
        display.flow_figure(scene, (0, 0), fragment=1)
    with pytest.raises(TypeError, match="pixel does not go with a state"):
        display.flow_figure(sl.State(), (0, 0))
    with pytest.raises(TypeError, match="a Stencil, a State or a Scene"):
        display.flow_figure(scene.render())
