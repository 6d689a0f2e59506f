"""Static HTML. Whatever is not `Markup` is escaped, so users' text stays text."""

from __future__ import annotations

import base64
import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from stencillab._images.png import encode_png
from stencillab.display._pictures import Picture

# Text takes the host's colour and the greys are translucent, so one sheet suits every theme. The
# doubled class outranks hosts' own rules for tables. A host that drops the sheet loses only polish.
_STYLE = """
.sl{font:13px/1.45 system-ui,sans-serif;overflow-x:auto;padding:1px}
.sl>*+*{margin-top:8px}
.sl.sl p{margin:4px 0;padding:0;text-align:left;max-width:90ch}
.sl.sl img{display:block;margin:2px 0;max-width:none;outline:1px solid #8886}
.sl.sl table{border-collapse:collapse;table-layout:auto;margin:8px 0 0;font:inherit;color:inherit}
.sl.sl tbody tr:nth-child(n){background:none}
.sl.sl th,.sl.sl td{text-align:left;padding:3px 12px 3px 0;border:0;max-width:none;
border-bottom:1px solid #8884;vertical-align:top}
.sl.sl th{font-weight:600;border-color:#888;vertical-align:bottom}
.sl-code{font:12px ui-monospace,monospace}
.sl .sl-tight td{white-space:nowrap}
.sl.sl .sl-cells{margin:2px 0;font:11px/1 ui-monospace,monospace}
.sl.sl .sl-cells td{padding:0;width:var(--cell);min-width:var(--cell);height:var(--cell);
box-sizing:border-box;text-align:center;vertical-align:middle;border:1px solid #666}
.sl-row{display:flex;flex-wrap:wrap;gap:10px 12px;align-items:flex-start}
.sl-figure{width:min-content}
.sl-caption{width:0;min-width:100%;overflow:hidden;text-overflow:ellipsis;white-space:nowrap}
.sl-key{display:inline-block;margin-right:10px;white-space:nowrap}
.sl-chip{padding:0 5px;border-radius:3px;font-size:12px;white-space:nowrap;
box-shadow:0 0 0 1px #8886}
.sl.sl tr:has(+tr .sl-aside) td{border-bottom:0;padding-bottom:0}
.sl-aside{padding-left:18px;white-space:normal}
.sl.sl details,.sl.sl summary{margin:0;padding:0;border:0;background:none;box-shadow:none}
.sl.sl summary{cursor:pointer}
.sl.sl details>div{margin:3px 0 3px 14px}
.sl-dim{opacity:.68}
.sl-note{border-left:3px solid #e69f00;padding:1px 10px;background:#e69f0018}
""".replace("\n", "")


class Markup(str):
    """HTML that is already safe."""

    __slots__ = ()


@dataclass(frozen=True)
class View:
    """An object's HTML, and a picture for hosts that show no HTML."""

    parts: Sequence[object]
    picture: Picture | None = None
    text: str | None = None  # in place of a repr that would take long

    def html(self) -> str:
        # The two `ignore` classes keep MathJax from reading dollar signs in labels.
        classes = "sl tex2jax_ignore mathjax_ignore"
        return f"<style>{_STYLE}</style>{tag('div', *self.parts, class_=classes)}"


def joined(*children: object) -> Markup:
    return Markup("".join(c if isinstance(c, Markup) else html.escape(str(c)) for c in children))


def tag(name: str, *children: object, **attributes: object) -> Markup:
    listed = "".join(
        f' {key.rstrip("_")}="{html.escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{listed}>" + ("" if name == "img" else f"{joined(*children)}</{name}>"))


def dim(*children: object) -> Markup:
    return tag("span", *children, class_="sl-dim")


def code(text: str) -> Markup:
    return tag("span", text, class_="sl-code")  # hosts paint a <code> in their own ways


def heading(title: object, detail: object = "") -> Markup:
    return tag("div", tag("b", title), " ", dim(detail))


def note(*children: object) -> Markup:
    return tag("div", *children, class_="sl-note")


def aside(*children: object) -> Markup:
    """The only cell of a table's row that belongs to the row above."""
    return tag("div", *children, class_="sl-aside")


def row(children: Iterable[object]) -> Markup:
    return tag("div", *children, class_="sl-row")


def figure(caption: str, *children: object) -> Markup:
    title = tag("div", caption, class_="sl-caption", title=caption)
    return tag("div", title, *children, class_="sl-figure")


def png_base64(picture: Picture) -> str:
    return base64.b64encode(encode_png(picture, level=6)).decode()


def image(picture: Picture, description: str) -> Markup:
    height, width = picture.shape[:2]
    source = f"data:image/png;base64,{png_base64(picture)}"
    return tag("img", src=source, alt=description, width=width, height=height)


def table(
    header: Sequence[object], rows: Iterable[Sequence[object]], *, wrap: bool = False
) -> Markup:
    """The last cell of a short row spans the columns that are left."""

    def line(cells: Sequence[object]) -> Markup:
        span = len(header) - len(cells) + 1
        last = tag("td", cells[-1], colspan=span if span > 1 else None)
        return tag("tr", *(tag("td", cell) for cell in cells[:-1]), last)

    return tag(
        "table",
        tag("thead", tag("tr", *(tag("th", cell) for cell in header))),
        tag("tbody", *map(line, rows)),
        class_=None if wrap else "sl-tight",
    )
