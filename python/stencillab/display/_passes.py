"""The pass table: one row for each state, or two where its faces differ."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from stencillab._pipeline.blend import PRESETS
from stencillab._pipeline.state import DEFAULT_STATE, State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.steps import Clear
from stencillab._search.solutions import drawn_faces
from stencillab.display._html import Markup, View, dim, heading, table, tag
from stencillab.display._words import clear_text, mask_text

_STENCIL_COLUMNS = ("compare", "ref", "read mask", "write mask", "fail", "depth-fail", "pass")
_STATE_COLUMNS = ("faces", *_STENCIL_COLUMNS, "depth test", "depth write", "colour")
_TABULATED = {"stencil", "stencil_back", "depth_compare", "depth_write", "cull", "color_mask"}

Cells = list[object]


def _cell(text: object, usual: object) -> object:
    """Defaults are faint, so that what a pass is for stands out."""
    return dim(text) if text == usual else tag("b", text)


def uses_ref(face: Stencil) -> bool:
    return face.compare not in ("always", "never") or "replace" in face._fields().values()


def _stencil_cells(face: Stencil) -> Cells:
    return [
        _cell(face.compare, "always"),
        _cell(face.ref, None if uses_ref(face) else 0),
        *(_cell(mask_text(mask), "0xFF") for mask in (face.read_mask, face.write_mask)),
        *(_cell(op, "keep") for op in (face.fail_op, face.depth_fail_op, face.pass_op)),
    ]


def other_settings(state: State) -> str:
    """The fields that have no column and are not at their default, with numbers rounded."""
    fields = state._fields()
    fields["blend"] = next((k for k, v in PRESETS.items() if v == state.blend), state.blend)
    text = ", ".join(
        f"{name}={value!r}"
        for name, value in fields.items()
        if name not in _TABULATED and value != getattr(DEFAULT_STATE, name)
    )
    return re.sub(r"-?\d+\.\d+(e[-+]\d+)?", lambda number: f"{float(number[0]) + 0:g}", text)


def _state_rows(state: State) -> Iterator[Cells]:
    for name, face in drawn_faces(state).items():
        yield [
            _cell(name, "both"),
            *_stencil_cells(face),
            _cell(state.depth_compare, "always"),
            _cell("on" if state.depth_write else "off", "off"),
            _cell(state.color_mask or "off", "rgba"),
        ]
    if others := other_settings(state):
        yield ["", tag("span", others, class_="sl-dim", style="white-space:normal")]


def pass_table(
    titles: Sequence[str], passes: Iterable[tuple[Sequence[object], State | Clear | str]]
) -> Markup:
    """Each pass comes with its cells under `titles`. A string stands as a remark."""
    rows: list[Cells] = []
    for leading, content in passes:
        if isinstance(content, State):
            for index, cells in enumerate(_state_rows(content)):
                rows.append([*([""] * len(leading) if index else leading), *cells])
        else:
            rows.append(
                [*leading, dim(content if isinstance(content, str) else clear_text(content))]
            )
    return table([*titles, *_STATE_COLUMNS], rows)


def state_view(state: State) -> View:
    sentences = (
        tag("p", dim("" if name == "both" else f"{name.capitalize()} faces: "), face.describe())
        for name, face in drawn_faces(state).items()
        if name != "none"
    )
    return View([heading("State"), *sentences, pass_table([], [([], state)])])


def stencil_view(face: Stencil) -> View:
    fields = table(_STENCIL_COLUMNS, [_stencil_cells(face)])
    return View([heading("Stencil"), tag("p", face.describe()), fields])
