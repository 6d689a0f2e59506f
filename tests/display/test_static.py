"""What each kind of object shows as a cell's last line."""

import pickle
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import stencillab as sl
from stencillab.display import bit_planes
from support.shown import Shown, decode_png

DARK, ORANGE, SKY_BLUE = (0x20, 0x24, 0x2C), (0xE6, 0x9F, 0), (0x56, 0xB4, 0xE9)  # 0, 1 and 2
MARK = sl.State(stencil=sl.Stencil(pass_op="replace", ref=1), color_mask="")
INSIDE = sl.State(stencil=sl.Stencil(compare="equal", ref=1))
COUNT = sl.State(stencil=sl.Stencil(pass_op="increment-wrap"))


def clipping(label="mask", **options):
    """The mask is the left half, and the content is the top half."""
    scene = sl.Scene(40, 40, **options)
    scene.clear(color="black", depth=1, stencil=0)
    scene.draw(sl.rect(0, 0, 20, 40), MARK, label=label)
    scene.draw(sl.rect(0, 0, 40, 20), INSIDE, color="red", label="content")
    return scene


def at(image, across, down):
    return tuple(image[int(down * len(image)), int(across * image.shape[1])].tolist())


def holds(image, color):
    return (image == color).all(axis=2)


def test_a_framebuffer_shows_its_planes_and_a_legend():
    buffer = clipping().render()
    buffer.depth[:10], buffer.depth[10:20] = 0.25, 0.5
    shown = Shown(buffer)
    color, stencil, depth = (
        shown.images[f"the {n} buffer"] for n in ("colour", "stencil", "depth")
    )
    assert [at(color, x, 0.2) for x in (0.2, 0.8)] == [(255, 0, 0), (0, 0, 0)]
    assert [at(stencil, x, 0.8) for x in (0.2, 0.8)] == [ORANGE, DARK]
    assert at(depth, 0, 0.1) > at(depth, 0, 0.4) > at(depth, 0, 0.9)
    assert "0 800 px 1 800 px" in shown.text
    assert "0.25" in shown.text
    fallback = decode_png(shown.bundle["image/png"])
    assert [at(fallback, x, 0.2) for x in (0.1, 0.4)] == [(255, 0, 0), ORANGE]


def test_transparent_black_does_not_look_like_black():
    assert Shown(sl.Framebuffer(50, 50)).images["the colour buffer"].min() > 100


def test_a_small_stencil_buffer_shows_its_numbers():
    buffer = sl.Framebuffer(16, 16)
    buffer.stencil = np.arange(256).reshape(16, 16)
    shown = Shown(buffer)
    assert np.array_equal(np.array(shown.rows, int), buffer.stencil)
    assert "and 240 more" in shown.text


