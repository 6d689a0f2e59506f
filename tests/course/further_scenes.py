"""Whether a whole State or a piece of code is right, on seeded scenes that no lesson uses."""

import functools

import numpy as np

import stencillab as sl
from course.lessons import run_webgl
from stencillab import gl as opengl
from support.oracle import coverage

SIDE = 24
WHITE, BLUE, RED = (255, 255, 255, 255), (173, 216, 230, 255), (255, 99, 71, 255)
SOLID = sl.State(depth_compare="less", depth_write=True)


def on_seeds(count):
    """Makes a test of an answer from one that takes a random generator first."""

    def decorate(is_right):
        return lambda *given, **answer: all(
            is_right(np.random.default_rng(seed), *given, **answer) for seed in range(count)
        )

    return decorate


def cleared(*, samples=1, **planes):
    buffer = sl.Framebuffer(SIDE, SIDE, samples=samples)
    buffer.clear(**{"color": "white", "depth": 1, "stencil": 0} | planes)
    return buffer


def painted(*layers):
    picture = np.full((SIDE, SIDE, 4), WHITE)
    for pixels, color in layers:
        picture[pixels] = color
    return picture


@functools.cache
def _panes(boxes, z):
    meshes, pixels = [], np.zeros((SIDE, SIDE), bool)
    for x, y, width, height, is_turned in boxes:
        mesh = sl.rect(x, y, width, height, z=z)
        meshes.append(mesh.replace(indices=mesh.indices[:, ::-1]) if is_turned else mesh)
        pixels[y : y + height, x : x + width] = True
    return sl.join_meshes(meshes), pixels


def panes(chance, count, z=0.0, *, either_way=False):
    """Rectangles that mostly overlap, and the pixels that they cover."""
    boxes = chance.integers((0, 0, 10, 10, 0), (10, 10, 15, 15, 1 + either_way), (count, 5))
    return _panes(tuple(map(tuple, boxes.tolist())), z)


@functools.cache
def triangles(seed, count, share_of_fronts, z=0.5):
    """Right triangles whose edges miss every pixel's centre, and their winding numbers."""
    chance = np.random.default_rng(seed)
    corners, winding = [], np.zeros((SIDE, SIDE), int)
    for x, y in chance.integers(0, 20, (count, 2)).tolist():
        own = [(x, y, z), (x, y + 90, z), (x + 90, y, z)]
        own = own if chance.random() < share_of_fronts else own[::-1]
        inside, is_front = coverage(own, SIDE, SIDE)
        winding += inside * (1 if is_front else -1)
        corners += own
    return sl.Mesh(corners, space="pixel"), winding


@on_seeds(20)
def counts_faces(chance, answer):
    mesh, winding = triangles(int(chance.integers(9)), int(chance.choice([1, 2, 9])), 0.5)
    stored = chance.integers(256, size=(SIDE, SIDE))
    buffer = cleared(stencil=stored, depth=chance.choice([0, 0.5, 1], (SIDE, SIDE)))
    buffer.draw(mesh, answer)
    return np.array_equal(buffer.stencil, (stored + winding) % 256)


@on_seeds(4)
def marks_outside_the_lens(chance, mask):
    is_tinted, stored = chance.random((SIDE, SIDE)) < 0.5, chance.integers(256, size=(SIDE, SIDE))
    lens = sl.Texture(is_tinted[..., None] * (0.4, 0.1, 0.6, 0.5), filter="nearest")
    buffer = cleared(stencil=stored)
    buffer.draw(sl.quad(), mask, texture=lens)
    is_unseen = (buffer.color == 255).all() and (buffer.depth == 1).all()
    return is_unseen and np.array_equal(buffer.stencil, np.where(is_tinted, 0x80, stored))


@functools.cache
def _solids(seed, is_mirrored):
    """Boxes that are apart, with their triangles in any order, and their plain picture."""
    chance, boxes = np.random.default_rng(seed), []
    for z in chance.permutation([-2, 0, 2]):
        box = sl.box(1.5, 1.5, 1).replace(colors=chance.uniform(0.1, 0.8, (24, 3)))
        boxes.append(box.transformed(sl.translate(*chance.uniform(-0.6, 0.6, 2), z)))
    camera = sl.perspective(40, 1, 1, 20) @ sl.look_at(eye=(*chance.uniform(-2, 2, 2), 7))
    setting = {"transform": camera, "model": sl.scale(1, -1 if is_mirrored else 1, 1)}
    plain = cleared()
    mesh = sl.join_meshes(boxes)
    mesh = mesh.replace(indices=chance.permutation(mesh.indices))
    plain.draw(mesh, SOLID, **setting)
    return mesh, setting, plain.color


