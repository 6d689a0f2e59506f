"""stencillab's pytest plugin.

pytest loads this in every project that shares an environment with stencillab. So it lives outside
the package, imports neither stencillab nor NumPy until a fixture is used, has no autouse fixture,
and puts "stencil" in every name that it adds.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from stencillab import Capture, Framebuffer, Scene

_DEFAULT_SIZE = (8, 8)
_WRITTEN = "stencillab_snapshot_written"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("stencillab")
    group.addoption(
        "--stencillab-update",
        action="store_true",
        help="write stencil snapshots that are missing or differ, instead of failing",
    )
    group.addoption(
        "--stencillab-failures",
        metavar="DIR",
        help="where failed stencil assertions save their pictures (default: a temporary folder)",
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "stencil_size(width, height, stencil=True, samples=1): "
        "the size of the stencil_scene and stencil_framebuffer fixtures (default: 8x8)",
    )
    # `stencillab.testing` knows nothing of pytest's options, so they reach it as variables.
    environment = pytest.MonkeyPatch()
    config.add_cleanup(environment.undo)
    if config.getoption("stencillab_update"):
        environment.setenv("STENCILLAB_UPDATE", "1")
    if folder := config.getoption("stencillab_failures"):
        environment.setenv("STENCILLAB_FAILURES", str(config.invocation_params.dir / folder))


def pytest_terminal_summary(terminalreporter: Any) -> None:
    reports = [report for group in terminalreporter.stats.values() for report in group]
    properties = [pair for report in reports for pair in getattr(report, "user_properties", ())]
    written = {pair[1] for pair in properties if isinstance(pair, tuple) and _WRITTEN in pair[:1]}
    if written:
        terminalreporter.section("stencil snapshots written")
        for path in sorted(written):
            terminalreporter.line(path)


def _sized(kind: Callable[..., Any], request: pytest.FixtureRequest) -> Any:
    marker = request.node.get_closest_marker("stencil_size")
    return kind(*marker.args, **marker.kwargs) if marker else kind(*_DEFAULT_SIZE)


@pytest.fixture
def stencil_scene(request: pytest.FixtureRequest) -> Scene:
    """A stencillab Scene that starts with a clear. It is 8x8, or as the stencil_size mark says."""
    from stencillab import Scene

    scene: Scene = _sized(Scene, request)
    scene.clear()
    return scene


@pytest.fixture
def stencil_framebuffer(request: pytest.FixtureRequest) -> Framebuffer:
    """A new stencillab Framebuffer. It is 8x8, or as the stencil_size mark says."""
    from stencillab import Framebuffer

    framebuffer: Framebuffer = _sized(Framebuffer, request)
    return framebuffer


def _has_twin(test: pytest.Item) -> bool:
    """Whether its function or a class round it has a namesake in other letter case."""
    for node in test.listchain():
        if isinstance(node.parent, pytest.Module | pytest.Class):
            name = node.name.partition("[")[0]
            if any(
                other != name and other.lower() == name.lower() for other in dir(node.parent.obj)
            ):
                return True
    return False


@pytest.fixture
def stencil_snapshot(request: pytest.FixtureRequest) -> Callable[..., None]:
    """Call it with a Scene or a Framebuffer to compare that with this test's stored snapshot."""
    from stencillab.testing import assert_snapshot
    from stencillab.testing._snapshots import snapshot_path

    # Not __snapshots__, from which syrupy deletes the files that it does not know.
    folder = Path(request.path.parent, "stencil_snapshots", request.path.stem)
    classes = [node.name for node in request.node.listchain() if isinstance(node, pytest.Class)]
    test = ".".join([*classes, request.node.name])
    used: list[str] = []

    def snapshot(actual: Scene | Framebuffer, *, name: str = "", tolerance: int = 0) -> None:
        __tracebackhide__ = True
        name = str(name) if name else ""
        if name in used:
            raise ValueError(
                "this test has already taken a snapshot of that name; give each its own name=..."
            )
        used.append(name)
        path = snapshot_path(folder, test, name, has_twin=_has_twin(request.node))
        for file in assert_snapshot(actual, path, tolerance=tolerance):
            request.node.user_properties.append((_WRITTEN, str(file)))

    return snapshot


@pytest.fixture
def stencil_capture(tmp_path_factory: pytest.TempPathFactory) -> Callable[..., Capture]:
    """Call it with a command (a list of words), a web page or a URL to capture one frame of it.

    It takes `frame`, `events`, `timeout` and `zink`, as `python -m stencillab capture` does.
    """
    from stencillab._capture import load_capture
    from stencillab._capture.make import Source, make_capture

    def capture(source: Source, **options: Any) -> Capture:
        path = tmp_path_factory.mktemp("stencil_capture") / "frame.capture"
        make_capture(source, path, **options)
        print(f"stencil_capture wrote {path}")  # pytest shows this if the test fails
        return load_capture(path)

    return capture
