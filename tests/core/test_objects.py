"""Arrays in and out, immutability, pickling and pictures."""

import copy
import dataclasses
import gc
import pickle
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageColor

import stencillab as sl
from support.random_scenes import planes_bytes, random_scene

POSITIONS = np.array([(1, 1), (1, 7), (9, 7), (9, 1)])
INDICES = np.array([(0, 1, 2), (0, 2, 3)])


def frozen(array):
    array = array.copy()
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        frozen,
        lambda array: array.astype(np.uint8),
        lambda array: array.astype(">i2"),
        lambda array: array.astype(np.uint64),
        lambda array: np.repeat(array, 2, axis=1)[:, ::2],
        lambda array: array[::-1].copy()[::-1],
    ],
)
def test_any_reasonable_array_makes_a_mesh(form):
    target = sl.Framebuffer(10, 8)
    target.draw(sl.Mesh(form(POSITIONS), form(INDICES), space="pixel"))
    assert (target.color[..., 0] == np.pad(np.full((6, 8), 255), 1)).all()


def test_meshes_and_recorded_steps_keep_copies():
    positions, transform = POSITIONS.astype(np.float32), np.eye(4, dtype=np.float32)
    scene = sl.Scene(10, 8)
    scene.draw(sl.Mesh(positions, INDICES, space="pixel"), transform=transform)
    positions[:] = transform[:] = 0
    assert scene.render().color[..., 0].astype(bool).sum() == 48
    assert scene.steps[0].mesh.positions.tolist() == POSITIONS.tolist()
    with pytest.raises(ValueError, match="read-only"):
        scene.steps[0].mesh.indices[0] = 9


def test_planes_are_live_views_with_their_start_values():
    target = sl.Framebuffer(5, 3)
    stencil, color, depth = target.stencil, target.color, target.depth
    assert (stencil.shape, color.shape, depth.shape) == ((3, 5), (3, 5, 4), (3, 5))
    assert (stencil.dtype, color.dtype, depth.dtype) == (np.uint8, np.uint8, np.float32)
    assert (stencil.max(), color.max(), depth.min()) == (0, 0, 1)
    stencil[1, 2] = 6
    target.stencil += 1
    target.draw(sl.quad(), sl.State(stencil=sl.Stencil(compare="equal", ref=7)))
    assert np.argwhere(color[..., 0]).tolist() == [[1, 2]]


def test_a_view_outlives_its_framebuffer():
    target = sl.Framebuffer(600, 600)
    target.clear(stencil=42)
    row = target.stencil[5]
    del target
    gc.collect()
    for _ in range(4):
        sl.Framebuffer(600, 600)
    assert (row == 42).all()


def test_states_are_immutable_values():
    face = sl.Stencil(compare=sl.Compare.EQUAL, ref=np.uint8(1), read_mask=~0, write_mask=0x1F0)
    assert {face} == {sl.Stencil(compare="equal", ref=1, write_mask=0xF0)}
    assert {sl.State(stencil=face)} == {sl.State(stencil=face, stencil_back=face)}
    assert sl.State(stencil=face) != sl.State(stencil=face, stencil_back=face.replace(ref=2))
    assert repr(face) == "Stencil(compare='equal', ref=1, write_mask=240)"
    with pytest.raises(dataclasses.FrozenInstanceError):
        face.ref = 2


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
@pytest.mark.parametrize("seed", range(4))
def test_everything_pickles(clone, seed):
    scene = random_scene(np.random.default_rng(seed))
    result = scene.render()
    assert planes_bytes(clone(scene).render()) == planes_bytes(result)
    assert planes_bytes(clone(result)) == planes_bytes(result)
    assert not np.shares_memory(clone(result).stencil, result.stencil)
    for value in (scene.steps[1].state, sl.Op.INVERT, sl.configure()):
        assert clone(value) == value


def test_a_pickle_names_no_private_module():
    scene = random_scene(np.random.default_rng(0))
    assert b"stencillab._" not in pickle.dumps([scene, scene.render(), sl.Compare.LESS])


def test_colours_read_as_pillow_reads_them():
    target = sl.Framebuffer(1, 1)
    for text in [*ImageColor.colormap, "#f63", "#F638", "#ff6347", "#ff634780", "DarkRed"]:
        target.clear(color=text)
        assert tuple(target.color[0, 0]) == ImageColor.getcolor(text, "RGBA"), text


def test_a_png_reads_back_and_makes_a_texture(tmp_path):
    target = sl.Framebuffer(16, 16)
    target.color = np.random.default_rng(0).integers(256, size=(16, 16, 4), dtype=np.uint8)
    target.stencil = np.arange(256).reshape(16, 16)
    target.save_png(tmp_path / "color.png")
    target.save_png(tmp_path / "stencil.png", "stencil")
    assert (np.asarray(Image.open(tmp_path / "color.png")) == target.color).all()
    assert len(Image.open(tmp_path / "stencil.png").getcolors()) == 256
    again = sl.Framebuffer(16, 16)
    again.draw(sl.quad(), texture=sl.Texture(tmp_path / "color.png"))
    assert (again.color == target.color).all()


def test_a_file_that_is_no_image_is_named(tmp_path):
    (tmp_path / "notes.png").write_text("hello")
    with pytest.raises(ValueError, match=r"notes\.png.*no PNG"):
        sl.Texture(tmp_path / "notes.png")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "PIL.Image", None)
    with pytest.raises(ModuleNotFoundError, match=r"\[images\]"):
        sl.Texture("any.png")


def test_importing_needs_numpy_alone():
    code = (
        "import sys, numpy.typing; before = set(sys.modules); import stencillab;"
        "print({m.split('.')[0] for m in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "{'stencillab'}\n"


def test_every_public_name_exists():
    assert [name for name in sl.__all__ if getattr(sl, name).__doc__ is None] == []
