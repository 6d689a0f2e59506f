"""Framebuffer objects, blits, pixel transfers, the alpha test and samples, beside llvmpipe."""

import random

import numpy as np
import pytest

import stencillab as sl
from stencillab.gl import Context, GLError
from support.plain_gl import PlainGL

# The numbers are written out, so that a wrong constant in stencillab.gl shows.
BOTH, READ, DRAW, RENDERBUFFER = 0x8D40, 0x8CA8, 0x8CA9, 0x8D41
COLOR0, DEPTH, STENCIL, DEPTH_STENCIL = 0x8CE0, 0x8D00, 0x8D20, 0x821A
RGBA8, RGB8, D24, D24S8, D32FS8, S8 = 0x8058, 0x8051, 0x81A6, 0x88F0, 0x8CAD, 0x8D48
POINTS = {RGBA8: COLOR0, RGB8: COLOR0, D24: DEPTH, S8: STENCIL}
RGBA, INDEX, DEPTHS, BYTE, FLOAT = 0x1908, 0x1901, 0x1902, 0x1401, 0x1406
NEAREST, LINEAR, STENCIL_TEST, DEPTH_TEST, SCISSOR_TEST = 0x2600, 0x2601, 0xB90, 0xB71, 0xC11
COMPLETE, SIDE = 0x8CD5, 16
WHOLE = 0, 0, SIDE, SIDE


class Pair:
    """Sends each call to both, and holds their errors and results together."""

    def __init__(self, **options):
        self.ours = Context(SIDE, SIDE, tie_rule="bottom-left", **options)
        self.real = PlainGL(SIDE, SIDE, compatibility=True, **options)
        self.ours.createFramebuffer()  # the driver's stand-in for a window has the first names
        for _ in range(2):
            self.ours.createRenderbuffer()

    def __getattr__(self, name):
        def call(*arguments, **options):
            theirs, ours, code = getattr(self.real, name)(*arguments, **options), None, 0
            try:
                ours = getattr(self.ours, name)(*arguments, **options)
            except GLError as error:
                code = error.code
            assert code == self.real.getError(), (name, arguments)
            assert ours in (None, theirs), (name, arguments)
            return ours

        return call

    def read(self, format, kind, dtype, *channels):
        ours, theirs = np.zeros((2, SIDE, SIDE, *channels), dtype)
        self.real.readPixels(*WHOLE, format, kind, theirs)
        try:
            self.ours.readPixels(*WHOLE, format, kind, ours)
        except GLError as error:
            assert error.code == self.real.getError()  # noqa: PT017
        assert self.real.getError() == 0
        return ours, theirs

    def assert_same_pixels(self):
        np.testing.assert_array_equal(*self.read(INDEX, BYTE, np.uint8))
        np.testing.assert_allclose(*self.read(DEPTHS, FLOAT, np.float32), atol=1e-6)
        np.testing.assert_allclose(*map(np.int16, self.read(RGBA, BYTE, np.uint8, 4)), atol=1)

    def renderbuffer(self, format, samples=0):
        """A new one, with known contents."""
        name = self.createRenderbuffer()
        self.bindRenderbuffer(RENDERBUFFER, name)
        self.renderbufferStorageMultisample(RENDERBUFFER, samples, format, SIDE, SIDE)
        self.framebuffer([(format, name)])
        self.clear(0x4500)
        return format, name

    def framebuffer(self, renderbuffers):
        self.bindFramebuffer(BOTH, name := self.createFramebuffer())
        for format, each in renderbuffers:
            self.framebufferRenderbuffer(
                BOTH, POINTS.get(format, DEPTH_STENCIL), RENDERBUFFER, each
            )
        return name


def triangle(rng):
    z = rng.randint(-7, 7) / 8
    return sl.Mesh([(rng.randint(-64, 64) / 64, rng.randint(-64, 64) / 64, z) for _ in range(3)])


def random_color(rng):
    return [rng.randrange(256) / 255 for _ in range(4)]


def random_call(rng, framebuffers, renderbuffers):
    format, renderbuffer = rng.choice(renderbuffers)
    usual = POINTS.get(format, DEPTH_STENCIL)
    point = rng.choice([usual] * 5 + [DEPTH, STENCIL, DEPTH_STENCIL])
    x, y, dx, dy = (rng.randint(-3, 8) for _ in range(4))
    part = x, y, x + 9, y + 7
    boxes = rng.choice([WHOLE * 2, WHOLE * 2, (*part, dx, dy, dx + 9, dy + 7)])
    mask = rng.choice([0x4000, 0x400, 0x400, 0x100, 0x500, 0x4500, 0x401])
    return rng.choice(
        [
            ("bindFramebuffer", rng.choice([BOTH, BOTH, READ, DRAW]), rng.choice(framebuffers)),
            ("bindFramebuffer", DRAW, rng.choice(framebuffers)),
            ("framebufferRenderbuffer", DRAW, point, RENDERBUFFER, rng.choice([renderbuffer, 0])),
            ("checkFramebufferStatus", rng.choice([READ, DRAW])),
            ("blitFramebuffer", *boxes, mask, rng.choice([NEAREST] * 6 + [LINEAR])),
            ("blitFramebuffer", *boxes, mask, NEAREST),
            ("clearBufferiv", rng.choice([0x1802] * 5 + [0x1801]), 0, np.int32([x * 70])),
            ("clearBufferfi", 0x84F9, rng.choice([0] * 5 + [1]), rng.randint(0, 8) / 8, x),
            ("clearBufferfv", 0x1800, 0, np.float32(random_color(rng))),
            ("stencilFunc", rng.randrange(0x200, 0x208), rng.randint(0, 3), 0xFF),
            ("stencilMask", rng.choice([0xFF, 0xFF, 0x0F])),
            ("depthMask", rng.choice([0, 1, 1])),
            (rng.choice(["enable", "disable"]), rng.choice([DEPTH_TEST, SCISSOR_TEST])),
            ("scissor", x, y, 10, 9),
            ("windowPos2i", x, y),
            ("drawPixels", 6, 5, INDEX, BYTE, np.uint8(rng.choices(range(256), k=30))),
        ]
    )


