"""Programs under RenderDoc, on Mesa's OpenGL and Vulkan."""

import ast
import json
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from support.capturing import (
    PROGRAMS,
    captured,
    codes,
    differences,
    isolated,
    outline_mask,
    program,
    slanted_mask,
    stencillab,
)

GREEN, MAGENTA, BLUE = [0, 255, 0, 255], [255, 0, 255, 255], [0, 0, 255, 255]
VULKAN = {"WGPU_BACKEND_TYPE": "Vulkan"}


@pytest.mark.parametrize("words", ["badges", "badges es", "badges framebuffer"])
def test_opengl_replays_exactly(tmp_path, words):
    capture = captured(tmp_path, "--frame", 3, *program("gl", *words.split()))
    (target,) = capture.targets
    assert capture.api == "opengl"
    assert not differences(capture)
    assert np.array_equal(target.scene.render().stencil, outline_mask(has_badges=True))
    assert target.picture[[0, 8, 40], 20].tolist() == [GREEN, MAGENTA, BLUE]
    assert target.scene.steps[2].label == f"#{target.matches[1].event} mask / glDrawArrays"
    assert not codes(capture)


@pytest.mark.parametrize("words", ["", "framebuffer coverage", "es"])
def test_multisampled_opengl_replays_exactly_in_every_sample(tmp_path, words):
    capture = captured(tmp_path, "--frame", 3, *program("gl", "samples", *words.split()))
    (target,) = capture.targets
    assert not differences(capture)
    expected = slanted_mask(kept=[2, 3] if "coverage" in words else range(4))
    assert np.array_equal(target.scene.render().stencil, expected)
    assert words == "es" or len(np.unique(target.picture[..., 1])) > 2
    assert not codes(capture)


def test_vulkan_replays_exactly_with_discards_inferred(tmp_path):
    capture = captured(tmp_path, "--frame", 3, *program("wgpu", "discard"), **VULKAN)
    (target,) = capture.targets
    assert capture.api == "vulkan"
    assert not differences(capture)
    assert sum(match.inferred for match in target.matches) == 16 * 12
    assert "inferred" in repr(capture)
    assert np.array_equal(target.scene.render().stencil, outline_mask(raised=3, has_hole=True))
    assert target.picture[[0, 8, 36], 20].tolist() == [GREEN, MAGENTA, BLUE]
    assert not codes(capture)


def test_fixed_function_opengl_goes_through_zink(tmp_path):
    refusal = stencillab("capture", *program("fixed"), cwd=tmp_path)
    assert refusal.returncode == 2
    assert "add --zink" in refusal.stderr
    capture = captured(tmp_path, "--zink", *program("fixed"))
    assert not differences(capture)
    assert np.array_equal(capture.scenes[0].render().stencil, outline_mask(raised=3))
    assert not codes(capture)


def test_qt_quick_clips_within_clips(tmp_path):
    variables = {"QSG_RHI": "1", "QSG_RHI_BACKEND": "vulkan", "QT_VULKAN_LIB": "libvulkan.so.1"}
    capture = captured(tmp_path, "--", "/usr/lib/qt5/bin/qml", PROGRAMS / "clips.qml", **variables)
    assert not differences(capture)
    assert (
        len(np.unique(capture.scenes[0].render().stencil)) == 3
    )  # in no clip, in one, and in both
    assert not codes(capture)


@pytest.mark.parametrize(
    ("name", "word", "code", "advice"),
    [
        ("gl", "no-stencil", "no-stencil-buffer", "8 stencil"),
        ("gl", "test-off", "stencil-test-off", "glEnable(GL_STENCIL_TEST)"),
        ("gl", "masked-clear", "clear-masked", "glStencilMask(0xFF)"),
        ("wgpu", "cleared-again", "mask-cleared", "VK_ATTACHMENT_LOAD_OP_LOAD"),
        ("gl", "invalidated", "contents-discarded", "glInvalidateFramebuffer"),
        # wgpu gives the zeros that WebGPU promises after a discard by a clear of its own.
        ("wgpu", "not-stored", "mask-cleared", "VK_ATTACHMENT_LOAD_OP_LOAD"),
    ],
)
def test_planted_bugs_are_found(tmp_path, name, word, code, advice):
    capture = captured(tmp_path, "--frame", 3, *program(name, word), **VULKAN)
    assert not differences(capture)
    (finding,) = capture.scenes[0].check()
    assert finding.code == code
    assert advice in str(finding)


