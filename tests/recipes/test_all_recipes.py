"""What holds for every recipe: its states, its labels, any mesh, and clear refusals."""

import numpy as np
import pytest

import stencillab as sl
from recipes import rays
from recipes.rays import SIZE, ball, block, hoop, moved
from stencillab import recipes
from stencillab.recipes._demos import DEMOS

# Each takes a ring and two convex solids, and leaves all else at its default.
DEFAULTS = {
    "clip": lambda ring, a, b: recipes.clip(a, ring, **SIZE),
    "tiles": lambda ring, a, b: recipes.tiles([a, b], [ring, ring], **SIZE),
    "lens": lambda ring, a, b: recipes.lens_of_truth(ring, a, **SIZE),
    "volumes": lambda ring, a, b: recipes.volume_intersections([ring, a], **SIZE),
    "outline": lambda ring, a, b: recipes.outline([ring, a], thickness=2, **SIZE),
    "portal": lambda ring, a, b: recipes.portal([ring, a], **SIZE),
    "mirror": lambda ring, a, b: recipes.mirror([ring, a], **SIZE),
    "depth-fail": lambda ring, a, b: recipes.shadow_volumes([ring, a], **SIZE),
    "depth-pass": lambda ring, a, b: recipes.shadow_volumes(ring, method="depth-pass", **SIZE),
    "section": lambda ring, a, b: recipes.cross_section([ring, a], **SIZE),
    "intersection": lambda ring, a, b: recipes.csg([a, b], **SIZE),
    "difference": lambda ring, a, b: recipes.csg([a, b], operation="difference", **SIZE),
    "overdraw": lambda ring, a, b: recipes.overdraw([ring, a], **SIZE),
}
MESHES = hoop(), ball(0.9, (0.3, 0.1, 0)), block((1.3, 1.3, 1.3), (0.5, 0.2, 0.3))


@pytest.mark.parametrize("name", DEFAULTS)
@pytest.mark.parametrize(("size", "offset"), [(1e-6, 0), (1e7, 3), (1, 300)])
def test_the_picture_is_the_same_at_any_scale_and_place(name, size, offset):
    matrix = sl.scale(size) @ sl.translate(offset, -2 * offset, offset)
    expected = DEFAULTS[name](*MESHES).render().color.astype(int)
    actual = DEFAULTS[name](*(moved(mesh, matrix) for mesh in MESHES)).render().color
    assert (expected != expected[0, 0]).any(axis=2).mean() > 0.05
    assert (abs(actual - expected) > 8).any(axis=2).mean() < 0.005


@pytest.mark.parametrize("name", DEFAULTS)
def test_defaults_are_clean(name):
    assert DEFAULTS[name](*MESHES).check() == []


@pytest.mark.parametrize("name", DEMOS)
@pytest.mark.parametrize(
    "mesh", [None, moved(hoop(), sl.translate(90, 5, 0))], ids=["own", "given"]
)
def test_demos_are_labelled_clean_and_use_the_stencil(name, mesh):
    scene = DEMOS[name](mesh, 96, 72, 1)
    labels = [step.label for step in scene.steps]
    assert all(labels)
    assert len(set(labels)) == len(labels)
    assert scene.check() == []
    assert len(np.unique(scene.render().stencil)) > 1
    assert (scene.render().color != scene.with_steps(scene.steps[:1]).render().color).mean() > 0.05


def table(scene):
    """Each draw's label, with its (compare, ref, fail, depth-fail, pass, write mask)."""
    fields = ("compare", "ref", "fail_op", "depth_fail_op", "pass_op", "write_mask")
    return [
        (step.label, *(getattr(step.state.stencil, field) for field in fields))
        for step in scene.steps
        if isinstance(step, sl.Draw)
    ]


