"""The tables of a PLY file, binary or text, as columns."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from stencillab import _arguments as check
from stencillab._geometry.formats.common import CUT_SHORT, Array
from stencillab._geometry.formats.cut_short import lacks_line_end
from stencillab._geometry.formats.numbers import Rows, plain_text, read_rows
from stencillab._text import decode_text

_TYPES = {
    **{"char": "i1", "short": "i2", "int": "i4", "uchar": "u1", "ushort": "u2", "uint": "u4"},
    **{"float": "f4", "double": "f8"},
    **{
        f"{kind}{bits}": f"{kind[0]}{bits // 8}"
        for kind in ("int", "uint")
        for bits in (8, 16, 32, 64)
    },
    **{f"float{bits}": f"f{bits // 8}" for bits in (16, 32, 64)},
}
_TOO_LITTLE = f"it has less data than its header lists; {CUT_SHORT}"

Table = dict[str, Rows]  # a property that is no list has one value in each row
_Type = np.dtype[Any]


class _Property(NamedTuple):
    name: str
    type: _Type
    length_type: _Type | None  # of a list


@dataclass
class _Element:
    name: str
    count: int
    properties: list[_Property] = field(default_factory=list)


class _RowTooShort(Exception):
    def __init__(self, row: int = 0) -> None:
        self.row = row


def read_tables(data: bytes) -> tuple[dict[str, Table], bool]:
    """Those that have rows, by the name of their element; and whether text ends in mid-line."""
    header, body = _split(data)
    form = next((words[1] for words in header if words[0] == "format"), "ascii")
    elements = _elements(header, ">" if "big" in form else "<")
    elements = [each for each in elements if each.count and each.properties]
    text = body.decode() if form == "ascii" else None
    tables = _binary_tables(elements, body) if text is None else _text_tables(elements, text)
    named = {element.name: table for element, table in zip(elements, tables, strict=True)}
    return named, text is not None and lacks_line_end(text)


def _split(data: bytes) -> tuple[list[list[str]], bytes]:
    """The words of each line of the header, and what follows it."""
    if not re.search(rb"(?i)format\s+binary", data[:4096]):
        data = plain_text(data).encode()
    # A binary body starts straight after one line end, and may itself start with "\n".
    line_end = rb"\r\n" if b"\r\n" in data[:12] else rb"[\r\n]"
    end = re.search(rb"(?i)[\r\n][ \t]*end_header[ \t]*(?:" + line_end + rb"|\n|$)", data)
    lines = decode_text(data[: end.start()], "its header").lower().split("\n") if end else []
    header = [words for line in lines if (words := line.split())]
    if not end and data.lstrip()[:3].lower() == b"ply":
        raise ValueError(f"its header has no 'end_header'; {CUT_SHORT}")
    if not end or header[:1] != [["ply"]]:
        raise ValueError("it has no PLY header, which runs from 'ply' to 'end_header'")
    return header, data[end.end() :]


def _elements(header: list[list[str]], byte_order: str) -> list[_Element]:
    def dtype(name: str) -> _Type:
        return np.dtype(byte_order + _TYPES[name])

    elements: list[_Element] = []
    for words in header:
        match words:
            case ["element", name, count, *_] if count.isdecimal():
                elements.append(_Element(name, int(count)))
            case ["property", "list", length, kind, name, *_] if (
                elements and {length, kind} <= _TYPES.keys()
            ):
                elements[-1].properties.append(_Property(name, dtype(kind), dtype(length)))
            case ["property", kind, name, *_] if elements and kind in _TYPES:
                elements[-1].properties.append(_Property(name, dtype(kind), None))
            case ["element" | "property", *_]:
                raise ValueError(
                    f"its header has a line that is not PLY: {check.shown(' '.join(words))}"
                )
    return elements


def _columns(
    element: _Element,
    rows: tuple[Array, Array],
    take: Callable[[Array, _Type], Array],
    size: Callable[[_Type], int],
) -> tuple[Table, Array]:
    """Reads one property after another, in all the rows at once. Gives where each row ended.

    `rows` holds where each starts and how far it may reach. `take` reads values at given places,
    and `size` says how many places one value fills.
    """
    at, limits = rows

    def advance(places: Array | int) -> Array:
        nonlocal at
        before, at = at, at + places
        if len(beyond := np.flatnonzero((at > limits) | (at < before))):
            raise _RowTooShort(int(beyond[0]))
        return before

    table, ones = {}, np.ones(len(at), np.int64)
    for name, kind, length_type in element.properties:
        if length_type is None:
            table[name] = Rows(take(advance(size(kind)), kind), ones)
            continue
        lengths = take(advance(size(length_type)), length_type).astype(np.int64)
        first = advance(np.clip(lengths, -1, limits.max() + 1) * size(kind))
        within = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        table[name] = Rows(take(np.repeat(first, lengths) + within * size(kind), kind), lengths)
    return table, at


def _text_tables(elements: list[_Element], body: str) -> Iterator[Table]:
    rows, bad_word = read_rows(body)
    if len(rows.lengths) < sum(element.count for element in elements):
        if bad_word is None or body.endswith(bad_word):
            raise ValueError(_TOO_LITTLE)
        raise ValueError(
            f"row {len(rows.lengths) + 1:,} after the header needs numbers such as -1.5, "
            f"not {check.shown(bad_word)}"
        )

    def take(places: Array, kind: _Type) -> Array:
        # Text can hold more digits than the float that the header calls it.
        values: Array = rows.values[places]
        return values if kind.kind == "f" else values.astype(np.int64).astype(kind)

    starts, done = rows.starts, 0
    for element in elements:
        own = slice(done, done + element.count)
        bounds = starts[own], starts[own] + rows.lengths[own]
        try:
            yield _columns(element, bounds, take, lambda _: 1)[0]
        except _RowTooShort as short:
            raise ValueError(
                f"row {done + short.row + 1:,} after the header has only "
                f"{rows.lengths[done + short.row]} numbers; {CUT_SHORT}"
            ) from None
        done += element.count


def _binary_tables(elements: list[_Element], body: bytes) -> Iterator[Table]:
    start = 0
    for element in elements:
        try:
            table, ends = _binary_table(element, body, start)
        except _RowTooShort:
            raise ValueError(_TOO_LITTLE) from None
        start = int(ends[-1])
        yield table


def _binary_table(element: _Element, body: bytes, start: int) -> tuple[Table, Array]:
    def take(places: Array, kind: _Type) -> Array:
        at_every_byte = np.ndarray(len(body) - kind.itemsize + 1, kind, body, strides=1)
        return np.asarray(at_every_byte[places])

    def read_at(bounds: Array) -> tuple[Table, Array]:
        return _columns(element, (bounds[:-1], bounds[1:]), take, lambda kind: kind.itemsize)

    # Most often every row is as long as the first.
    stride = _row_end(element, body, start) - start
    if start + stride * element.count <= len(body):
        bounds = start + stride * np.arange(element.count + 1)
        with contextlib.suppress(_RowTooShort):
            table, ends = read_at(bounds)
            if (ends == bounds[1:]).all():
                return table, ends
    elif all(each.length_type is None for each in element.properties):
        raise _RowTooShort
    found = [start]
    for _ in range(element.count):
        found.append(_row_end(element, body, found[-1]))
    return read_at(np.array(found))


def _row_end(element: _Element, body: bytes, at: int) -> int:
    for _, kind, length_type in element.properties:
        length = 1
        if length_type is not None:
            digits = body[at : (at := at + length_type.itemsize)]
            length = int.from_bytes(digits, "big" if length_type.str[0] == ">" else "little")
        at += length * kind.itemsize
    if at > len(body):
        raise _RowTooShort
    return at
