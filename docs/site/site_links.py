"""Keeps the site whole in itself: no link to a folder of the checkout, nothing from the network."""

from __future__ import annotations

import re
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging

_LOADED = re.compile(r"""<(?:link [^<>]*href|\w+ [^<>]*\bsrc)=["']?((?:https?:)?//[^"' >]+)""")


def _unlink_folders(app: Sphinx, page: nodes.document) -> None:
    """GitHub can list a folder, but the site cannot. The link's text stays."""
    for link in list(page.findall(addnodes.pending_xref)):
        if Path(page["source"]).parent.joinpath(link["reftarget"]).is_dir():
            link.replace_self(link.children)


def _drop_widget_state(app: Sphinx, name: str, template: str, context: dict, page: object) -> None:
    """No script here could use it, and it holds the explorer's buffers."""
    scripts = context.get("script_files", [])
    scripts[:] = [s for s in scripts if "widget-state" not in s.attributes.get("type", "")]


def _warn_of_the_network(app: Sphinx, error: Exception | None) -> None:
    for page in sorted(Path(app.outdir).rglob("*.html")):
        for address in _LOADED.findall(page.read_text(encoding="utf-8")):
            logging.getLogger(__name__).warning(
                "%s loads %s from the network; keep the file in docs/images", page, address
            )


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", _unlink_folders)
    app.connect("html-page-context", _drop_widget_state, priority=900)  # after MyST-NB adds it
    app.connect("build-finished", _warn_of_the_network)
    return {"parallel_read_safe": True}
