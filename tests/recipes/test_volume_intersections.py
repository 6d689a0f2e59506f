import pickle

import numpy as np
import pytest

import stencillab as sl
from recipes import rays
from recipes.rays import CAMERA, PLAIN, ball, block, hoop
from stencillab import recipes

NOTHING, HOLE, OVERLAP, CORRECT = 0, 2, 1, 4  # as `painted` reads black, green, red and blue


def verdicts(meshes, camera=CAMERA):
    scene = recipes.volume_intersections(meshes, color=rays.BLUE, camera=camera, **PLAIN)
    seen = rays.painted(scene)
    assert np.array_equal(scene.holes, seen == HOLE)
    assert np.array_equal(scene.intersections, seen == OVERLAP)
    return seen


def by_rays(meshes):
    def truth(sight):
        hits = sight.cast(*meshes)
        way_out = hits.backs.min(axis=1)
        ways_in = (hits.fronts < way_out[:, None]).sum(axis=1)
        # A front face with no back face behind it was never counted, so it cannot be an overlap.
        counted = np.isfinite(hits.backs).sum(axis=1) - np.isfinite(hits.fronts).sum(axis=1)
        cases = [np.isinf(hits.first), ways_in == 0, ways_in + counted > 1]
        return np.select(cases, [NOTHING, HOLE, OVERLAP], CORRECT)

    return truth


def opened(mesh):
    towards_eye = mesh.positions[mesh.indices].mean(axis=1) @ (0.35, 0.38, 0.86)
    return mesh.replace(indices=mesh.indices[towards_eye < towards_eye.max() - 0.25])


@pytest.mark.parametrize("seed", range(4))
def test_closed_solids_are_red_where_a_ray_is_in_two_before_it_leaves_one(seed):
    places = np.random.default_rng(seed).uniform(-0.6, 0.6, (3, 3))
    solids = [hoop(places[0]), ball(0.8, places[1]), block(at=places[2], turn=40 * seed)]

    def truth(sight):
        each = [sight.cast(solid) for solid in solids]
        way_out = np.min([hits.backs.min(axis=1) for hits in each], axis=0)
        # A solid that the ray only grazes, for a thirtieth of a pixel, need not count.
        return sum(hits.depth_inside(way_out - 0.002) for hits in each)

    seen = verdicts(solids)
    rays.assert_matches(seen == OVERLAP, lambda sight: truth(sight) > 1, values=[False, True])
    assert not (seen == HOLE).any()


def test_holes_and_overlaps_are_the_same_for_any_triangle_order():
    meshes = [opened(ball(0.8, (-1, 0.3, 0))), hoop((0.4, 0, 0)), block(at=(1.2, 0, 0.3))]
    expected = verdicts(meshes)
    rays.assert_matches(expected, by_rays(meshes), values=[NOTHING, HOLE, OVERLAP, CORRECT])
    triangles = np.vstack([mesh.positions[mesh.indices] for mesh in meshes])
    for seed in range(6):
        shuffled = np.random.default_rng(seed).permutation(triangles)
        assert np.array_equal(verdicts(sl.Mesh(shuffled.reshape(-1, 3))), expected)


def staircase():
    """Long flat faces with sharp edges both ways, which is where depth is in doubt."""
    outline = np.array([(0, 0), (4, 0), *((4 - (i + 1) // 2, i // 2 + 1) for i in range(8))])
    count = len(outline)
    points = [(x, y, z) for z in (0, 3) for x, y in outline]
    fan = [(0, i, i + 1) for i in range(1, count - 1)]
    edges = [(i, (i + 1) % count) for i in range(count)]
    sides = [t for a, b in edges for t in [(a, b, b + count), (a, b + count, a + count)]]
    return sl.Mesh(points, np.vstack([np.fliplr(fan), np.add(fan, count), sides]))


SOUND = {
    "fine torus": lambda: sl.torus(rings=200, sides=100),
    "coarse torus": lambda: sl.torus(rings=8, sides=5),
    "distant torus": lambda: sl.torus().transformed(sl.translate(300, 200, -100)),
    "staircase": staircase,
    "boxes that touch": lambda: [sl.box(1, 1, 1), block((1, 3, 2), at=(1, 0, 0))],
}


@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize("name", SOUND)
def test_a_sound_solid_is_neither_red_nor_green_from_any_side(name, samples):
    solid, generator = SOUND[name](), np.random.default_rng(0)
    for view in range(30):
        azimuth, elevation = generator.uniform((0, -89), (360, 89))
        if view % 3 == 0:  # nearly along the faces
            azimuth, elevation = 45 * view, generator.choice([0, 1, 89.9])
        camera = sl.fit_camera(solid, azimuth=azimuth, elevation=elevation, fov_y=5 + 3 * view)
        scene = recipes.volume_intersections(
            solid, camera=camera, width=256, height=256, samples=samples
        )
        assert not scene.intersections.any(), view
        assert not scene.holes.any(), view


@pytest.mark.parametrize("azimuth", [0, 30, 100, 250])
def test_an_overlap_thinner_than_a_pixel_is_found(azimuth):
    pair = [sl.box(1, 1, 1), block((1, 0.5, 0.5), at=(0.999, 0, 0))]
    camera = sl.fit_camera(pair, azimuth=azimuth + 20)
    assert recipes.volume_intersections(pair, camera=camera).intersections.any()


def test_a_mesh_that_is_inside_out_is_all_hole():
    solid = ball()
    seen = verdicts(solid.replace(indices=solid.indices[:, ::-1]))
    rays.assert_matches(seen, lambda sight: HOLE * sight.nearest(solid)[0], values=[NOTHING, HOLE])


def test_an_overlap_behind_the_nearest_back_face_is_missed_until_seen_from_another_side():
    pair = [ball(0.7, (-0.3, 0, 0)), ball(0.7, (0.3, 0, 0))]
    wall = block((2.6, 2, 0.2), at=(0, 0, 1.2))
    front, behind = rays.view((0, 0, 6)), rays.view((0, 0, -6))
    assert (verdicts(pair, front) == OVERLAP).sum() > 100
    assert not (verdicts([*pair, wall], front) == OVERLAP).any()
    assert (verdicts([*pair, wall], behind) == OVERLAP).sum() > 100


def test_the_masks_do_not_depend_on_colours_and_survive_pickling():
    meshes = [opened(ball(0.8, (-1, 0.3, 0))), hoop((0.4, 0, 0))]
    expected = verdicts(meshes)
    black = [mesh.replace(colors=np.zeros((len(mesh.positions), 3))) for mesh in meshes]
    scene = recipes.volume_intersections(black, background="red", camera=CAMERA, **rays.SIZE)
    scene = pickle.loads(pickle.dumps(scene))
    assert np.array_equal(scene.holes, expected == HOLE)
    assert np.array_equal(scene.intersections, expected == OVERLAP)
