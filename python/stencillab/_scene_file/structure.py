"""Checks JSON values against the kinds that `schema.py` describes.

A long list is checked a field at a time, so that the loops over its entries run inside the
interpreter's built-ins. A value's name is worked out only when it is wrong.
"""

from __future__ import annotations

import bisect
import contextlib
import itertools
import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from stencillab import _arguments as check
from stencillab._scene_file.limits import Budget
from stencillab._scene_file.schema import REFERENCE, Array, Fields

_LONGEST_AXIS = 2**31
_NAMES = {
    type(None): "null",
    bool: "true or false",
    int: "an integer",
    float: "a number",
    str: "a string",
    list: "a list",
    dict: "an object",
}


class Column(NamedTuple):
    """Values that should all be of one kind."""

    values: Sequence[Any]
    name: Callable[[int], str]  # of the value at a place

    def chosen(self, places: Sequence[int]) -> Column:
        if len(places) == len(self.values):
            return self
        return Column([self.values[at] for at in places], lambda at: self.name(places[at]))

    def field(self, key: str) -> Column:
        values = list(map(operator.itemgetter(key), self.values))
        return Column(values, lambda at: f"{self.name(at)}.{key}")

    def items(self) -> Column:
        """Those of all these lists, end to end."""

        def name(at: int) -> str:
            starts = [0, *itertools.accumulate(map(len, self.values))]
            owner = bisect.bisect(starts, at) - 1
            return f"{self.name(owner)}[{at - starts[owner]}]"

        return Column(list(itertools.chain.from_iterable(self.values)), name)


def check_value(value: Any, kinds: Any, where: str, budget: Budget) -> None:
    check_column(Column([value], lambda _: where), kinds, budget)


def check_typed(
    entries: Sequence[Fields], kinds: Mapping[str, Fields], where: str, budget: Budget
) -> None:
    """For a list of objects, each of which names its kind in its field "type"."""
    column = Column(entries, lambda at: f"{where}[{at}]")
    places: dict[str, list[int]] = {name: [] for name in kinds}
    for at, entry in enumerate(entries):
        if type(name := entry.get("type")) is not str or name not in places:
            name = check.choice(f"{column.name(at)}.type", name, kinds)
        places[name].append(at)
    for name, kind in kinds.items():
        check_column(column.chosen(places[name]), kind, budget)


def check_column(column: Column, kinds: Any, budget: Budget) -> None:
    kinds = kinds if isinstance(kinds, tuple) else (kinds,)
    types = set(map(type, column.values))
    if wrong := types - {*map(_json_type, kinds), *([int] if float in kinds else [])}:
        at = _first(type(value) in wrong for value in column.values)
        wanted = " or ".join(_NAMES[_json_type(kind)] for kind in kinds)
        raise ValueError(
            f"{column.name(at)} must be {wanted}, not {check.shown(column.values[at])}"
        )
    for kind in kinds:
        if isinstance(kind, list | dict | Array) and (own := _json_type(kind)) in types:
            places = (at for at, value in enumerate(column.values) if type(value) is own)
            _check_contents(column.chosen(list(places)) if len(types) > 1 else column, kind, budget)


def _check_contents(column: Column, kind: list[Any] | Fields | Array, budget: Budget) -> None:
    if isinstance(kind, list):
        check_column(column.items(), kind[0], budget)
    elif isinstance(kind, dict):
        for name, field in _fields(column, kind).items():
            check_column(field, kind[name], budget)
    else:
        _check_arrays(column, kind, budget)


def _fields(objects: Column, kind: Fields) -> dict[str, Column]:
    if set(map(len, objects.values)) == {len(kind)}:
        with contextlib.suppress(KeyError):
            return {name: objects.field(name) for name in kind}
    at = _first(value.keys() != kind.keys() for value in objects.values)
    name = min(objects.values[at].keys() ^ kind.keys())
    fault = "lacks the field" if name in kind else "has the unknown field"
    raise ValueError(f"{objects.name(at)} {fault} {check.shown(name)}")


def _check_arrays(references: Column, kind: Array, budget: Budget) -> None:
    fields = _fields(references, REFERENCE)
    for name, field in fields.items():
        check_column(field, REFERENCE[name], budget)
    dtypes, shapes, offsets = (fields[name].values for name in ("dtype", "shape", "offset"))
    if set(dtypes) != {kind.dtype} or not set(map(len, shapes)) <= set(kind.axes):
        pairs = zip(dtypes, shapes, strict=True)
        at = _first(dtype != kind.dtype or len(shape) not in kind.axes for dtype, shape in pairs)
        axes = " or ".join(map(str, kind.axes))
        raise ValueError(f"{references.name(at)} must be an array of {kind.dtype} with {axes} axes")
    lengths = set(itertools.chain.from_iterable(shapes))
    for length in sorted(each for each in lengths if not 0 <= each <= _LONGEST_AXIS):
        where = references.name(_first(length in shape for shape in shapes))
        check.integer(f"each length in {where}.shape", length, 0, _LONGEST_AXIS)
    item_size = np.dtype(kind.dtype).itemsize
    sizes = [count * item_size for count in map(math.prod, shapes)]
    budget.add_arrays(sum(sizes))
    if min(offsets) < 0 or max(map(operator.add, offsets, sizes)) > budget.data_size:
        pairs = zip(offsets, sizes, strict=True)
        at = _first(not 0 <= offset <= budget.data_size - size for offset, size in pairs)
        raise ValueError(
            f"{references.name(at)} lies outside the {budget.data_size:,} bytes of arrays.bin"
        )


def _json_type(kind: object) -> type:
    if isinstance(kind, Array):
        return dict
    return kind if isinstance(kind, type) else type(kind)


def _first(flags: Iterable[bool]) -> int:
    return operator.indexOf(flags, True)