@pytest.mark.parametrize("seed", range(40))
def test_random_calls_on_framebuffer_objects(seed):
    rng, gl = random.Random(seed), Pair()
    colors = [gl.renderbuffer(format) for format in (RGBA8, RGBA8, RGB8)]
    others = [gl.renderbuffer(format) for format in (D24S8, D24S8, D32FS8, D24, S8)]
    framebuffers = [gl.framebuffer([rng.choice(colors), rng.choice(others)]) for _ in range(4)]
    gl.enable(STENCIL_TEST)
    gl.stencilOp(0x8507, 0x150A, 0x8507)
    for _ in range(60):
        name, *arguments = random_call(rng, framebuffers, colors + others)
        # Of two errors, a driver may give either.
        has_two_errors = (
            name.startswith(("clear", "draw")) and gl.checkFramebufferStatus(DRAW) != COMPLETE
        )
        if not (has_two_errors or (name == "blitFramebuffer" and overlaps(gl.ours))):
            getattr(gl, name)(*arguments)
        gl.draw(triangle(rng), color=random_color(rng))
        gl.assert_same_pixels()
    for name in framebuffers:
        gl.bindFramebuffer(BOTH, name)
        gl.assert_same_pixels()
        if gl.checkFramebufferStatus(BOTH) == COMPLETE:
            replayed = gl.ours.scene.render()
            for plane in ("stencil", "color", "depth"):
                assert np.array_equal(getattr(replayed, plane), getattr(gl.ours.framebuffer, plane))


def overlaps(gl):
    """Whether a blit could read what it writes, which is undefined."""
    names = [
        {gl.getFramebufferAttachmentParameter(side, at, 0x8CD1) for at in (COLOR0, DEPTH, STENCIL)}
        for side in (READ, DRAW)
    ]
    return bool(names[0] & names[1] - {0})


@pytest.mark.parametrize(
    ("source", "target", "filter"),
    [
        ((0, 0, 16, 16), (16, 16, 0, 0), NEAREST),
        ((0, 16, 16, 0), (0, 0, 16, 16), NEAREST),
        ((2, 3, 6, 7), (0, 0, 16, 12), NEAREST),
        ((0, 0, 15, 15), (3, 2, 8, 7), NEAREST),
        ((2, 3, 6, 7), (0, 0, 16, 16), LINEAR),
    ],
)
def test_a_blit_stretches_and_mirrors(source, target, filter):
    rng, gl = random.Random(0), Pair()
    first, second = (gl.framebuffer([gl.renderbuffer(RGBA8), gl.renderbuffer(D24S8)]) for _ in "ab")
    gl.bindFramebuffer(BOTH, first)
    gl.enable(STENCIL_TEST)
    gl.stencilOp(0x1E00, 0x1E00, 0x8507)
    for _ in range(12):
        gl.draw(triangle(rng), color=random_color(rng))
    gl.bindFramebuffer(DRAW, second)
    gl.blitFramebuffer(*source, *target, 0x4000 if filter == LINEAR else 0x4500, filter)
    gl.bindFramebuffer(READ, second)
    assert len(np.unique(gl.ours.framebuffer.color)) > 4
    gl.assert_same_pixels()


@pytest.mark.parametrize("seed", range(12))
def test_multisampled_objects_resolve_as_in_llvmpipe(seed):
    rng, gl = random.Random(seed), Pair()
    many, one = (gl.framebuffer([gl.renderbuffer(f, n) for f in (RGBA8, D24S8)]) for n in (4, 0))
    gl.bindFramebuffer(BOTH, many)
    gl.enable(STENCIL_TEST)
    gl.stencilOp(0x8507, 0x1E00, 0x8507)
    for _ in range(12):
        for capability in (0x809E, 0x80A0, 0x8E51):
            (gl.enable if rng.random() < 0.3 else gl.disable)(capability)
        gl.sampleCoverage(rng.random(), rng.randint(0, 1))
        gl.sampleMaski(0, rng.randrange(16))
        gl.stencilFunc(rng.choice([0x207, 0x202, 0x206]), rng.randint(0, 2), 0xFF)
        gl.draw(triangle(rng), color=random_color(rng))
    gl.assert_same_pixels()  # neither reads a multisampled object
    gl.bindFramebuffer(DRAW, one)
    gl.blitFramebuffer(*WHOLE, 0, 0, 8, 8, 0x4000, NEAREST)  # nor stretches it
    gl.blitFramebuffer(*WHOLE, *WHOLE, 0x4500, NEAREST)
    gl.bindFramebuffer(BOTH, one)
    gl.assert_same_pixels()
    gl.framebufferRenderbuffer(BOTH, COLOR0, RENDERBUFFER, 3)
    assert gl.checkFramebufferStatus(BOTH) == 0x8D56


