"""Cross-sections, CSG and overdraw, against what lies along each ray."""

import numpy as np
import pytest

import stencillab as sl
from recipes import rays
from recipes.rays import BLUE, CAMERA, GREEN, PLAIN, RED, WHITE, ball, block, hoop
from stencillab import recipes


@pytest.mark.parametrize(
    ("plane", "values"),
    [((-0.4, -0.6, -2, 0.3), [0, 1, 2]), ((0.4, 0.6, 2, 0.3), [0, 1])],
    ids=["cut-towards-the-eye", "cut-away-from-it"],
)
def test_the_cap_fills_the_cut_even_where_solids_overlap(plane, values):
    solids = [hoop(), ball(0.7, (0.9, 0.1, 0))]
    scene = recipes.cross_section(
        solids, plane=plane, color=RED, cap_color=GREEN, camera=CAMERA, **PLAIN
    )

    def truth(sight):
        hits = sight.cast(*solids)
        height, rise = sight.origins @ plane[:3] + plane[3], sight.directions @ plane[:3]
        is_kept = height[:, None] + hits.distance * rise[:, None] >= 0
        surface = np.where(is_kept, hits.distance, np.inf).min(axis=1)
        cap = np.where(hits.depth_inside(-height / rise) > 0, -height / rise, np.inf)
        return rays.nearest_of([surface, cap])

    rays.assert_matches(rays.painted(scene), truth, values=values)


def boundary_of(solids, is_in_result):
    """The colour of the solid whose face first takes a ray into the result."""

    def truth(sight):
        each = [sight.cast(solid) for solid in solids]
        ins = np.array([hits.fronts.min(axis=1) for hits in each])
        outs = np.array([hits.backs.min(axis=1) for hits in each])

        def entering(distance):
            just_after = distance + 1e-6
            is_entry = is_in_result((ins < just_after) & (just_after < outs))
            return np.where(is_entry, distance, np.inf)

        first = [np.minimum(entering(a), entering(b)) for a, b in zip(ins, outs, strict=True)]
        return np.array([0, 1, 2, 4, 7])[rays.nearest_of(first)]

    return truth


OPERATIONS = {
    "intersection": lambda inside: inside.all(axis=0),
    "difference": lambda inside: inside[0] & ~inside[1:].any(axis=0),
}


def check_csg(solids, operation, values, drawn=None):
    colors = [RED, GREEN, BLUE, WHITE][: len(solids)]
    scene = recipes.csg(drawn or solids, operation=operation, color=colors, camera=CAMERA, **PLAIN)
    seen = rays.painted(scene)
    rays.assert_matches(seen, boundary_of(solids, OPERATIONS[operation]), values=values)
    assert np.array_equal(scene.render().depth < 1, seen != 0)


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("seed", range(3))
def test_csg_of_two_solids(operation, seed):
    shift = np.random.default_rng(seed).uniform(-0.2, 0.2, 3)
    check_csg([block((1.8, 1.8, 1.8), turn=25 * seed), ball(1.2, shift)], operation, [0, 1, 2])


def test_intersection_of_three_solids():
    solids = [block((1.8, 1.8, 1.8)), ball(1.25), block((3, 1.5, 1.6), turn=60)]
    check_csg(solids, "intersection", [0, 1, 2, 4])


def test_cutters_that_open_the_way_to_each_other_work_in_the_worst_order():
    cutters = [ball(0.62, np.array([0.35, 0.38, 0.86]) * along) for along in (-0.3, 0.4, 1.1)]
    check_csg([block((2, 2, 2)), *cutters], "difference", [0, 1, 2, 4, 7])


def test_a_cutter_that_lies_flush_with_both_faces_goes_right_through():
    check_csg([block((2.4, 2, 0.5)), block((1.3, 1.1, 0.5))], "difference", [0, 1, 2])


def test_csg_turns_an_inside_out_solid_the_right_way():
    solids = [block((1.8, 1.8, 1.8)), ball(1.2)]
    flipped = [solid.replace(indices=solid.indices[:, ::-1]) for solid in solids]
    check_csg(solids, "difference", [0, 1, 2], flipped)


@pytest.mark.parametrize(("cull", "values"), [("none", [0, 2, 4]), ("back", [0, 1, 2])])
def test_overdraw_counts_every_face_along_the_ray(cull, values):
    meshes = [ball(0.9, (-0.4, 0, 0)), block(at=(0.5, 0, 0))]
    result = recipes.overdraw(meshes, cull=cull, camera=CAMERA, **rays.SIZE).render()

    def truth(sight):
        hits = sight.cast(*meshes)
        return np.isfinite(hits.fronts if cull == "back" else hits.distance).sum(axis=1)

    rays.assert_matches(result.stencil, truth, values=values)


def test_overdraw_with_the_depth_test_depends_on_the_order():
    layers = [sl.rect(0, 0, 4, 4, z=z) for z in (0.5, 0.7, 0.3, 0.4, 0.1)]
    for order, count in ((layers, 3), (layers[::-1], 1)):
        scene = recipes.overdraw(order, depth_test=True, width=4, height=4)
        assert (scene.render().stencil == count).all()


def test_heat_rises_to_eight_and_the_count_stops_at_255():
    steps = [sl.rect(x, 0, 300, 1) for x in range(1, 300)]
    result = recipes.overdraw(steps, background="black", width=300, height=1).render()
    assert np.array_equal(result.stencil[0], np.minimum(np.arange(300), 255))
    brightness = result.color[0, :, :3].sum(axis=1, dtype=int)
    assert np.array_equal(np.sign(np.diff(brightness)), np.arange(299) < 8)
