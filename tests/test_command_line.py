"""The command, on a console that is not UTF-8 and with paths that are not ASCII."""

import os
import subprocess
import sys

import pytest

import stencillab as sl
from stencillab._cli import COMMANDS

NAME = "my Ünï 名前"
SNIPPET = f"// {NAME}\nglEnable(GL_STENCIL_TEST); glStencilFunc(GL_EQUAL, 1, 0xFF); {NAME[-2:]}();"


def run(folder, *words, encoding="cp437"):
    variables = os.environ | {"PYTHONIOENCODING": encoding}
    command = [sys.executable, "-m", "stencillab", *words]
    done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, input=b"")
    assert b"Traceback" not in done.stderr
    return done.returncode, (done.stdout + done.stderr).decode(encoding)


def test_version(tmp_path):
    assert run(tmp_path, "--version")[1].split() == ["stencillab", sl.__version__]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_is_plain_ascii(tmp_path, command):
    status, text = run(tmp_path, command, "--help", encoding="ascii")
    assert (status, "\\" in text) == (0, False)


@pytest.mark.parametrize("encoding", ["cp437", "cp932"])
def test_every_command_takes_and_names_such_a_path(tmp_path, encoding):
    folder = tmp_path / NAME
    folder.mkdir()
    scene = sl.Scene(4, 4)
    scene.clear()
    scene.draw(sl.quad(), sl.State(stencil=sl.Stencil(compare="equal", ref=1)), label=NAME)
    scene.save(folder / f"{NAME}.scene")
    (folder / f"{NAME}.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    (folder / f"{NAME}.c").write_text(SNIPPET, encoding="utf-8")
    shown = NAME.encode(encoding, "backslashreplace").decode(encoding)
    for words, status, said in [
        (["demo", f"{NAME}.obj", "-o", f"{NAME} demo.png"], 0, shown),
        (["render", f"{NAME}.scene"], 0, shown),
        (["html", f"{NAME}.scene"], 0, shown),
        (["explore", f"{NAME}.scene", "--step", f"no {NAME}"], 2, shown),
        (["check", f"{NAME}.scene"], 1, shown),
        (["explain", f"{NAME}.scene", "1", "1"], 0, shown),
        (["fix", f"{NAME}.scene", "--show", NAME, "1", "1"], 0, shown),
        (["translate", f"{NAME}.c", "--to", "vulkan"], 0, "VK_COMPARE_OP_EQUAL"),
        (["render", f"no {NAME}.scene"], 2, shown),
    ]:
        found, text = run(folder, *words, encoding=encoding)
        assert (found, said in text) == (status, True), text
    assert (folder / f"{NAME}.png").read_bytes().startswith(b"\x89PNG")
