import pickle

import numpy as np
import pytest

import stencillab as sl
from stencillab._render.fragments import list_fragments, merge_fragments
from support import random_scenes
from support.pipeline_scenes import HEIGHT, WIDTH, random_scene


def test_counts_and_outcomes_of_known_rectangles():
    scene = sl.Scene(10, 4)
    scene.clear(depth=np.tile([0.0] * 2 + [1.0] * 8, (4, 1)), stencil=0)
    scene.draw(sl.rect(0, 0, 5, 4), sl.State(stencil=sl.Stencil(pass_op="replace", ref=1)))
    inside = sl.State(stencil=sl.Stencil(compare="equal", ref=1), depth_compare="less")
    scene.draw(sl.rect(0, 0, 9, 4), inside, shader=lambda f: (f.color, f.x == 8), label="content")
    trace = scene.trace()
    step = trace["content"]
    assert (step.passed, step.depth_failed, step.stencil_failed, step.discarded) == (12, 8, 12, 4)
    row = (
        ["depth-failed"] * 2 + ["passed"] * 3 + ["stencil-failed"] * 3 + ["discarded", "untouched"]
    )
    assert [trace.OUTCOMES[n] for n in step.outcome[0]] == row
    assert (trace[0].passed, trace[0].outcome.any()) == (0, False)
    assert str(trace).splitlines()[-1].split() == ["2", "'content'", "draw", "12", "12", "8", "4"]


@pytest.mark.parametrize("seed", range(40))
def test_fast_outcomes_agree_with_each_fragment_and_buffers_with_a_render(seed):
    scene = random_scene(seed)
    trace = scene.trace()
    for index in np.random.default_rng(seed).permutation(len(trace)):
        each = trace[index]
        expected = scene.with_steps(scene.steps[: index + 1]).render()
        for plane in ("stencil", "depth", "color"):
            assert np.array_equal(getattr(each.after, plane), getattr(expected, plane))
        if isinstance(each.step, sl.Draw):
            furthest = np.zeros((HEIGHT, WIDTH), np.uint8)
            for batch in list_fragments(each.step, scene):
                merged = merge_fragments(each.before._native, each.step.state, batch)
                stages = np.where(batch["discarded"], 1, merged["outcome"] + 2)
                np.maximum.at(furthest, (batch["y"], batch["x"]), stages)
            assert np.array_equal(each.outcome, furthest)


@pytest.mark.parametrize("seed", range(24))
def test_fast_counts_agree_with_each_fragment(seed):
    rng = np.random.default_rng(seed)
    scene = random_scenes.random_scene(rng, samples=[1, 1, 4, 2][seed % 4])
    trace, buffer = scene.trace(), scene.with_steps([]).render()
    for each, step in zip(trace, scene.steps, strict=True):
        if isinstance(step, sl.Clear):
            scene.with_steps([step]).render(buffer)
            continue
        counts = np.zeros(4, int)
        for batch in list_fragments(step, scene):
            outcomes = merge_fragments(buffer._native, step.state, batch)["outcome"]
            counts += np.bincount(np.where(batch["discarded"], 3, outcomes), minlength=4)
        assert [each.stencil_failed, each.depth_failed, each.passed, each.discarded] == list(counts)


def test_a_shrunk_picture_keeps_a_stray_pixel_and_a_pinhole():
    scene = sl.Scene(1000, 500)
    scene.draw(sl.rect(903, 71, 1, 1), sl.State(stencil=sl.Stencil(pass_op="replace", ref=1)))
    scene.draw(sl.rect(0, 0, 1000, 500), sl.State(stencil=sl.Stencil(compare="equal", ref=0)))
    stray, pinhole = scene.trace()._thumbnails([0, 1], 100)
    names = np.array(sl.Trace.OUTCOMES)
    assert np.argwhere(names[stray] == "passed").tolist() == [[7, 90]]
    assert np.argwhere(names[pinhole] != "passed").tolist() == [[7, 90]]


def test_a_trace_is_not_disturbed_by_later_changes():
    scene = random_scene(2)
    trace, expected = scene.trace(), scene.render().stencil
    scene.clear(stencil=77)
    trace[3].after.clear(stencil=78)
    trace[4].before.clear(stencil=79)
    assert np.array_equal(trace[-1].after.stencil, expected)
    assert isinstance(trace[-1], sl.StepTrace)
    assert np.array_equal(pickle.loads(pickle.dumps(trace[-1])).after.stencil, expected)


def test_unknown_steps():
    scene = sl.Scene(2, 2)
    scene.clear(label="start")
    with pytest.raises(ValueError, match="Did you mean 'start'"):
        scene.trace()["strat"]
    with pytest.raises(ValueError, match="step must be from"):
        scene.trace()[1]
