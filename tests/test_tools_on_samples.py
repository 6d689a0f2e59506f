"""Each tool on a multisampled scene. The left half of column 2 holds samples 0 and 2 of four."""

import pickle

import numpy as np
import pytest

import stencillab as sl
from stencillab import recipes
from stencillab._cli import main
from stencillab.testing import assert_color, assert_snapshot, assert_stencil, stencil_art
from support import random_scenes as make

MARK = sl.State(stencil=sl.Stencil(pass_op="replace", ref=1), color_mask="")
MASK = sl.rect(0, 0, 2.5, 2)
MARKS = np.array([[[1, 1, edge, 0]] * 2 for edge in (1, 0, 1, 0)])


def clipped(ref=1, **state):
    scene = sl.Scene(4, 2, samples=4)
    scene.clear("black", 1, 0)
    scene.draw(MASK, MARK, label="mask")
    inside = sl.State(stencil=sl.Stencil(compare="equal", ref=ref), **state)
    scene.draw(sl.rect(0, 0, 4, 2), inside, label="content")
    return scene


def test_explain_follows_one_sample_and_says_when_others_differ():
    inside, outside = (clipped().explain(2, 0, sample=n) for n in (0, 1))
    assert (inside[-1].outcome, outside[-1].outcome) == ("passed", "stencil-failed")
    assert (inside.stencils, inside.differing, outside.differing) == ((1, 0, 1, 0), (1, 3), (0, 2))
    assert "samples differ: samples 1 and 3 went another way" in repr(inside)
    assert "explain(2, 0, sample=1)" in inside._repr_mimebundle_()["text/html"]
    # The rectangles' diagonals part these pixels' samples, which is no difference.
    assert all("differ" not in repr(clipped().explain(x, y)) for x in (0, 1, 3) for y in (0, 1))
    with pytest.raises(ValueError, match=r"4 samples a pixel.*no sample 4"):
        clipped().explain(0, 0, sample=4)


def test_explain_names_what_left_a_sample_out():
    assert "leaves out sample 1" in clipped(sample_mask=0b1101).explain(0, 0, 1)[-1].reason
    scene = sl.Scene(1, 1, samples=4)
    scene.draw(sl.rect(0, 0, 1, 1), sl.State(alpha_to_coverage=True), color=(1, 1, 1, 0.4))
    assert [scene.explain(0, 0, n)[0].outcome for n in range(4)] == ["passed"] * 2 + [
        "discarded"
    ] * 2
    assert "alpha is over 0.5, and it is 0.4" in scene.explain(0, 0, 2)[0].reason


@pytest.mark.parametrize("seed", range(6))
def test_histories_and_traces_agree_with_rendering(seed):
    rng = np.random.default_rng(seed)
    scene = make.random_scene(rng, 24, samples=[2, 4, 8][seed % 3])
    buffer = scene.render()
    outcomes = {each.index: each.outcome for each in scene.trace()}
    for sample, y, x in rng.integers(buffer.stencil.shape, size=(12, 3)).tolist():
        history = scene.explain(x, y, sample)
        assert history.stencils == tuple(buffer.stencil[:, y, x])
        assert history.color == tuple(buffer.color[sample, y, x])
        for step, outcome in outcomes.items():
            reached = [
                e.outcome for e in history if e.step == step and e.outcome in sl.Trace.OUTCOMES
            ]
            assert outcome[sample, y, x] == max(map(sl.Trace.OUTCOMES.index, reached), default=0)


def test_a_trace_counts_samples():
    content = clipped(sample_mask=0b0111).trace()["content"]
    assert (content.passed, content.stencil_failed, content.discarded) == (16, 8, 8)


def test_a_finding_names_a_sample_that_shows_it():
    scene = sl.Scene(4, 2, samples=4)
    scene.clear()
    scene.draw(MASK, MARK)
    wrong = sl.State(stencil=sl.Stencil(compare="equal", ref=2), sample_mask=0b0100)
    scene.draw(sl.rect(0, 0, 4, 2), wrong)
    (finding,) = scene.check()
    assert (finding.code, finding.pixels, finding.sample) == ("test-never-passes", 8, 2)
    assert "sample=2)" in repr(finding)
    assert finding.fixed.samples == 4


