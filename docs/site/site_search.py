"""Has the search lead to each entry of the API reference, and pass over the cells' outputs."""

from __future__ import annotations

from collections.abc import Iterator

from docutils import nodes
from sphinx.application import Sphinx


def _entries(parent: nodes.Element) -> Iterator[tuple[str, nodes.list_item]]:
    """The items of the lists in `parent`, each with the name that it opens with."""
    for listed in parent.children:
        for item in listed.children if isinstance(listed, nodes.bullet_list) else ():
            yield item.next_node(nodes.literal).astext().partition("(")[0], item


def _index_names(app: Sphinx, page: nodes.document) -> None:
    if app.env.docname != "docs/api":
        return
    for section in page.next_node(nodes.section).findall(nodes.section, include_self=False):
        for name, entry in _entries(section):
            members = [(name + each, item) for each, item in _entries(entry) if each[0] == "."]
            for own, item in [(name, entry), *members]:
                path = f"{section[0].astext()}.{own}"
                item["ids"].append(path)
                item["classes"].append("api-entry")
                kind = "attribute" if "." in own else "class" if own[0].isupper() else "function"
                is_call = "(" in item.next_node(nodes.literal).astext()
                kind = "method" if kind == "attribute" and is_call else kind
                app.env.domains.python_domain.note_object(path, kind, path)


def _hide_outputs(app: Sphinx, page: nodes.document) -> None:
    """Every pass table has the same words, which would make each lesson match them."""
    for box in page.findall(nodes.container):
        if "cell_output" in box["classes"]:
            box["classes"].append("no-search")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", _index_names)
    app.connect("doctree-read", _hide_outputs)
    return {"parallel_read_safe": True}
