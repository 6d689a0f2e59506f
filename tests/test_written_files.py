"""Every picture that we write replaces the old file wholly or not at all."""

import errno
import os
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pytest

import stencillab as sl
from stencillab import display
from stencillab._cli import main
from support.systems import posix_only

PNG, GIF = b"\x89PNG", b"GIF8"


def noise():
    scene = sl.Scene(64, 64)
    scene.clear(np.random.default_rng(0).integers(0, 256, (64, 64, 4), np.uint8))
    return scene


WRITERS = {
    "a.png": "scene.render().save_png('a.png')",
    "a.gif": "display.save_gif(scene, 'a.gif')",
    "noise.png": "main(['render', 'noise.scene'])",
    "demo.png": "main(['demo'])",
    "shot.color.png": "testing.assert_snapshot(scene, 'shot', update=True)",
    "test.color-actual.png": "testing.assert_color(scene, 'black')",
}
ON_A_FULL_DISK = """
import resource, stencillab as sl
from stencillab import _atomic, display, testing
from stencillab._cli import main
scene = sl.load_scene("noise.scene")
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_survives_a_full_disk(name, code):
    noise().save("noise.scene")
    Path(name).write_bytes(b"old")
    variables = os.environ | {"STENCILLAB_FAILURES": ".", "PYTEST_CURRENT_TEST": "test (call)"}
    # Without -B, the limit would cut Python's own cached bytecode short.
    command = [sys.executable, "-B", "-c", ON_A_FULL_DISK + code]
    done = subprocess.run(command, capture_output=True, text=True, env=variables)
    assert os.strerror(errno.EFBIG) in done.stderr
    assert Path(name).read_bytes() == b"old"
    assert set(os.listdir()) - {"shot.stencil.png"} == {name, "noise.scene"}


@posix_only
@pytest.mark.parametrize("name", WRITERS)
def test_a_full_disk_leaves_the_old_file_and_nothing_else(name):
    assert_survives_a_full_disk(name, WRITERS[name])


@pytest.fixture
def irreplaceable(monkeypatch):
    """A file that is a mount point, or that a viewer holds open on Windows."""

    def refuse(*_):
        raise OSError(errno.EBUSY, "busy")

    monkeypatch.setattr(os, "replace", refuse)
    return Path("a.png")


@pytest.mark.parametrize("size", [3, 100_000])
def test_a_file_that_cannot_be_replaced_is_written_in_place(irreplaceable, size):
    irreplaceable.write_bytes(bytes(size))
    noise().render().save_png(irreplaceable)
    written = irreplaceable.read_bytes()
    assert (written[:4], written[-8:-4]) == (PNG, b"IEND")
    assert os.listdir() == ["a.png"]


@posix_only
def test_a_failed_write_in_place_puts_the_old_bytes_back():
    read_only_folder = (
        f"def refuse(path): raise OSError({errno.EACCES}, 'denied')\n"
        "_atomic.atomic_write = refuse\n"
    )
    assert_survives_a_full_disk("a.png", read_only_folder + WRITERS["a.png"])


@posix_only
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_a_picture_can_go_to_standard_output_whatever_that_is(name):
    command = [
        sys.executable,
        "-c",
        f"import stencillab as s; s.Framebuffer(2, 2).save_png('{name}')",
    ]
    assert subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.startswith(PNG)
    with tempfile.NamedTemporaryFile() as file:
        subprocess.run(command, stdout=file, check=True)
        file.seek(0)
        assert file.read(4) == PNG


@posix_only
def test_a_named_pipe_is_written_to_and_stays_a_pipe():
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    sl.Framebuffer(2, 2).save_png("pipe")
    assert (os.read(reader, 4), Path("pipe").is_fifo()) == (PNG, True)
    os.close(reader)


def test_the_name_of_another_format_is_warned_of(capsys):
    with pytest.warns(UserWarning, match=r"written as PNG, not as SVG.*\.png") as said:
        noise().render().save_png("figure.SVG")
    assert said[0].filename == __file__
    with pytest.warns(UserWarning, match="written as GIF, not as MP4"):
        display.save_gif(noise(), "film.mp4")
    assert [Path(name).read_bytes()[:4] for name in ("figure.SVG", "film.mp4")] == [PNG, GIF]
    noise().save("noise.scene")
    assert main(["render", "noise.scene", "-o", "a.jpg"]) == 0
    assert capsys.readouterr().err.startswith("stencillab render: warning: 'a.jpg' is written as")


@pytest.mark.parametrize("name", ["a.PNG", "a", "frame.0001", "a.png.part"])
def test_any_other_name_is_not(name):
    with warnings.catch_warnings(action="error"):
        noise().render().save_png(name)
    assert Path(name).read_bytes()[:4] == PNG
