"""The same calls go to stencillab.gl and to llvmpipe, which must agree after every one."""

import random

import numpy as np
import pytest

import stencillab as sl
from stencillab.gl import Context, GLError
from support.plain_gl import PlainGL

# The numbers are written out, so that a wrong constant in stencillab.gl shows.
COMPARES = [*range(0x200, 0x208)]
OPS = [0, 0x150A, 0x1E00, 0x1E01, 0x1E02, 0x1E03, 0x8507, 0x8508]
FACES = [0x404, 0x405, 0x408]
FACTORS = [0, 1, *range(0x300, 0x309)]
EQUATIONS = [0x8006, 0x8007, 0x8008, 0x800A, 0x800B]
STENCIL_TEST, DEPTH_TEST, BLEND = 0xB90, 0xB71, 0xBE2
CAPABILITIES = [STENCIL_TEST, DEPTH_TEST, 0xB44, 0xC11, 0x8037]
RGBA, STENCIL_INDEX, DEPTH_COMPONENT, BYTE, FLOAT = 0x1908, 0x1901, 0x1902, 0x1401, 0x1406
NOT_A_CHOICE = 0x1907


def triangles(rng, width, height):
    """Corners on the half-pixel grid, which ties often, but no level edge on pixel centres."""
    corners = []
    for _ in range(rng.randint(1, 5)):
        rows = [1, 1, 1]
        while any(row % 2 and rows.count(row) > 1 for row in rows):
            rows = [rng.randint(0, 2 * height) for _ in range(3)]
        z = rng.randint(-9, 9) / 8  # -9/8 and 9/8 are clipped
        corners += [(rng.randint(0, 2 * width) / width - 1, row / height - 1, z) for row in rows]
    return sl.Mesh(corners)


