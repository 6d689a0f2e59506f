"""The checker's shortcuts for long frames, each against the plain way."""

import numpy as np
import pytest

import stencillab as sl
from stencillab._check.replay import SceneReplay
from support.random_scenes import random_stencil


def long_scene(rng, draws=300):
    scene = sl.Scene(96, 64)
    for _ in range(draws):
        if rng.random() < 0.03:
            scene.clear(depth=rng.choice([None, 1.0]), stencil=rng.integers(3))
        state = sl.State(
            stencil=random_stencil(rng), depth_compare="less", depth_write=rng.random() < 0.3
        )
        scene.draw(
            sl.rect(*rng.integers(-8, 80, 2), *rng.integers(1, 30, 2), z=rng.random()), state
        )
    return scene


@pytest.mark.parametrize("seed", range(3))
def test_buffers_are_right_after_any_moves_back_and_forth(seed):
    rng = np.random.default_rng(seed)
    scene = long_scene(rng)
    replay, index = SceneReplay(scene), 0
    for move in rng.choice([-200, -70, -9, -1, 0, 1, 5, 90], 80):
        index = int(index + move) % len(scene.steps)
        found, expected = (
            replay.buffers_before(index),
            scene.with_steps(scene.steps[:index]).render(),
        )
        assert np.array_equal(found.stencil, expected.stencil)
        assert np.array_equal(found.depth, expected.depth)


@pytest.mark.parametrize("count", [1, 3, 40])
def test_overlapping_steps_are_those_whose_boxes_share_a_pixel(count):
    rng = np.random.default_rng(count)
    replay = SceneReplay(long_scene(rng, 700))

    def pixels(box):
        return {(x, y) for x in range(box[0], box[2]) for y in range(box[1], box[3])}

    among = [i for i in replay.draws if pixels(replay.boxes[i])]
    boxes = [replay.boxes[i] for i in rng.choice(among, count)]
    covered = set().union(*map(pixels, boxes))
    for some in among, among[:5], among[::-1]:
        expected = [i for i in some if pixels(replay.boxes[i]) & covered]
        assert list(replay.overlapping(boxes, some)) == expected


def test_one_mistake_is_found_among_a_thousand_draws():
    scene, marks = sl.Scene(256, 256), sl.Stencil(pass_op="replace", ref=1)
    for number, (x, y) in enumerate(np.random.default_rng(0).integers(0, 230, (500, 2))):
        scene.clear(stencil=0)
        own = marks.replace(write_mask=0) if number == 321 else marks
        scene.draw(sl.rect(x, y, 12, 12), sl.State(stencil=own, color_mask=""), label=f"{number}")
        scene.draw(sl.rect(x, y, 20, 20), sl.State(stencil=sl.Stencil(compare="equal", ref=1)))
    assert [(each.code, each.label) for each in scene.check()] == [("write-masked", "321")]
