"""The page's script and styles, as text."""

from __future__ import annotations

import html
import importlib.resources
import json

_PAGE = importlib.resources.files(__package__) / "page"
# A page of its own may load nothing, and speak to no server but the one that it came from.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; "
    "img-src data:; connect-src 'self'"
)


def _read(name: str) -> str:
    return (_PAGE / name).read_text(encoding="utf-8")


def styles() -> str:
    return _read("style.css")


def one_module(entry: str) -> str:
    """A module whose default export is `entry`'s. The others are text inside it."""
    names = sorted(each.name for each in _PAGE.iterdir() if each.name.endswith(".js"))
    sources = json.dumps({name: _read(name) for name in names if name != "loader.js"})
    sources = sources.replace("<", "\\u003c")  # so that nothing in it can end a <script>
    page = f'await importModules({sources}, "{entry}")'
    return f"{_read('loader.js')}\nexport default ({page}).default;\n"


def whole_page(title: str, entry: str, body: str) -> str:
    """A document that runs `entry`. `body` is HTML."""
    return f"""<!doctype html>
<html lang="en" class="sx-page">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{html.escape(title)}</title>
<style>{styles()}</style>
<body>
<h1>{html.escape(title)}</h1>
{body}
<script type="module">{one_module(entry)}</script>
</html>
"""
