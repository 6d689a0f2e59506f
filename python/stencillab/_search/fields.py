"""The fields that a search can vary: their values, and their bytes in the core."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Mapping, Set
from typing import Any

from stencillab import _arguments as check
from stencillab._pipeline.state import CULLS, State
from stencillab._pipeline.stencil import COMPARES, OPS, Stencil

Value = str | int | bool

# Each field's values, in the order of their numbers. The fields are in the order of the core's
# Stencil, and then of its Configuration.
STENCIL_FIELDS: dict[str, tuple[Value, ...]] = {
    "compare": COMPARES,
    "ref": tuple(range(256)),
    "fail_op": OPS,
    "depth_fail_op": OPS,
    "pass_op": OPS,
    "read_mask": tuple(range(256)),
    "write_mask": tuple(range(256)),
}
STATE_FIELDS: dict[str, tuple[Value, ...]] = {
    "depth_compare": COMPARES,
    "depth_write": (False, True),
    "cull": CULLS,
}
FIELDS = STENCIL_FIELDS | STATE_FIELDS
_MOST_LISTED = 4096


def checked_value(field: str, value: object) -> Value:
    owner = Stencil if field in STENCIL_FIELDS else State
    arguments: dict[str, Any] = {field: value}
    checked: Value = getattr(owner(**arguments), field)
    return checked


def checked_values(field: str, given: object) -> tuple[Value, ...]:
    """The distinct values in one value or a collection of them."""
    if isinstance(given, str) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        return (checked_value(field, given),)
    listed = list(itertools.islice(given, _MOST_LISTED + 1))
    if not 0 < len(listed) <= _MOST_LISTED:
        raise ValueError(
            f"{field} lists {'too many' if listed else 'no'} values; "
            f"give from 1 to {len(FIELDS[field])}"
        )
    values = tuple(dict.fromkeys(checked_value(field, value) for value in listed))
    # A set of strings has another order in each run.
    return tuple(sorted(values, key=FIELDS[field].index)) if isinstance(given, Set) else values


def check_field(name: object, known: Collection[str]) -> str:
    if isinstance(name, str) and name in known:
        return name
    raise TypeError(
        f"{check.shown(name)} is not a field that can vary. {check.nearest(str(name), known)}"
        f"Choose from {', '.join(known)}."
    )


def to_bytes(record: Stencil | State, fields: Mapping[str, tuple[Value, ...]]) -> list[int]:
    return [values.index(getattr(record, field)) for field, values in fields.items()]


def stencil_from_bytes(row: Iterable[int]) -> Stencil:
    pairs = zip(STENCIL_FIELDS.items(), row, strict=True)
    fields: dict[str, Any] = {field: values[number] for (field, values), number in pairs}
    return Stencil(**fields)


def with_faces(state: State, front: Stencil, back: Stencil) -> State:
    return state.replace(stencil=front, stencil_back=None if back == front else back)


def cost_of(state: State) -> int:
    """As `Choices::cost` counts it in cpp/search."""
    rows = (to_bytes(face, STENCIL_FIELDS) for face in (*state.faces, Stencil()))
    return sum(
        2 if front != back else front != usual for front, back, usual in zip(*rows, strict=True)
    )


def value_text(field: str, value: Value) -> str:
    return f"0x{value:02X}" if field.endswith("_mask") else str(value)
