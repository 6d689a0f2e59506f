"""Path fills, against winding numbers summed from angles."""

import numpy as np
import pytest

import stencillab as sl
from recipes.rays import BLACK, HEIGHT, RED, SIZE, WIDTH, painted
from stencillab import recipes

RULES = {"non-zero": lambda winding: winding != 0, "even-odd": lambda winding: winding % 2 == 1}


def winding_numbers(contours):
    y, x = np.indices((HEIGHT, WIDTH)) + 0.5
    turns = 0
    for contour in contours:
        rays = (np.asarray(contour) @ (1, 1j))[:, None, None] - (x + 1j * y)
        turns += np.angle(np.roll(rays, -1, axis=0) / rays).sum(axis=0) / (2 * np.pi)
    return np.rint(turns).astype(int)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(8))
def test_random_crossing_paths_fill_by_their_rule(rule, seed):
    random = np.random.default_rng(seed)
    # On the rasterizer's own grid of 1/256 pixel, and partly outside the picture.
    contours = [random.integers(-2000, 18000, (count, 2)) / 256 for count in (13, 3, 6)]
    winding = winding_numbers(contours)
    assert abs(winding).max() >= 2
    scene = recipes.fill_path(contours, rule=rule, color=RED, background=BLACK, **SIZE)
    assert np.array_equal(painted(scene), RULES[rule](winding))
    assert not scene.render().stencil.any()


def test_a_contour_that_runs_the_other_way_cuts_a_hole():
    outer, inner = [(4, 4), (60, 4), (60, 44), (4, 44)], [(20, 10), (20, 30), (40, 30), (40, 10)]
    expected = np.zeros((HEIGHT, WIDTH), int)
    expected[4:44, 4:60] = 1
    for path in (outer, np.array(outer), [outer], [outer, inner[::-1]]):
        assert np.array_equal(painted(recipes.fill_path(path, color=RED, **SIZE)), expected)
    expected[10:30, 20:40] = 0
    assert np.array_equal(painted(recipes.fill_path([outer, inner], color=RED, **SIZE)), expected)


def test_a_texture_spans_the_bounds_of_the_path():
    halves = sl.Texture([[(1, 0, 0), (0, 1, 0)]], filter="nearest")
    scene = recipes.fill_path([(10, 0), (30, 0), (30, 48), (10, 48)], texture=halves, **SIZE)
    assert (painted(scene) == np.repeat([0, 1, 2, 0], [10, 10, 10, 34])).all()


def test_a_path_may_be_longer_than_a_polygon_can():
    angles = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)
    path = (32, 24) + 20 * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    y, x = np.indices((HEIGHT, WIDTH)) + 0.5
    scene = recipes.fill_path(path, color=RED, **SIZE)
    assert np.array_equal(painted(scene), np.hypot(x - 32, y - 24) < 20)
