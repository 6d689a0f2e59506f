"""States solved from whiteboard examples, held against geometry on scenes they were not given."""

import functools
import itertools

import numpy as np
import pytest

import stencillab as sl
from support.whiteboards import PROBLEMS

SIZE = 48
Y, X = np.mgrid[:SIZE, :SIZE] + 0.5
SCREEN = sl.rect(0, 0, SIZE, SIZE)


@functools.cache
def solved(name):
    return sl.solve(*PROBLEMS[name], timeout=None)


def soup(rng, triangles):
    """A mesh of (N, 3, 2 or 3) triangles, in random order."""
    return sl.Mesh(np.concatenate(rng.permutation(triangles)), space="pixel")


def random_points(rng, *shape):
    # On the rasterizer's grid, so that snapping moves nothing.
    return rng.integers(0, SIZE * 256, (*shape, 2)) / 256


def winding(path):
    """Of each pixel centre, by the edges that a ray to its right crosses."""
    total = np.zeros((SIZE, SIZE), int)
    for (ax, ay), (bx, by) in zip(path, np.roll(path, -1, axis=0), strict=True):
        side = (bx - ax) * (Y - ay) - (by - ay) * (X - ax)
        total += (ay <= Y) & (by > Y) & (side > 0)
        total -= (by <= Y) & (ay > Y) & (side < 0)
    return total


def flat_shape(rng, count=6):
    """Overlapping triangles that face either way, and the pixels that they cover."""
    triangles = random_points(rng, count, 3)
    return soup(rng, triangles), np.any([winding(each) != 0 for each in triangles], axis=0)


def random_boxes(rng, count, nearest=0.05):
    """(N, 2, 3) low and high corners, with no two depths alike."""
    depths = rng.choice(np.linspace(nearest, 0.95, 500), (count, 2, 1), replace=False)
    return np.sort(np.concatenate([rng.integers(0, SIZE + 1, (count, 2, 2)), depths], 2), axis=1)


def solid(rng, boxes):
    """Closed boxes, seen along z."""
    unit = sl.box()
    corners = unit.positions[unit.indices][..., :3] * (1, -1, -1) + 0.5
    return soup(rng, np.concatenate([low + corners * (high - low) for low, high in boxes]))


def covers(box):
    (left, top, _), (right, bottom, _) = box
    return (left < X) & (right > X) & (top < Y) & (bottom > Y)


def clipping(rng):
    (mask, in_mask), (content, in_content) = flat_shape(rng), flat_shape(rng)
    return [mask, content], in_mask & in_content


def outline(rng):
    boxes = random_boxes(rng, 4)
    larger = boxes + np.array([(-2, -2, -0.01), (2, 2, 0.01)])
    inner, outer = (np.any([*map(covers, each)], axis=0) for each in (boxes, larger))
    return [solid(rng, boxes), solid(rng, larger)], outer & ~inner


def fill(rng, rule):
    path = random_points(rng, 25)
    fan = [(path[0], a, b) for a, b in itertools.pairwise(path[1:])]
    return [soup(rng, np.array(fan)), SCREEN], rule(winding(path))


def shadows(rng):
    # Some volumes start behind the camera, so the near plane cuts off their front faces.
    volumes, depth = random_boxes(rng, 10, nearest=-0.6), 0.4001
    shaded = np.any([covers(box) & (box[0, 2] < depth < box[1, 2]) for box in volumes], axis=0)
    wall = sl.rect(0, 0, SIZE, SIZE, z=depth)
    return [wall, solid(rng, volumes), wall], ~shaded


def a_and_b_not_c(rng):
    meshes, (a, b, c) = zip(*(flat_shape(rng, count) for count in (9, 9, 3)), strict=True)
    return [*meshes, SCREEN], a & b & ~c


def volume_intersection(rng):
    boxes = random_boxes(rng, 12)
    first_exit = np.min([np.where(covers(box), box[1, 2], np.inf) for box in boxes], axis=0)
    entered = np.sum([covers(box) & (box[0, 2] < first_exit) for box in boxes], axis=0)
    return [solid(rng, boxes) for _ in range(3)], entered > 1


SCENES = {
    "clipping": clipping,
    "outline": outline,
    "even-odd fill": lambda rng: fill(rng, lambda turns: turns % 2 == 1),
    "non-zero fill": lambda rng: fill(rng, lambda turns: turns != 0),
    "depth-fail shadows": shadows,
    "in A and B but not C": a_and_b_not_c,
    "volume intersection": volume_intersection,
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_first_solution_holds_on_random_scenes(name):
    states, shown = solved(name)[0].states, 0
    for seed in range(20):
        meshes, truth = SCENES[name](np.random.default_rng(seed))
        target = sl.Framebuffer(SIZE, SIZE)
        for mesh, state in zip(meshes, states, strict=True):
            target.draw(mesh, state)
        np.testing.assert_array_equal(target.color[..., 3] > 0, truth)
        shown += truth.mean() / 20
    assert 0.02 < shown < 0.98


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_solution_exports_to_apis_with_one_reference_for_both_faces(name):
    solution = solved(name)[0]

    def active(states):
        return [state.faces for state in states if state.faces != sl.State().faces]

    for api in ("webgl", "webgpu", "wgpu-py", "d3d11"):
        assert active(sl.parse_all(solution.export(api), api)) == active(solution.states)
