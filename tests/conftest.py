import signal

import pytest

# These need Mesa, RenderDoc, a browser, a PDF viewer, or Linux's own build tools.
NEEDS_DRIVERS = [
    "capture/test_native.py",
    "capture/test_web.py",
    "test_*against_*.py",
    "explorer/test_in_*.py",
    "display/test_figure_viewers.py",
    "test_site.py",
    "translate/test_on_real_apis.py",
    "packaging/*.py",
]


def pytest_addoption(parser):
    about = "leave out the tests that need a graphics driver, a browser or a compiler"
    parser.addoption("--without-drivers", action="store_true", help=about)


def pytest_ignore_collect(collection_path, config):
    if config.getoption("--without-drivers") and any(map(collection_path.match, NEEDS_DRIVERS)):
        return True
    return None


@pytest.fixture
def ctrl_c_raises():
    """A background job starts with SIGINT ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
