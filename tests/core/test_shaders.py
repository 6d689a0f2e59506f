"""Fragment shaders written in NumPy, and the lighting that llvmpipe's tests leave out."""

import threading

import numpy as np
import pytest

import stencillab as sl
from stencillab._render import framebuffer
from support.random_scenes import planes_bytes

MARK = sl.State(stencil=sl.Stencil(pass_op="increment-wrap"))


def test_colours_and_discards_reach_their_pixels():
    def shader(batch):
        return np.stack([batch.x, batch.y, 0 * batch.x], axis=1) / 255, (batch.x + batch.y) % 2 == 1

    target = sl.Framebuffer(250, 200)
    target.draw(sl.quad(), MARK, shader=shader)
    y, x = np.indices((200, 250))
    kept = (x + y) % 2 == 0
    assert (target.stencil == kept).all()
    assert (target.color == np.dstack([x, y, 0 * x, 0 * x + 255]) * kept[..., None]).all()


def test_attributes_are_those_of_the_point_that_a_ray_meets():
    batches = []
    camera, model = (
        sl.perspective(90, 1, 0.1, 9),
        sl.translate(0, 0, -2) @ sl.rotate(-60, (1, 0, 0)),
    )
    sl.Framebuffer(64, 64).draw(
        sl.quad(), transform=camera, model=model, shader=lambda b: batches.append(b) or b.color
    )
    (batch,) = batches
    rays = np.stack([(batch.x + 0.5) / 32 - 1, 1 - (batch.y + 0.5) / 32, -np.ones(len(batch))], 1)
    normal = model[:3, 2]
    hits = rays * (normal @ model[:3, 3] / (rays @ normal))[:, None]
    on_quad = (hits - model[:3, 3]) @ model[:3, :2]
    assert batch.position == pytest.approx(hits, abs=1e-4)
    assert batch.normal == pytest.approx(np.broadcast_to(normal, hits.shape), abs=1e-4)
    assert batch.uv == pytest.approx(on_quad * (0.5, -0.5) + 0.5, abs=1e-4)
    assert (batch.is_front.all(), set(batch.primitive), set(batch.instance)) == (True, {0, 1}, {0})


def test_a_mesh_without_normals_is_lit_flat():
    target = sl.Framebuffer(8, 8)
    light = sl.Phong(direction=(0, 3, 4), ambient=0.1, diffuse=0.5, specular=0)
    camera = sl.orthographic(-1, 1, -1, 1, -1, 1)
    target.draw(sl.quad().replace(normals=None), transform=camera, lighting=light)
    assert np.abs(target.color[..., :3] - 255 * (0.1 + 0.5 * 4 / 5)).max() <= 0.5


@pytest.fixture(params=["all", "some"])
def held(request, monkeypatch):
    """How many of a draw's fragments are shaded before any is written."""
    if request.param == "some":
        monkeypatch.setattr(framebuffer, "_MOST_FRAGMENTS_HELD", 50_000)
    return request.param


def fails_on_the_last_rows(batch):
    if batch.y.max() > 390:
        raise ZeroDivisionError("mine")
    return batch.color


@pytest.mark.parametrize(
    ("shader", "error", "words"),
    [
        (fails_on_the_last_rows, ZeroDivisionError, "mine"),
        (lambda batch: None, TypeError, "shader's colours"),
        (lambda batch: batch.color[1:], ValueError, "colours of shape"),
        (lambda batch: batch.color * np.nan, ValueError, "nan"),
        (lambda batch: (batch.color, batch.x), ValueError, "booleans"),
    ],
)
@pytest.mark.usefixtures("held")
def test_a_shader_that_fails_changes_nothing_and_drawing_goes_on(shader, error, words):
    target, scene = sl.Framebuffer(400, 400), sl.Scene(400, 400)
    with pytest.raises(error, match=words):
        target.draw(sl.quad(), MARK, shader=shader)
    scene.draw(sl.quad(), MARK)
    scene.draw(sl.quad(), MARK, shader=shader)
    with pytest.raises(error, match=words):
        scene.render(into=target)
    assert planes_bytes(target) == planes_bytes(sl.Framebuffer(400, 400))
    target.draw(sl.quad(), MARK)
    assert (target.stencil == 1).all()


def test_a_shader_may_draw_even_to_its_own_target():
    target = sl.Framebuffer(20, 20)

    def shader(batch):
        target.draw(sl.quad(), MARK)
        return batch.color

    target.draw(sl.quad(), MARK, shader=shader)
    assert (target.stencil == 2).all()


@pytest.mark.parametrize("through_scene", [False, True])
@pytest.mark.parametrize("others_work", ["draw", "clear to an array"])
def test_a_shader_that_fails_leaves_what_another_thread_drew(held, through_scene, others_work):
    target, scene = sl.Framebuffer(400, 400), sl.Scene(400, 400)
    works = {
        "draw": lambda: target.draw(sl.quad(), MARK),
        "clear to an array": lambda: target.clear(None, None, np.ones((400, 400), np.uint8)),
    }
    other, batches = threading.Thread(target=works[others_work]), []

    def shader(batch):
        batches.append(batch)
        if len(batches) == 5:
            other.start()
            # It need not wait its turn while nothing has been written.
            other.join(None if held == "all" and not through_scene else 0.2)
            raise KeyError
        return batch.color

    scene.draw(sl.quad(), MARK, shader=shader)
    with pytest.raises(KeyError):
        scene.render(into=target) if through_scene else target.draw(sl.quad(), MARK, shader=shader)
    other.join()
    assert (target.stencil == 1).all()
