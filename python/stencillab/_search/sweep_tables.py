"""A sweep's distinct results in their compact form, and the planes made from that."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from stencillab._arguments import read_only

SAMPLE = np.dtype([("color", "u1", 4), ("depth", "f4")])
_MAX_ARRAY_BYTES = 1 << 31


@dataclass(frozen=True, eq=False)
class SweepTables:
    """As in cpp/search/sweep.hpp."""

    group_of_configuration: NDArray[np.uint32]
    class_of_pixel: NDArray[np.uint32]
    slot_of_pixel: NDArray[np.uint32]
    stencils: NDArray[np.uint8]
    offsets: NDArray[np.uint32]
    samples: NDArray[np.uint64]

    @classmethod
    def from_core(cls, parts: Sequence[NDArray[np.uint8]], shape: tuple[int, ...]) -> SweepTables:
        groups, classes, slots, stencils, offsets, samples = map(read_only, parts)
        count = int(groups.view(np.uint32).max()) + 1
        return cls(
            groups.view(np.uint32),
            classes.view(np.uint32).reshape(shape),
            slots.view(np.uint32).reshape(shape),
            stencils.reshape(count, -1),
            offsets.view(np.uint32).reshape(count, -1),
            samples.view(np.uint64),
        )

    def plane(self, name: str, group: int) -> Any:
        if name == "stencil":
            return self.stencils[group].take(self.class_of_pixel)
        places = self.offsets[group].take(self.class_of_pixel) + self.slot_of_pixel
        return self.samples.take(places).view(SAMPLE)[name]


class SweptPlanes:
    """One plane of every configuration. Index it like an array; only that part is made."""

    def __init__(self, tables: SweepTables, name: str, groups: NDArray[np.uint32]) -> None:
        self._tables, self._name, self._groups = tables, name, groups
        self.shape = groups.shape + tables.class_of_pixel.shape + ((4,) if name == "color" else ())
        self.ndim = len(self.shape)
        self.dtype = np.dtype(np.float32 if name == "depth" else np.uint8)

    def __getitem__(self, index: Any) -> Any:
        parts = [*index] if isinstance(index, tuple) else [index]
        if not all(part is ... or isinstance(part, int | np.integer | slice) for part in parts):
            raise TypeError(
                "a sweep's planes take integers, slices and `...`; to pick by value use "
                "sweep.at(...), and for anything else np.asarray(planes)"
            )
        at = parts.index(...) if ... in parts else len(parts)
        parts[at : at + 1] = [slice(None)] * (self.ndim - len(parts) + (at < len(parts)))
        axes = self._groups.ndim
        groups, within = np.asarray(self._groups[tuple(parts[:axes])]), tuple(parts[axes:])
        piece = np.broadcast_to(self.dtype.type(0), self.shape[axes:])[within]
        if groups.size * piece.nbytes > _MAX_ARRAY_BYTES:
            raise MemoryError(
                f"these planes would take {groups.size * piece.nbytes / 1e9:.1f} GB as one array; "
                "index fewer of them, or go through sweep.groups"
            )
        result = np.empty(groups.shape + piece.shape, self.dtype)
        for group in np.unique(groups):
            result[groups == group] = self._tables.plane(self._name, group)[within]
        return result[()]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self[...], dtype)

    def __len__(self) -> int:
        return len(self._groups)

    def __iter__(self) -> Iterator[NDArray[Any]]:
        return (self[index] for index in range(len(self)))

    def __eq__(self, other: object) -> Any:
        return np.asarray(self) == other

    def __ne__(self, other: object) -> Any:
        return np.asarray(self) != other

    def __repr__(self) -> str:
        return f"<{self._name} planes of a sweep: shape {self.shape}, {self.dtype}>"
