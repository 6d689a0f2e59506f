"""Runs the two RenderDoc scripts, so that no process outlives them or us."""

from __future__ import annotations

import collections
import contextlib
import functools
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from stencillab._atomic import atomic_write
from stencillab._capture.progress import Progress

EXPORTER = Path(__file__).with_name("renderdoc_export.py")
_RECORDER = EXPORTER.with_name("renderdoc_record.py")
_PYTHON_VARIABLE = "STENCILLAB_RENDERDOC_PYTHON"
_ZINK = {
    "LIBGL_ALWAYS_SOFTWARE": "1",
    "MESA_LOADER_DRIVER_OVERRIDE": "zink",
    "GALLIUM_DRIVER": "zink",
}
_REPORT = re.compile(r"stencillab (error|progress): (.*)")
_LINES_KEPT = 6
_PORT_WARNING = (
    "While the program runs, RenderDoc listens on every network interface (port 38920 and up), "
    "with no password."
)


def is_rdc(path: str | os.PathLike[str]) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(4) == b"RDOC"


def capture_program(
    command: Sequence[str],
    output: Path,
    *,
    frame: int | None,
    timeout: float,
    events: tuple[int, int] | None,
    zink: bool,
) -> None:
    """An `output` that ends in .rdc gets RenderDoc's own file."""
    if not (program := shutil.which(command[0])):
        raise FileNotFoundError(
            f"there is no program {command[0]!r} to run; for one in this folder, write ./ first"
        )
    python = _renderdoc_python()
    print(_PORT_WARNING, file=sys.stderr, flush=True)
    with tempfile.TemporaryDirectory() as folder:
        rdc = Path(folder, "frame.rdc")
        arguments = [
            rdc,
            "" if frame is None else frame,
            timeout,
            os.path.abspath(program),
            *command[1:],
        ]
        _run([python, _RECORDER, *arguments], _ZINK if zink else {})
        if output.suffix.lower() == ".rdc":
            _publish(rdc, output)
        else:
            export_rdc(rdc, output, events)


def export_rdc(rdc: Path, output: Path, events: tuple[int, int] | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "frame.capture")
        _run([_renderdoc_python(), EXPORTER, rdc, draft, *(events or ())], {})
        _publish(draft, output)


def _publish(draft: Path, output: Path) -> None:
    with open(draft, "rb") as source, atomic_write(output) as file:
        shutil.copyfileobj(source, file)


def _renderdoc_python() -> str:
    named = os.environ.get(_PYTHON_VARIABLE)
    candidates = [named] if named else ["/usr/bin/python3", sys.executable]
    if sys.platform == "linux" and (found := next(filter(_has_renderdoc, candidates), None)):
        return found
    raise ModuleNotFoundError(
        "this needs RenderDoc's Python module. On Debian or Ubuntu: `sudo apt-get install "
        f"python3-renderdoc`, or set {_PYTHON_VARIABLE} to a Python that has it. Elsewhere, open "
        f"the frame in qrenderdoc and run {EXPORTER} in its Python Shell"
    )


@functools.cache
def _has_renderdoc(python: str) -> bool:
    command = [python, "-c", "import renderdoc"]
    return (
        bool(shutil.which(python)) and not subprocess.run(command, capture_output=True).returncode
    )


@contextlib.contextmanager
def _process_group() -> Iterator[int]:
    """Its leader ends the group when its input closes, which happens even if we are killed."""
    command = ["/bin/sh", "-c", "read line; kill -KILL 0"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, process_group=0) as leader:
        yield leader.pid


def _run(command: Sequence[object], environment: Mapping[str, str]) -> None:
    errors: list[str] = []
    last_lines: collections.deque[str] = collections.deque(maxlen=_LINES_KEPT)
    with _process_group() as group, Progress() as progress:
        script = subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**os.environ, **environment},
            text=True,
            errors="replace",
            process_group=group,
        )

        def read() -> None:
            assert script.stdout is not None
            with script.stdout as lines:
                for line in filter(None, map(str.strip, lines)):
                    if not (report := _REPORT.fullmatch(line)):
                        last_lines.append(line[:200])
                    elif report[1] == "error":
                        errors.append(report[2])
                    else:
                        progress.show(report[2])

        # The program shares the script's output, and may hold it open after the script has ended.
        reader = threading.Thread(target=read, daemon=True)
        reader.start()
        try:
            status = script.wait()
        finally:
            os.killpg(group, signal.SIGKILL)
            script.wait()
            reader.join(timeout=1)
    if status:
        cause = errors[0] if errors else f"RenderDoc failed, with status {status}"
        raise OSError(
            "\n  ".join([f"{cause}." + " The last output was:" * bool(last_lines), *last_lines])
        )
