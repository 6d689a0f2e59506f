"""Animated GIFs, read back with Pillow."""

import numpy as np
import pytest
from PIL import Image, ImageSequence

import stencillab as sl
from stencillab.display import save_gif


def read(path):
    with Image.open(path) as gif:
        frames = [np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(gif)]
        return frames, gif.info["duration"]


def flat():
    scene = sl.Scene(32, 32)
    scene.clear(color="blue")
    scene.draw(sl.rect(0, 0, 16, 32), sl.State(stencil=sl.Stencil(pass_op="invert")), color="red")
    scene.draw(sl.rect(0, 0, 0, 0), label="changes nothing")
    return scene


def test_a_frame_for_each_step(tmp_path):
    save_gif(flat(), tmp_path / "steps.gif", size=32, frame_seconds=0.5)
    frames, duration = read(tmp_path / "steps.gif")
    assert duration == 500
    assert [frame[5, 5].tolist() for frame in frames] == [[0, 0, 255], [255, 0, 0], [255, 0, 0]]
    assert [frame[5, 40].tolist() for frame in frames] == [[32, 36, 44], [255] * 3, [255] * 3]


def test_fewer_frames_than_steps_still_end_with_the_result(tmp_path):
    save_gif(flat(), tmp_path / "end.gif", planes="color", size=32, frames=1)
    (frame,), _ = read(tmp_path / "end.gif")
    assert frame[5, 5].tolist() == [255, 0, 0]


def test_an_orbit_goes_once_round(tmp_path):
    def scene_from(azimuth):
        scene, box = sl.Scene(48, 48), sl.box()
        box = box.replace(colors=np.where(box.normals > 0, box.normals, -0.5 * box.normals))
        scene.clear(color="white")
        scene.draw(box, sl.State(cull="back"), transform=sl.fit_camera(box, azimuth=azimuth))
        return scene

    save_gif(scene_from(30), tmp_path / "orbit.gif", orbit=True, planes="color", size=48, frames=4)
    frames, _ = read(tmp_path / "orbit.gif")
    for frame, azimuth in zip(frames, (30, 120, 210, 300), strict=True):
        assert (frame != scene_from(azimuth).render().color[..., :3]).any(axis=2).sum() <= 2


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"orbit": True}, "nothing to orbit"),
        ({"planes": ["colour"]}, "Did you mean 'color'"),
        ({"planes": []}, "empty"),
        ({"frames": 0}, "from 1 to 360"),
        ({"frame_seconds": 0}, "frame_seconds"),
        ({"orbit": True, "frames": 360, "size": 2048}, "lower size or frames"),
    ],
)
def test_a_refusal_leaves_the_file_alone(tmp_path, options, complaint):
    path = tmp_path / "old.gif"
    path.write_text("old")
    with pytest.raises(ValueError, match=complaint):
        save_gif(flat(), path, **options)
    assert path.read_text() == "old"


def caption(path, label):
    scene = sl.Scene(8, 8)
    scene.clear(label=label)
    save_gif(scene, path / "caption.gif")
    return read(path / "caption.gif")[0][0][-24:]


@pytest.mark.parametrize(
    "labels",
    [
        ("маска", "стена"),
        ("μάσκα", "τοίχο"),
        ("遮罩", "墙壁"),
        ("벽", "문"),
        ("ő", "ű"),
        ("🎭", "🧱"),
    ],
    ids=["Cyrillic", "Greek", "Chinese", "Korean", "Hungarian", "emoji"],
)
def test_labels_in_any_script_can_be_told_apart(tmp_path, labels):
    first, second = (caption(tmp_path, label) for label in labels)
    assert (first != second).any()


def test_a_cyrillic_label_is_drawn_in_its_letters(tmp_path):
    """They take about the room of their Latin twins, and their codes would take far more."""
    russian, latin = (
        np.flatnonzero((caption(tmp_path, label) > 128).any(axis=(0, 2)))[-1]
        for label in ("маска", "macka")
    )
    assert 0.8 < russian / latin < 1.4