def random_call(rng, width, height, blends):
    def one_of(options):
        return NOT_A_CHOICE if rng.random() < 0.02 else rng.choice(options)

    def ref():
        return rng.choice([0, 1, 2, 255, 256, 257, -1, -200, 1000, 2**32 - 1, rng.randrange(256)])

    def mask():
        return rng.choice([0xFF, 0xFF, ~0, 0, 0x0F, 0x100, 0xFFFFFFFF, rng.randrange(512)])

    def color():
        return [rng.randint(-20, 275) / 255 for _ in range(4)]

    def box(least):
        origin = rng.randint(-4, width // 2), rng.randint(-4, height // 2)
        return *origin, rng.randint(least, width + 4), rng.randint(least, height + 4)

    ops = [one_of(OPS) for _ in range(3)]
    factors = [*FACTORS, *rng.choice([(0x8001, 0x8002), (0x8003, 0x8004)])]
    calls = [
        ("enable", one_of([*CAPABILITIES, STENCIL_TEST])),
        ("enable", rng.choice([STENCIL_TEST, DEPTH_TEST, BLEND if blends else DEPTH_TEST])),
        ("disable", one_of(CAPABILITIES)),
        ("stencilFunc", one_of(COMPARES), ref(), mask()),
        ("stencilFuncSeparate", one_of(FACES), one_of(COMPARES), ref(), mask()),
        ("stencilOp", *ops),
        ("stencilOpSeparate", one_of(FACES), *ops),
        ("stencilMask", mask()),
        ("stencilMaskSeparate", one_of(FACES), mask()),
        ("clearStencil", ref()),
        ("clearColor", *color()),
        ("clearDepth", rng.randint(-1, 18) / 16),
        ("clear", rng.choice([0x400, 0x400, 0x4500, 0x500, 0x100, 0x4000, 0, 0x401])),
        ("depthFunc", one_of(COMPARES)),
        ("depthMask", rng.choice([0, 1, 1])),
        ("colorMask", *(int(rng.random() < 0.8) for _ in range(4))),
        ("cullFace", one_of(FACES)),
        ("frontFace", one_of([0x900, 0x901])),
        ("scissor", *box(-1)),
        rng.choice([("viewport", *box(1)), ("viewport", 0, 0, width, height)]),
        ("polygonOffset", rng.choice([0.0, 1.0]), rng.choice([0.0, 4.0, -4.0])),
        ("depthRange", *rng.choice([(0.0, 1.0), (0.0, 1.0), (0.25, 0.5), (1.0, 1.0), (1.0, 0.0)])),
    ]
    if blends:
        calls += [
            ("blendFunc", one_of(factors), one_of(factors)),
            ("blendFuncSeparate", *(one_of(factors) for _ in range(4))),
            ("blendEquationSeparate", one_of(EQUATIONS), one_of(EQUATIONS)),
            ("blendColor", *color()),
        ]
    return rng.choice(calls)


def read_back(real, box, layout):
    *_, width, height = box
    shape = (height, width, 4) if layout == RGBA else (height, width)
    pixels = np.zeros(shape, np.float32 if layout == DEPTH_COMPONENT else np.uint8)
    real.readPixels(*box, layout, FLOAT if layout == DEPTH_COMPONENT else BYTE, pixels)
    return pixels


def assert_same_pixels(gl, real, box, color_tolerance=0):
    tolerances = {RGBA: color_tolerance, DEPTH_COMPONENT: 1e-6}
    if not gl.getParameter(gl.DEPTH_BITS):
        del tolerances[DEPTH_COMPONENT]
    if gl.framebuffer.has_stencil:
        tolerances[STENCIL_INDEX] = 0
    for layout, tolerance in tolerances.items():
        ours, theirs = gl.readPixels(*box, layout), read_back(real, box, layout)
        np.testing.assert_allclose(ours.astype(float), theirs, rtol=0, atol=tolerance)


def run_sequence(seed):
    rng = random.Random(seed)
    width, height = rng.randint(4, 40), rng.randint(4, 40)
    has_stencil, blends = seed % 8 != 7, seed % 4 == 1
    buffers = {"stencil": has_stencil, "depth": seed % 5 != 2}
    gl, real = (
        Context(width, height, **buffers),
        PlainGL(width, height, **buffers, compatibility=True),
    )
    for _ in range(10):
        for _ in range(12):
            name, *arguments = random_call(rng, width, height, blends)
            getattr(real, name)(*arguments)
            code = 0
            try:
                getattr(gl, name)(*arguments)
            except GLError as error:
                code = error.code
            assert code == real.getError(), (name, arguments)
        mesh = triangles(rng, *gl.getParameter(gl.VIEWPORT)[2:])
        color = [rng.randrange(256) / 255 for _ in range(4)]
        gl.draw(mesh, color=color)
        real.draw(mesh, color=color)
        assert_same_pixels(gl, real, (0, 0, width, height), 3 * blends)
    corner = rng.randint(-3, width), rng.randint(-3, height)
    assert_same_pixels(gl, real, (*corner, 7, 5), 3 * blends)
    return gl, real


@pytest.mark.parametrize("seed", range(24))
def test_random_calls_give_the_same_buffers_errors_and_parameters(seed):
    gl, real = run_sequence(seed)
    replayed = gl.scene.render()
    for plane in ("stencil", "color", "depth"):
        np.testing.assert_array_equal(getattr(replayed, plane), getattr(gl.framebuffer, plane))

    for name in (name for name in dir(gl) if name.startswith("GL_")):
        try:
            ours = np.atleast_1d(gl.getParameter(getattr(gl, name)))
        except (GLError, NotImplementedError):
            continue
        if name.endswith(("BINDING", "MAX_SAMPLES", "MASK_VALUE")):
            continue  # its window is an object, it has 4 samples, and the mask has an index
        theirs = np.zeros(len(ours), np.float64)
        real.getDoublev(getattr(gl, name), theirs)
        assert real.getError() == 0, name
        if name in ("GL_COLOR_CLEAR_VALUE", "GL_BLEND_COLOR"):  # the old profile clamps these
            ours = ours.clip(0, 1)
        if name.endswith("MASK"):  # drivers differ on the bits above the eighth
            ours, theirs = ours.astype(int) & 0xFF, theirs.astype(int) & 0xFF
        np.testing.assert_allclose(ours, theirs, atol=1e-6, err_msg=name)


@pytest.mark.parametrize("origin", [0x8CA1, 0x8CA2], ids=["lower-left", "upper-left"])
@pytest.mark.parametrize("depth_mode", [0x935E, 0x935F], ids=["-1..1", "0..1"])
@pytest.mark.parametrize("option", ["plain", "depth clamp", "depth range"])
def test_a_solid_cut_by_the_near_and_far_planes(origin, depth_mode, option):
    transform = sl.perspective(60, 4 / 3, 1.6, 2.6) @ sl.translate(0.1, 0.3, -1.9)
    transform = transform @ sl.rotate(25, (1, 0.3, 0)) @ sl.scale(1.1 / sl.torus().positions.max())
    gl, real = Context(160, 120), PlainGL(160, 120)
    for each in (gl, real):
        each.clipControl(origin, depth_mode)
        each.enable(STENCIL_TEST)
        each.enable(DEPTH_TEST)
        each.stencilOpSeparate(gl.FRONT, gl.KEEP, gl.INCR_WRAP, gl.INCR_WRAP)
        each.stencilOpSeparate(gl.BACK, gl.KEEP, gl.DECR_WRAP, gl.DECR_WRAP)
        if option == "depth clamp":
            each.enable(0x864F)
        if option == "depth range":
            each.depthRange(0.25, 0.75)
        each.draw(sl.torus(), transform=transform)
    box = 0, 0, 160, 120
    stencil, depth = read_back(real, box, STENCIL_INDEX), read_back(real, box, DEPTH_COMPONENT)
    assert stencil.any() == (option != "depth clamp")  # only a cut leaves a count
    wrong = gl.readPixels(*box, STENCIL_INDEX) != stencil
    wrong |= abs(gl.readPixels(*box, DEPTH_COMPONENT) - depth) > 1e-3
    assert wrong.mean() < 0.001


@pytest.mark.parametrize("seed", range(5))
def test_with_its_tie_rule_edges_through_pixel_centres_fall_as_in_llvmpipe(seed):
    centres = np.random.default_rng(seed).integers(0, 4, (60, 2)) * 4 + 0.5
    mesh = sl.Mesh(np.column_stack([centres / 8 - 1, np.zeros(60)]))
    usual, chosen, real = Context(16, 16), Context(16, 16, tie_rule="bottom-left"), PlainGL(16, 16)
    for each in (usual, chosen, real):
        each.enable(Context.STENCIL_TEST)
        each.stencilOp(Context.KEEP, Context.KEEP, Context.INCR)
        each.draw(mesh)
    box = 0, 0, 16, 16
    counts = read_back(real, box, STENCIL_INDEX)
    assert (chosen.readPixels(*box, STENCIL_INDEX) == counts).all()
    assert (usual.readPixels(*box, STENCIL_INDEX) != counts).any()


def test_depth_is_clamped_to_the_depth_range():
    steep = sl.Mesh([(-1, -1, -3), (1, -1, 3), (-1, 1, -3)])
    gl, real = Context(16, 8), PlainGL(16, 8)
    for each in (gl, real):
        each.enable(DEPTH_TEST)
        each.enable(Context.DEPTH_CLAMP)
        each.depthRange(0.25, 0.75)
        each.draw(steep)
    assert_same_pixels(gl, real, (0, 0, 16, 8))
    assert {0.25, 0.75} < set(gl.framebuffer.depth.ravel().tolist())


@pytest.mark.parametrize("offset", [(2.0, 0.0), (0.0, 5000.0), (-1.0, -5000.0)])
def test_polygon_offset_on_a_slope(offset):
    slope = sl.Mesh([(-1, -1, 0.1), (1, -1, 0.7), (-1, 1, 0.3)])
    gl, real = Context(16, 8), PlainGL(16, 8)
    for each in (gl, real):
        each.enable(DEPTH_TEST)
        each.enable(0x8037)
        each.polygonOffset(*offset)
        each.draw(slope)
    assert_same_pixels(gl, real, (0, 0, 16, 8))