@pytest.mark.parametrize(
    "wish",
    [
        {"color": clipped().render().color},
        {"color": clipped().render().resolve().color},
        {"color": {(2, 0): np.uint8([128, 128, 128]), (0, 0): "white"}},
        {"show": [("content", 2, 0), ("content", 0, 0)], "hide": [("content", 3, 0)]},
    ],
)
def test_fix_works_to_the_resolved_picture(wish):
    best = clipped(ref=2).fix(**wish)[0]
    assert np.array_equal(best.scene.render().color[..., 0], 255 * MARKS)
    assert best.changed == 6
    assert "6 pixels changed" in best._repr_mimebundle_()["text/html"]


@pytest.mark.parametrize("seed", range(3))
def test_a_sweep_gives_what_rendering_each_state_does(seed):
    scene = make.random_scene(np.random.default_rng(seed), 30, samples=4)
    steps = [*scene.steps]
    steps.insert(3, sl.Clear(stencil=np.indices((4, scene.height, scene.width)).sum(axis=0)))
    scene = scene.with_steps(steps)
    swept = sl.sweep(scene, 1, compare=..., pass_op=["invert", "zero"])
    assert swept.stencil.shape == (8, 2, 4, scene.height, scene.width)
    for group in swept.groups:
        direct = scene.with_steps([steps[0], steps[1].replace(state=group.state), *steps[2:]])
        assert make.planes_bytes(group.framebuffer) == make.planes_bytes(direct.render())


def test_solve_takes_what_each_sample_should_show():
    (best, *_) = sl.solve(clipped(ref=2), MARKS == 1, unknown=["content"])
    assert np.array_equal(best.scene.render().color[..., 0], 255 * MARKS)


def test_assertions_hold_every_sample_unless_one_is_named():
    scene = clipped()
    assert_stencil(scene, MARKS)
    assert_stencil(scene, 1, region=MASK)
    assert_stencil(scene, "111.\n111.", sample=2)
    assert stencil_art(scene) == "11?.\n11?."
    assert stencil_art(scene.render().stencil, sample=1) == "11..\n11.."
    with pytest.raises(
        AssertionError, match=r"(?s)in sample 1 at 2 of 8 .*Sample 1 of pixel \(2, 0\)"
    ):
        assert_stencil(scene, "111.\n111.")
    assert_color(scene, "#808080", region=(2, 0, 1, 2))
    assert_color(scene, "white", region=MASK)  # the pixels that it covers wholly
    assert_color(scene, "black", region=(2, 0, 2, 2), sample=3)
    with pytest.raises(AssertionError, match="in sample 0"):
        assert_color(scene, scene.render().color[::-1])


def test_a_snapshot_keeps_every_sample(tmp_path):
    buffer = clipped().render()
    assert_snapshot(buffer, tmp_path / "frame", update=True)
    assert_snapshot(clipped(), tmp_path / "frame")
    buffer.stencil[3, 1, 0] = 9
    with pytest.raises(AssertionError, match=r"in sample 3 .*first at \(0, 1\)"):
        assert_snapshot(buffer, tmp_path / "frame")


def test_files_and_pickles_keep_samples(tmp_path, capsys):
    scene = make.random_scene(np.random.default_rng(0), 30, samples=8)
    planes = scene.render()
    scene.clear(planes.color[::-1], planes.depth[::-1], planes.stencil[::-1], scissor=(0, 0, 9, 9))
    scene.save(tmp_path / "frame.scene")
    for again in (sl.load_scene(tmp_path / "frame.scene"), pickle.loads(pickle.dumps(scene))):
        assert make.planes_bytes(again.render()) == make.planes_bytes(scene.render())
    assert main(["explain", str(tmp_path / "frame.scene"), "0", "0", "--sample", "7"]) == 0
    assert capsys.readouterr().out.startswith("Sample 7 of pixel (0, 0)")


def test_displays_show_each_sample_of_a_small_buffer():
    scene = clipped()
    html = scene.render()._repr_mimebundle_()["text/html"]
    assert "stencil, sample 3" in html
    assert "differ in 2 pixels" in html
    for shown in (
        scene,
        scene.trace(),
        sl.sweep(scene, 2, ref=[0, 1]),
        sl.display.bit_planes(scene),
    ):
        assert shown._repr_mimebundle_()["image/png"]


def test_a_recipe_with_samples_has_smooth_edges():
    triangle = [(0.3, 0.2), (15.1, 3.3), (2.7, 15.9)]
    scene = recipes.fill_path(triangle, width=16, height=16, samples=8, background="black")
    (x1, y1), (x2, y2) = np.subtract(triangle[1:], triangle[0])
    coverage = scene.render().resolve().color[..., 0] / 255
    assert coverage.sum() == pytest.approx(abs(x1 * y2 - x2 * y1) / 2, abs=0.6)
    assert len(np.unique(coverage)) > 6
