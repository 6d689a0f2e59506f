import runpy
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def test_the_reference_is_current():
    script = runpy.run_path(str(DOCS / "make_api_reference.py"))
    page = (DOCS / "api.md").read_text(encoding="utf-8")
    assert page == script["reference"](), "run: python docs/make_api_reference.py"
