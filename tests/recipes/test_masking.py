"""Clips, tiles and the lens, against array logic."""

import numpy as np
import pytest

import stencillab as sl
from recipes import rays
from recipes.rays import BLUE, CAMERA, GREEN, HEIGHT, PLAIN, RED, WIDTH, painted
from stencillab import recipes

Y, X = np.indices((HEIGHT, WIDTH)) + 0.5


def within(x, y, width, height):
    return (x < X) & (x + width > X) & (y < Y) & (y + height > Y)


def test_content_shows_only_inside_the_mask():
    mask = sl.polygon([(0, 0), (40.25, 0), (0, 40.25)])
    content = [sl.rect(5, 5, 50, 20), sl.rect(10, 15, 10, 30)]
    scene = recipes.clip(mask, content, color=[RED, GREEN], **PLAIN)
    inside = X + Y < 40.25
    layers = np.where(within(10, 15, 10, 30), 2, within(5, 5, 50, 20))
    assert np.array_equal(scene.render().stencil, inside)
    assert np.array_equal(painted(scene), layers * inside)


def test_nested_clips_leave_what_is_inside_them_all():
    boxes = [(4, 4, 40, 30), (20, 0, 40, 44), (0, 12, 64, 10)]
    masks = [sl.rect(*box) for box in boxes]
    scene = recipes.clip(masks, sl.rect(0, 0, 64, 48), color=RED, **PLAIN)
    so_far = np.cumprod([within(*box) for box in boxes], axis=0)
    assert np.array_equal(scene.render().stencil, so_far.sum(axis=0))
    assert np.array_equal(painted(scene), so_far[-1])


def test_clips_nest_255_deep_and_no_deeper():
    masks = [sl.rect(0, 0, 60, 40)] * 254 + [sl.rect(30, 20, 60, 40)]
    scene = recipes.clip(masks, sl.rect(0, 0, 64, 48), color=RED, **PLAIN)
    assert np.array_equal(painted(scene), within(30, 20, 30, 20))
    with pytest.raises(ValueError, match="255 nested masks"):
        recipes.clip([*masks, masks[0]], sl.box())


def test_solid_masks_clip_to_their_silhouettes_though_they_overlap_themselves():
    masks, content = [rays.hoop(), rays.ball(1.1)], rays.block((3, 1, 1))
    scene = recipes.clip(masks, content, color=RED, camera=CAMERA, **PLAIN)

    def truth(sight):
        return np.all([np.isfinite(sight.cast(mesh).first) for mesh in (*masks, content)], axis=0)

    rays.assert_matches(painted(scene), truth, values=[0, 1])


@pytest.mark.parametrize("side", [16, 2])
def test_each_tile_keeps_only_its_own_share(side):
    """With a side of 2 there are 768 tiles, so every reference is used at least three times."""
    corners = [(x, y) for y in range(0, HEIGHT, side) for x in range(0, WIDTH, side)]
    colors = np.random.default_rng(1).integers(256, size=(len(corners), 3))
    borders = [sl.rect(x, y, side, side) for x, y in corners]
    everywhere = [sl.rect(0, 0, WIDTH, HEIGHT)] * len(corners)
    scene = recipes.tiles(borders, everywhere, color=colors / 255, **PLAIN)
    tile = (Y // side * (WIDTH // side) + X // side).astype(int)
    assert np.array_equal(scene.render().color[..., :3], colors[tile])


def test_a_tile_may_have_several_meshes_or_none():
    borders = [sl.rect(x, 0, 20, 48) for x in (0, 20, 40)]
    road = sl.Mesh([(0, 30.5), (64, 30.5)], space="pixel", topology="line-list")
    contents = [[sl.rect(10, 5, 40, 40), road], [], sl.rect(0, 0, 50, 10)]
    scene = recipes.tiles(borders, contents, color=[RED, GREEN, BLUE], **PLAIN)
    expected = np.where(within(0, 30, 20, 1), 2, within(10, 5, 10, 40)) + 4 * within(40, 0, 10, 10)
    assert np.array_equal(painted(scene), expected)


def lens_with(alpha):
    image = np.zeros((HEIGHT, WIDTH, 4), np.uint8)
    image[..., 2], image[..., 3] = 255, alpha
    return sl.Texture(image, filter="nearest")


def test_hidden_things_show_through_the_lens_but_not_through_visible_ones():
    alpha = np.where(X < 30, 25, 26)  # 25/255 is under 0.1, and 26/255 is over it
    visible, hidden = rays.hoop(), rays.ball(1.0)
    scene = recipes.lens_of_truth(
        visible, hidden, lens=lens_with(alpha), color=[RED, GREEN], camera=CAMERA, **PLAIN
    )
    assert np.array_equal(scene.render().stencil, 255 * (X < 30))

    def truth(sight):
        return np.where(
            X.ravel() < 30, sight.nearest(visible, hidden)[0], sight.nearest(visible)[0]
        )

    rays.assert_matches(painted(scene), truth, values=[0, 1, 2])


def test_the_lens_is_blended_over_everything():
    alpha = np.random.default_rng(2).integers(256, size=(HEIGHT, WIDTH))
    scene = recipes.lens_of_truth(
        sl.rect(0, 0, 64, 48), sl.rect(0, 0, 1, 1, z=1), lens=lens_with(alpha), color=RED, **PLAIN
    )
    expected = np.stack([255 - alpha, 0 * alpha, alpha], axis=2)
    assert abs(scene.render().color[..., :3] - expected).max() <= 1


def test_the_default_lens_is_round_in_a_wide_picture():
    is_clear = recipes.lens_of_truth([], sl.box(), **PLAIN).render().stencil == 255
    distance = np.hypot(X - WIDTH / 2, Y - HEIGHT / 2)
    assert is_clear.any()
    assert distance[is_clear].max() < distance[~is_clear].min() + 0.5