def test_numbers_are_drawn_into_small_pictures():
    scene = sl.Scene(2, 1)
    scene.clear(stencil=[[7, 0]])
    (frame,) = Shown(scene).images.values()
    ink = holds(frame[len(frame) // 2 :, : frame.shape[1] // 2], (0, 0, 0))
    glyph = ink[np.ix_(ink.any(axis=1), ink.any(axis=0))]
    scale = len(glyph) // 5
    assert glyph[::scale, ::scale].tolist() == [[1, 1, 1]] + [[0, 0, 1]] * 4


def test_a_huge_buffer_is_shown_small_and_keeps_its_stray_pixels():
    buffer = sl.Framebuffer(3000, 2000)
    buffer.stencil[:, 1000:] = 1
    buffer.stencil[3, 7] = 2
    tracemalloc.start()
    shown = Shown(buffer)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    stencil = shown.images["the stencil buffer"]
    assert stencil.shape == (200, 300, 3)
    assert np.argwhere(holds(stencil, SKY_BLUE)).tolist() == [[0, 0]]
    assert shown.size < 30_000
    assert peak < 4 * buffer.stencil.size


def test_a_pinhole_survives_shrinking():
    buffer = sl.Framebuffer(900, 900)
    buffer.stencil = 1
    buffer.stencil[451, 452] = 0
    assert np.argwhere(holds(Shown(buffer).images["the stencil buffer"], DARK)).tolist() == [
        [150, 150]
    ]


@pytest.mark.parametrize("size", [(1, 1), (1, 16384), (16384, 1), (33, 2), (301, 299)])
def test_odd_sizes_show(size):
    scene = sl.Scene(*size)
    scene.draw(sl.rect(0, 0, *size), COUNT.replace(depth_write=True))
    for obj in (scene, scene.render(), bit_planes(scene)):
        assert holds(decode_png(Shown(obj).bundle["image/png"]), ORANGE).any()


def test_a_missing_stencil_buffer_is_said():
    scene = clipping(stencil=False)
    for obj in (scene, scene.render()):
        assert "no stencil buffer" in Shown(obj).text
    assert "no stencil buffer" not in Shown(clipping()).text


def test_a_scene_is_a_filmstrip_over_its_pass_table():
    shown = Shown(clipping())
    frames = list(shown.images.values())
    assert [at(frame, 0.2, 0.1) for frame in frames] == [(0, 0, 0), (0, 0, 0), (255, 0, 0)]
    assert [at(frame, 0.2, 0.9) for frame in frames] == [DARK, ORANGE, ORANGE]
    clear, mask, content = shown.records()
    assert "stencil to 0" in clear["faces"]
    assert (mask["step"], mask["pass"], mask["colour"]) == ("mask", "replace", "off")
    assert (content["compare"], content["ref"], content["depth write"]) == ("equal", "1", "off")


def test_a_state_shows_each_field_under_its_heading():
    face = sl.Stencil(
        compare="less",
        ref=9,
        read_mask=0x0F,
        write_mask=0xF0,
        fail_op="zero",
        depth_fail_op="invert",
        pass_op="replace",
    )
    expected = {"compare": "less", "ref": "9", "read mask": "0x0F", "write mask": "0xF0"}
    expected |= {"fail": "zero", "depth-fail": "invert", "pass": "replace"}
    assert Shown(face).records() == [expected]
    state = sl.State(stencil_back=face, depth_write=True, blend="alpha")
    front, back, others = Shown(state).records()
    assert (front["faces"], front["compare"], back["faces"]) == ("front", "always", "back")
    assert back.items() >= (expected | {"depth write": "on"}).items()
    assert "blend='alpha'" in others.values()
    assert [row["faces"] for row in Shown(state.replace(cull="front", blend=None)).records()] == [
        "back"
    ]


def test_thousands_of_steps_stay_small_and_every_gap_is_counted():
    scene, square = sl.Scene(64, 64), sl.rect(0, 0, 8, 8)
    for _ in range(2049):
        scene.draw(square, COUNT)
    for obj in (scene, scene.trace(), scene.explain(1, 1)):
        assert Shown(obj).size < 80_000
    shown = Shown(scene)
    assert at(shown.images["colour and stencil after step 2048"], 0.05, 0.55) == ORANGE
    hidden = sum(int(row[1].split()[1]) for row in shown.rows[1:] if not row[0])
    assert hidden + sum(bool(row[0]) for row in shown.rows[1:]) == 2049


def test_an_empty_scene_shows():
    scene = sl.Scene(4, 4)
    assert "0 steps" in Shown(scene).text
    assert "0 steps" in Shown(scene.trace()).text
    assert "Nothing clears or covers it" in Shown(scene.explain(0, 0)).text


def test_a_history_shows_its_arithmetic():
    _, content, why = Shown(clipping().explain(30, 5)).records()
    assert (content["step"], content["outcome"]) == ("2 content", "stencil-failed")
    assert "ref 1 (0b00000001) == stored 0 (0b00000000): fails" in why["step"]


def test_a_history_folds_the_fragments_that_changed_nothing():
    scene = sl.Scene(2, 2)
    front = sl.rect(0, 0, 2, 2)
    back = front.replace(indices=front.indices[:, ::-1])
    layers = sl.join_meshes([back, front, back, front])
    scene.draw(layers, sl.State(cull="back"), label="paints once")
    scene.draw(layers, sl.State(cull="back", stencil=sl.Stencil(compare="never")), label="fails")
    scene.draw(layers, sl.State(stencil=sl.Stencil(pass_op="decrement-clamp")), label="clamps")
    history = scene.explain(1, 1)
    shown = Shown(history)
    outcomes = ["passed", "stencil-failed", *4 * ["passed"]]
    assert [row["outcome"] for row in shown.records() if "outcome" in row] == outcomes
    assert len([line for line in str(history).splitlines() if line[0].isdigit()]) == len(outcomes)
    for text in (shown.text, str(history)):
        assert "3 more changed nothing: 2 back culled, 1 front passed" in text
        assert "3 more changed nothing: 2 back culled, 1 front stencil-failed" in text
    assert "back faces are culled" in shown.text  # for whoever opens a fold
    assert len(history) == 12


def test_a_trace_shows_outcomes_and_counts():
    shown = Shown(clipping().trace())
    content = shown.records()[2]
    assert (content["passed"], content["stencil-failed"], content["depth-failed"]) == (
        "400",
        "400",
        "0",
    )
    outcome = shown.images["the outcome of step 2 at each pixel"]
    assert len({at(outcome, *place) for place in [(0.2, 0.2), (0.8, 0.2), (0.8, 0.8)]}) == 3


def test_a_finding_shows_its_evidence_and_fix():
    (finding,) = clipping(stencil=False).check()
    text = Shown(finding).text
    for part in (
        finding.code,
        finding.message,
        finding.mend.replace("`", ""),
        f"explain{finding.pixel}",
    ):
        assert part in text


def test_labels_stay_text():
    label = "\"'><script>alert(1)</script><a href=x onclick=y>&lt;"
    scene = clipping(label)
    finding = sl.Finding(
        code="c", step=1, label=label, message=label, mend=label, pixels=0, pixel=None
    )
    for obj in (scene, scene.trace(), scene.explain(1, 1), finding):
        shown = Shown(obj)
        assert label in shown.text
        assert not shown.tags & {"script", "a", "link", "iframe"}
        assert shown.attributes <= {
            "class",
            "style",
            "title",
            "colspan",
            "src",
            "alt",
            "width",
            "height",
        }


def test_a_long_or_unprintable_label_is_tamed():
    shown = Shown(clipping("a\0\n\ud800" + "b" * 100_000))
    assert "a   bbb" in shown.text
    assert len(shown.bundle["text/html"].encode()) < 20_000


def test_bit_planes():
    values = np.array([[0b1000_0001, 0b0000_0101]])
    planes = pickle.loads(pickle.dumps(bit_planes(values)))
    expected = np.unpackbits(values.astype(np.uint8)[None], axis=0, bitorder="little")
    assert np.array_equal(list(planes), expected)
    images = Shown(planes).images
    for bit in range(8):
        seen = [at(images[f"bit {bit} of the stencil buffer"], x, 0.05) for x in (0.05, 0.55)]
        assert seen == [ORANGE if on else DARK for on in expected[bit, 0]]


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ([1, 2], "shape"),
        ([[256]], "0 to 255"),
        (sl.Framebuffer(2, 2, stencil=False), "stencil=True"),
    ],
)
def test_bit_planes_of_what_is_no_stencil_buffer(source, complaint):
    with pytest.raises(ValueError, match=complaint):
        bit_planes(source)


def test_showing_needs_numpy_alone():
    code = (
        "import sys; sys.modules.update(PIL=None, matplotlib=None, IPython=None, anywidget=None)\n"
        "import stencillab as sl\n"
        "scene = sl.Scene(8, 8); scene.clear()\n"
        "print(sorted(scene._repr_mimebundle_())); sl.explore(scene)"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout == "['image/png', 'text/html', 'text/plain']\n"
    assert "'explorer' extra" in result.stderr
