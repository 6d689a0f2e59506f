"""Makes the site's navigation from the README's table of pages, so that no second list is kept."""

from __future__ import annotations

import re
import shutil
from collections.abc import Collection, Iterable
from pathlib import Path

from sphinx.application import Sphinx

COURSE = "notebooks/README"
_ROW = re.compile(r"(?m)^\| *([^|]+?) *\|(.*)\|$")
_PAGE = re.compile(r"\]\(([^)#]+)\.md[)#]")


def _is_lesson(page: str) -> bool:
    return page.startswith("notebooks/") and page != COURSE


def _groups(readme: str, pages: Collection[str]) -> dict[str, list[str]]:
    """Pages by caption. The course leads, and pages that the table leaves out come last."""
    left = {page for page in pages if not _is_lesson(page)} - {"README", COURSE}
    groups = {"": [COURSE] if COURSE in pages else []}
    for caption, links in _ROW.findall(readme):
        groups[caption] = [page for page in dict.fromkeys(_PAGE.findall(links)) if page in left]
        left -= set(groups[caption])
    return groups | {"More": sorted(left)}


def _toctree(caption: str, pages: Iterable[str]) -> str:
    if not (entries := "".join(f"/{page}\n" for page in pages)):
        return ""
    quoted = caption.replace('"', "'")
    options = ":hidden:\n" + f':caption: "{quoted}"\n' * bool(caption)
    return f"\n\n```{{toctree}}\n{options}\n{entries}```\n"


def _add_toctrees(app: Sphinx, page: str, source: list[str]) -> None:
    pages = app.env.found_docs
    if page == "README":
        source[0] += "".join(_toctree(*group) for group in _groups(source[0], pages).items())
    elif page == COURSE:
        source[0] += _toctree("", sorted(filter(_is_lesson, pages)))


def _add_index(app: Sphinx, error: Exception | None) -> None:
    """Web servers look for index.html."""
    if error is None:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", _add_toctrees)
    app.connect("build-finished", _add_index)
    return {"parallel_read_safe": True}