def test_sample_positions_are_llvmpipes():
    gl, theirs = Pair(samples=4), np.zeros(2, np.float32)
    for sample in range(4):
        gl.real.getMultisamplefv(0x8E50, sample, theirs)
        assert gl.ours.getMultisamplefv(0x8E50, sample) == tuple(theirs)


@pytest.mark.parametrize("func", range(0x200, 0x208))
@pytest.mark.parametrize("ref", [0.0, 0.3, 0.5, 1.0, 2.0])
def test_the_alpha_test_discards_before_any_op(func, ref):
    gl = Pair()
    gl.enable(STENCIL_TEST)
    gl.stencilOp(0x1E00, 0x1E00, 0x8507)
    gl.enable(0xBC0)
    gl.alphaFunc(func, ref)
    for row, alpha in enumerate([0, 0.001, 0.003, 0.298, 0.3, 0.303, 0.499, 0.5, 0.501, 0.999, 1]):
        gl.viewport(0, row, SIDE, 1)
        gl.draw(sl.quad(), color=(1, 1, 1, alpha))
    gl.assert_same_pixels()


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        (0x1403, np.arange(18, dtype=np.uint16) * 40),
        (0x1404, np.arange(18, dtype=np.int32) * 30),
        (FLOAT, np.arange(18, dtype=np.float32) * 2.5),
    ],
)
def test_stencil_indices_of_other_types(kind, data):
    gl = Pair()
    gl.windowPos2i(2, 3)
    gl.drawPixels(9, 2, INDEX, kind, data)
    assert gl.ours.framebuffer.stencil.any()
    gl.assert_same_pixels()


@pytest.mark.parametrize("position", [(-1.0, -1.0), (-0.3, 0.2), (0.45, -0.6)])
def test_a_raster_position_goes_through_the_viewport(position):
    gl = Pair()
    gl.real.useProgram(0)  # or the position would go through its shader
    gl.viewport(2, 1, 12, 10)
    gl.rasterPos2f(*position)
    gl.drawPixels(2, 2, INDEX, BYTE, np.uint8([1, 2, 3, 4]))
    gl.assert_same_pixels()
    with pytest.raises(ValueError, match="outside clip space"):
        gl.ours.rasterPos2i(10, 10)


TYPES = {0x1400: "i1", 0x1401: "u1", 0x1402: "i2", 0x1403: "u2", 0x1404: "i4", 0x1405: "u4"}
TYPES |= {0x1406: "f4", 0x140B: "f2"}
CHANNELS = {RGBA: 4, 0x1907: 3, 0x80E1: 4, 0x80E0: 3, 0x8227: 2, 0x1903: 1, 0x1906: 1, DEPTHS: 1}


@pytest.fixture
def drawn():
    rng, gl = random.Random(1), Pair()
    gl.enable(STENCIL_TEST)
    gl.enable(DEPTH_TEST)
    gl.stencilOp(0x1E00, 0x150A, 0x8507)
    for _ in range(12):
        gl.draw(triangle(rng), color=random_color(rng))
    return gl


@pytest.mark.parametrize("kind", TYPES)
def test_pixels_read_as_every_type(drawn, kind):
    dtype = np.dtype(TYPES[kind])
    largest = 1 if dtype.kind == "f" else np.iinfo(dtype).max
    np.testing.assert_array_equal(*drawn.read(INDEX, kind, dtype))
    for format, channels in CHANNELS.items():
        ours, theirs = (each / largest for each in drawn.read(format, kind, dtype, channels))
        np.testing.assert_allclose(ours, theirs, atol=max(1.01 / largest * (largest > 1), 1e-3))


def test_depth_and_stencil_read_together(drawn):
    ours, theirs = drawn.read(0x84F9, 0x84FA, np.uint32)
    assert np.array_equal(ours & 0xFF, theirs & 0xFF)
    assert np.abs((ours >> 8).astype(int) - (theirs >> 8)).max() <= 1
    ours, theirs = drawn.read(0x84F9, 0x8DAD, np.uint32, 2)
    assert np.array_equal(
        ours & np.uint32([2**32 - 1, 0xFF]), theirs & np.uint32([2**32 - 1, 0xFF])
    )
    drawn.read(0x84F9, BYTE, np.uint8, 8)  # both refuse these two
    drawn.read(RGBA, 0x84FA, np.uint32, 4)