@on_seeds(8)
def shows_solids(chance, state, *, inside, outside, is_mirrored=False):
    """`inside` is stored where they must show, and `outside` where they must not."""
    mesh, setting, plain = _solids(int(chance.integers(100)), is_mirrored)
    shows = chance.random((SIDE, SIDE)) < 0.6
    buffer = cleared(stencil=(stored := np.where(shows, inside, outside)))
    buffer.draw(mesh, state, **setting)
    is_same = np.abs(buffer.color - np.where(shows[..., None], plain, np.array(WHITE))) <= 2
    return is_same.all() and np.array_equal(buffer.stencil, stored)


def fills_even_odd(count, cover):
    for seed, size in enumerate((3, 9, 40, 255)):
        for share in (0.5, 0, 1):
            mesh, winding = triangles(seed, size, share, 0)
            buffer = cleared()
            buffer.draw(mesh, count, color="gold")
            buffer.draw(sl.quad(), sl.State(stencil=cover), color="tomato")
            if not np.array_equal(buffer.color, painted((winding % 2 == 1, RED))):
                return False
    return True


@on_seeds(16)
def clips_to_window(chance, mask, content):
    window, in_window = panes(chance, chance.integers(1, 4), chance.choice([0.2, 0.5, 0.8]))
    disc, in_disc = panes(chance, 1, 0.5)
    buffer = cleared()
    buffer.draw(window, mask, color="lightblue")
    buffer.draw(disc, content, color="tomato")
    return np.array_equal(buffer.color, painted((in_window & in_disc, RED)))


@on_seeds(16)
def draws_every_frame(chance, frame):
    disc, in_disc = panes(chance, 1)
    frame.__globals__["disc"] = disc
    gl = opengl.Context(SIDE, SIDE)
    gl.enable(gl.STENCIL_TEST)
    gl.clearColor(1, 1, 1, 1)
    for _ in range(chance.integers(1, 5)):
        window, in_window = panes(chance, chance.integers(1, 4))
        frame(gl, window)
    wanted = painted((in_window, BLUE), (in_window & in_disc, RED))
    return np.array_equal(gl.framebuffer.color, wanted)


def _window_and_banner(chance):
    return (panes(chance, chance.integers(1, most + 1), either_way=True) for most in (3, 2))


@on_seeds(12)
def draws_as_opengl(chance, port):
    (window, in_window), (banner, in_banner) = _window_and_banner(chance)
    wanted = painted((in_window, BLUE), (in_window & in_banner, RED))
    return np.array_equal(port(window, banner).render().color[:SIDE, :SIDE], wanted)


@on_seeds(12)
def clips_the_banner(chance, calls, *, is_inside):
    (window, in_window), (banner, in_banner) = _window_and_banner(chance)
    is_red = (run_webgl(calls, window, banner, SIDE).render().color == RED).all(axis=2)
    return np.array_equal(is_red, in_banner & (in_window == is_inside))


def _strength(buffer):
    """How much of each pixel shows content that asks for 1. None if the mask painted."""
    return (buffer.stencil == 1).mean(axis=0) if (buffer.color == 255).all() else None


@on_seeds(10)
def fades_by_half(chance, mask):
    buffer, wanted = cleared(samples=4), np.zeros((SIDE, SIDE))
    for _ in range(chance.integers(1, 4)):
        mesh, pixels = panes(chance, 1, chance.choice([0.2, 0.5, 0.8]))
        buffer.draw(mesh, mask, color="gold")
        wanted[pixels] = 0.5
    return np.array_equal(_strength(buffer), wanted)


@on_seeds(10)
def follows_alpha(chance, mask):
    samples, alpha = int(chance.choice([2, 4, 8])), chance.integers(256, size=(SIDE, SIDE)) / 255
    texture = sl.Texture(np.dstack([np.ones((SIDE, SIDE, 3)), alpha]), filter="nearest")
    buffer = cleared(samples=samples)
    buffer.draw(sl.quad(), mask, texture=texture, color="gold")
    return np.array_equal(_strength(buffer), np.ceil(alpha * samples) / samples)
