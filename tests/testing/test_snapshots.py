"""Snapshots, without the plugin."""

import numpy as np
import pytest
from PIL import Image

import stencillab as sl
from stencillab.testing import assert_snapshot
from stencillab.testing._file_names import file_name


@pytest.fixture
def frame():
    made = sl.Framebuffer(32, 8)
    made.stencil = np.random.default_rng(1).permutation(256).reshape(8, 32)
    made.color = np.random.default_rng(2).integers(0, 250, (8, 32, 4), np.uint8)
    return made


@pytest.fixture
def path(tmp_path, frame):
    assert len(assert_snapshot(frame, tmp_path / "new" / "a.b", update=True)) == 2
    return tmp_path / "new" / "a.b"


def test_the_files_are_ordinary_pngs_of_the_exact_values(frame, path):
    assert (np.asarray(Image.open(f"{path}.stencil.png")) == frame.stencil).all()
    assert (np.asarray(Image.open(f"{path}.color.png")) == frame.color).all()
    assert assert_snapshot(frame, path) == []


def test_a_missing_snapshot_fails_and_is_not_written(frame, tmp_path):
    with pytest.raises(AssertionError, match=r"(?s)no snapshot.*--stencillab-update"):
        assert_snapshot(frame, tmp_path / "a")
    assert not list(tmp_path.iterdir())


def test_tolerance_is_for_colour_alone(frame, path):
    frame.color[2, 3, 1] += 2
    assert_snapshot(frame, path, tolerance=2)
    with pytest.raises(AssertionError, match=r"color differs by more than 1 .* \(3, 2\)"):
        assert_snapshot(frame, path, tolerance=1)
    frame.stencil[0, 0] ^= 1
    with pytest.raises(AssertionError, match="stencil differs"):
        assert_snapshot(frame, path, tolerance=2)


def test_updating_writes_only_what_differs(frame, path, monkeypatch):
    frame.stencil[0, 0] ^= 1
    monkeypatch.setenv("STENCILLAB_UPDATE", "1")
    assert [file.name for file in assert_snapshot(frame, path)] == ["a.b.stencil.png"]
    assert assert_snapshot(frame, path) == []


def test_another_size(path):
    with pytest.raises(AssertionError, match="is 32x8, but the plane is 8x32"):
        assert_snapshot(sl.Framebuffer(8, 32), path)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda file: file.write_bytes(b""), "is damaged"),
        (lambda file: file.write_bytes(file.read_bytes()[:-40]), "is damaged"),
        (lambda file: Image.open(file).convert("RGB").save(file), "another program"),
    ],
)
def test_a_spoilt_snapshot_fails_until_updated(frame, path, spoil, cause):
    spoil(path.with_name("a.b.stencil.png"))
    with pytest.raises(AssertionError, match=cause):
        assert_snapshot(frame, path)
    assert len(assert_snapshot(frame, path, update=True)) == 1


def test_file_names_are_safe_and_stay_apart():
    tests = ["t[a/b]", "t[a_b]", "t[a:b]", "t[A_b]", f"t[{'x' * 300}1]", f"t[{'x' * 300}2]"]
    tests += ["t[a::b]", "t[a.b]", "t[A::b]", "t[A.b]", "t[a::b.c]", "t[a.b::c]"]
    names = [file_name(test) for test in tests]
    assert len({name.lower() for name in names}) == len(tests)
    assert all(len(name) < 120 and not set(name) & set("/:") for name in names)
