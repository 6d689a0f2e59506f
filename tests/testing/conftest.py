import pytest


@pytest.fixture(autouse=True)
def pictures(tmp_path, monkeypatch):
    """Where failures save their pictures. The outer run's own options are kept out."""
    monkeypatch.delenv("STENCILLAB_UPDATE", raising=False)
    monkeypatch.setenv("STENCILLAB_FAILURES", str(tmp_path / "pictures"))
    return tmp_path / "pictures"
