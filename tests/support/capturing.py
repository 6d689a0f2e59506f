"""Runs stencillab where RenderDoc's port can be reached from loopback alone."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

import stencillab as sl
from support.oracle import SAMPLE_POSITIONS

PROGRAMS = Path(__file__).parents[1] / "capture" / "programs"
# The X server's one socket is an abstract one, and so belongs to the namespace too.
_WITH_DISPLAY = """
ip link set lo up
exec 3< <(exec Xvfb -displayfd 1 -nolisten unix -noreset -screen 0 1280x720x24 2>/dev/null)
trap "kill $!" EXIT
read -r number <&3 || { echo "Xvfb did not start" >&2 && exit 99; }
DISPLAY=:$number "$@"
"""


def isolated(*command, cwd=None, **variables):
    environment = {**os.environ, "LIBGL_ALWAYS_SOFTWARE": "1", **variables}
    own_network = ["unshare", "--map-root-user", "--net"]
    words = [*own_network, "bash", "-c", _WITH_DISPLAY, "bash", *map(str, command)]
    return subprocess.run(words, capture_output=True, text=True, env=environment, cwd=cwd)


def stencillab(*arguments, **options):
    return isolated(sys.executable, "-m", "stencillab", *arguments, **options)


def program(name, *words):
    return ["--", sys.executable, PROGRAMS / f"outline_{name}.py", *words]


def captured(folder, *arguments, **variables):
    result = stencillab("capture", "-o", folder / "frame.capture", *arguments, **variables)
    assert result.returncode == 0, result.stdout + result.stderr
    return sl.load_capture(folder / "frame.capture")


def outline_mask(*, raised=0, has_hole=False, has_badges=False):
    """The stencil that the outline programs mean to leave, worked out from their coordinates."""
    stencil = np.full((48, 64), 4, np.uint8)
    stencil[12 - raised : 36 - raised, 16:48] = 1
    if has_hole:
        stencil[: 24 - raised, 32:] = 4
    if has_badges:
        stencil[21:24, 4:12] += 1
        stencil[21:24, 36:44] += 1
    return stencil


def slanted_mask(*, kept):
    """The same with the word "samples", which leans the square over and takes four samples."""
    stencil = np.full((4, 48, 64), 4, np.uint8)
    for sample in kept:
        across, down = SAMPLE_POSITIONS[4][sample]
        y, x = np.indices((48, 64), float)
        y += 1 - down  # OpenGL counts rows upwards
        x += across - (24 - y) / 3
        stencil[sample][(y > 12) & (y < 36) & (x > 16 - 1e-9) & (x < 48 - 1e-9)] = 1  # ties go left
    return stencil


def differences(capture):
    return [match for target in capture.targets for match in target.matches if match.differing]


def codes(capture):
    return {finding.code for scene in capture.scenes for finding in scene.check()}
