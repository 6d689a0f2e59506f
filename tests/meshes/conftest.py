import pytest

import stencillab as sl


@pytest.fixture
def load(tmp_path):
    """Writes a file and loads it."""

    def write_and_load(name, content, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return sl.load_mesh(tmp_path / name, **options)

    return write_and_load