def test_a_step_that_we_cannot_follow_is_named_and_the_replay_goes_on(tmp_path):
    capture = captured(tmp_path, "--frame", 3, *program("gl", "depth"))
    (match,) = differences(capture)
    assert (match.step, match.differing, match.cause) == (2, 32 * 12, "its shader writes depth")
    expected = outline_mask()
    expected[:24] = 4  # there the shader's depth fails the test
    assert np.array_equal(capture.scenes[0].render().stencil, expected)


def test_an_rdc_file_is_checked_whole_and_exported_in_part(tmp_path):
    rdc = tmp_path / "frame.rdc"
    made = stencillab("capture", "-o", rdc, "--frame", 3, *program("gl", "masked-clear"))
    assert "every network interface" in made.stderr
    checked = stencillab("check", "--json", rdc)
    assert checked.returncode == 1
    assert [each["code"] for each in json.loads(checked.stdout)[0]["findings"]] == ["clear-masked"]
    whole = captured(tmp_path, rdc)
    last = whole.targets[0].matches[-1].event
    part = captured(tmp_path, rdc, "--events", f"{last}-{last}")
    assert len(part.scenes[0].steps) == 2
    assert np.array_equal(part.scenes[0].render().stencil, whole.scenes[0].render().stencil)

    rdc.write_bytes(rdc.read_bytes()[:200])
    assert "RenderDoc" in stencillab("check", rdc).stderr


def test_a_program_that_a_script_starts_is_captured(tmp_path):
    launcher = f'exec "{sys.executable}" "{PROGRAMS / "outline_gl.py"}"'
    capture = captured(tmp_path, "--", "sh", "-c", launcher)
    assert np.array_equal(capture.scenes[0].render().stencil, outline_mask())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--", "no-such-program"], "there is no program"),
        (["--", sys.executable, "-c", "import time; time.sleep(1); 1 / 0"], "ZeroDivisionError"),
        (["--frame", 50, *program("gl", "brief")], "ended before the frame"),
        (["--timeout", 8, *program("gl", "hidden")], "presented no frame"),
        (["--frame", 0, "--", "true"], "counted from 1"),
        ([], "after --"),
        ([sys.executable], "put -- before"),
    ],
)
def test_a_program_that_gives_no_frame_is_refused_with_the_cause(tmp_path, arguments, message):
    result = stencillab("capture", *arguments, cwd=tmp_path)
    assert result.returncode == 2
    assert message in result.stderr
    assert not list(tmp_path.iterdir())


def test_a_missing_renderdoc_is_named():
    result = stencillab("capture", "--", "true", STENCILLAB_RENDERDOC_PYTHON=sys.executable)
    assert "apt-get install python3-renderdoc" in result.stderr


STOPPER = """
import os, signal, subprocess, sys, time
mark, sent = sys.argv[1], getattr(signal, sys.argv[2])
waiter = f"import os, time; open({mark!r}, 'w').write(str(os.getpid())); time.sleep(300)"
command = [sys.executable, "-m", "stencillab", "capture", "--", sys.executable, "-c", waiter]
capture = subprocess.Popen(command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
while not (os.path.exists(mark) and os.path.getsize(mark)):
    time.sleep(0.05)
capture.send_signal(sent)
print(capture.wait())
"""


def is_running(pid):
    try:
        return "zombie" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


@pytest.mark.parametrize(("sent", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_stopping_a_capture_ends_the_program(tmp_path, sent, status):
    result = isolated(sys.executable, "-c", STOPPER, tmp_path / "pid", sent, cwd=tmp_path)
    assert int(result.stdout) == status
    deadline = time.monotonic() + 30
    while is_running((tmp_path / "pid").read_text()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    assert not (tmp_path / "frame.capture").exists()


def test_the_exporter_is_python_3_6_with_its_standard_library():
    tree = ast.parse(
        Path(stencillab("capture", "--exporter").stdout.strip()).read_text(), feature_version=(3, 6)
    )
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    modules = {getattr(node, "module", node.names[0].name) for node in imports}
    assert modules - sys.stdlib_module_names == {"renderdoc"}


def test_the_fixture_captures_a_command(tmp_path):
    command = [str(word) for word in program("gl", "test-off")[1:]]
    (tmp_path / "test_game.py").write_text(
        "def test_game(stencil_capture):\n"
        f"    assert stencil_capture({command!r}, frame=3).scenes[0].check() == []\n"
    )
    result = isolated(sys.executable, "-m", "pytest", cwd=tmp_path)
    assert "1 failed" in result.stdout
    assert "stencil-test-off" in result.stdout