def test_the_first_five_use_their_classic_states():
    keep, up, down, shape = "keep", "increment-clamp", "decrement-clamp", sl.box()
    assert table(recipes.clip(sl.circle(9, 9, 5), shape)) == [
        ("mask", "always", 0, keep, keep, up, 255),
        ("content", "equal", 1, keep, keep, keep, 255),
    ]
    assert table(recipes.lens_of_truth(shape, shape)) == [
        ("lens mask", "always", 255, keep, keep, "replace", 255),
        ("visible", "always", 0, keep, keep, keep, 255),
        ("hidden", "equal", 255, keep, keep, keep, 255),
        ("lens overlay", "always", 0, keep, keep, keep, 255),
    ]
    assert table(recipes.volume_intersections(shape)) == [
        ("count back faces", "always", 0, keep, up, up, 255),
        ("subtract hidden front faces", "always", 0, keep, down, keep, 255),
        ("depth of back faces", "always", 0, keep, keep, keep, 255),
        ("intersections", "less", 1, keep, keep, keep, 255),
        ("sound surface", "greater-equal", 1, keep, keep, keep, 255),
    ]
    assert table(recipes.outline(shape)) == [
        ("object", "always", 1, keep, keep, "replace", 255),
        ("outline", "not-equal", 1, keep, keep, keep, 0),
    ]
    assert table(recipes.portal(shape)) == [
        ("opening", "always", 255, keep, keep, "replace", 255),
        ("ground", "less", 0, keep, keep, keep, 0),
        ("model", "less", 0, keep, keep, keep, 0),
        ("frame", "always", 0, keep, keep, keep, 0),
    ]


def test_a_mesh_keeps_its_own_colours_by_default():
    blue = ball().replace(colors=np.tile([0.0, 0, 1], (len(ball().positions), 1)))
    assert rays.painted(recipes.outline(blue, **rays.PLAIN))[24, 32] == 4


BOX, EMPTY = sl.box(), sl.Mesh([])
POINTS = sl.Mesh([(0, 0, 0), (1, 1, 1)], topology="point-list")
REFUSALS = [
    (lambda: recipes.outline("bunny.obj"), TypeError, "load_mesh"),
    (lambda: recipes.outline(np.zeros((3, 3))), TypeError, r"Mesh\(positions"),
    (lambda: recipes.outline(EMPTY), ValueError, "meshes is empty"),
    (lambda: recipes.outline(POINTS), ValueError, "only triangles"),
    (lambda: recipes.outline(BOX, thickness=0), ValueError, "thickness must be over 0"),
    (lambda: recipes.outline(BOX, color=["red", "blue"]), ValueError, "one for each mesh"),
    (lambda: recipes.outline(BOX, camera=np.eye(3)), ValueError, "camera must be a 4x4"),
    (lambda: recipes.outline(BOX, camera=np.zeros((4, 4))), ValueError, "camera flattens"),
    (lambda: recipes.outline(BOX, lighting="sun"), TypeError, "lighting must be a Phong"),
    (lambda: recipes.portal(BOX, height=0), ValueError, "height must be from 1"),
    (lambda: recipes.portal(sl.circle(5, 5, 3)), ValueError, "three dimensions"),
    (lambda: recipes.tiles([BOX, BOX], [BOX]), ValueError, "2 borders but meshes for 1"),
    (lambda: recipes.tiles(BOX, None), TypeError, "meshes must be"),
    (lambda: recipes.lens_of_truth(BOX, BOX, lens="lens.png"), TypeError, "lens must be a Texture"),
    (lambda: recipes.mirror(BOX, glass=BOX), ValueError, "glass must be flat"),
    (lambda: recipes.shadow_volumes(BOX, method="z-fail"), ValueError, "mean 'depth-fail'"),
    (lambda: recipes.fill_path([(0, 0), (9, 0), (0, 9)], rule="evenodd"), ValueError, "'even-odd'"),
    (lambda: recipes.fill_path([(0, 0), (9, 0)]), ValueError, "three or more"),
    (lambda: recipes.fill_path([(0, 0), (9, 0), (0, np.nan)]), ValueError, "finite"),
    (lambda: recipes.fill_path("M 0 0 L 9 9"), TypeError, r"\(x, y\) points"),
    (lambda: recipes.cross_section(BOX, plane=(0, 0, 0, 1)), ValueError, "side that is kept"),
    (lambda: recipes.csg(BOX), ValueError, "2 to 32 meshes"),
    (lambda: recipes.csg([BOX, hoop()]), ValueError, r"meshes\[1\] is not closed and convex"),
    (lambda: recipes.csg([sl.quad(), BOX]), ValueError, r"meshes\[0\] is not closed and convex"),
]


@pytest.mark.parametrize(("call", "error", "words"), REFUSALS)
def test_bad_input_is_refused_with_its_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()
