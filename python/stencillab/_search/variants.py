"""Carries a sweep's results through the later steps by rendering them, not by recording them.

Pixels do not affect each other. If the swept draw leaves no pixel in more than k ways, then k
framebuffers hold every *variant* of every pixel, and k renders finish all the configurations. That
takes no memory for each fragment, so it suits a long frame.
"""

from __future__ import annotations

import dataclasses

import numpy as np
from numpy.typing import NDArray

from stencillab._arguments import read_only
from stencillab._render.framebuffer import PLANES, Framebuffer
from stencillab._render.scene import Scene
from stencillab._search.sweep_tables import SAMPLE, SweepTables

_MAX_BYTES = 1 << 30  # as in cpp/search/sweep.cpp


class Variants:
    def __init__(self, tables: SweepTables) -> None:
        results = tables.offsets.astype(np.int64) << 8 | tables.stencils
        order = np.argsort(results, axis=0)
        is_new = np.diff(np.take_along_axis(results, order, axis=0), axis=0, prepend=-1) != 0
        self._of_group = np.empty_like(order)  # for each group and class
        np.put_along_axis(self._of_group, order, is_new.cumsum(axis=0) - 1, axis=0)
        self.count = int(self._of_group.max()) + 1
        # A class with fewer variants repeats one.
        chosen = np.tile(results[0], (self.count, 1))
        np.put_along_axis(chosen, self._of_group, results, axis=0)
        self._tables = dataclasses.replace(
            tables, stencils=chosen.astype(np.uint8), offsets=(chosen >> 8).astype(np.uint32)
        )

    def after(self, rest: Scene) -> SweepTables:
        """The sweep's tables once these steps have run."""
        tables, buffer = self._tables, rest._like(Framebuffer)
        stencils, samples = _Stencils(tables), _Samples(tables)
        for variant in range(self.count):
            buffer.__setstate__({name: tables.plane(name, variant) for name in PLANES})
            rest.render(buffer)
            stencils.add(buffer.stencil.ravel())
            samples.add(buffer)
            _check_size(samples.size + 8 * len(self._of_group) * len(stencils.origins))

        variants = self._of_group[:, stencils.origins]
        rows = np.array(samples.offsets, np.int64)[variants, stencils.origins] << 8
        rows |= np.take_along_axis(stencils.values, variants, axis=0)
        # Groups that now leave the same bytes become one.
        numbers: dict[bytes, int] = {}
        merged = np.array([numbers.setdefault(r.tobytes(), len(numbers)) for r in rows], np.uint32)
        rows = rows[np.unique(merged, return_index=True)[1]]
        return SweepTables(
            read_only(merged[tables.group_of_configuration]),
            read_only(stencils.classes.astype(np.uint32).reshape(rest._shape)),
            tables.slot_of_pixel,
            read_only(rows.astype(np.uint8)),
            read_only((rows >> 8).astype(np.uint32)),
            samples.joined(),
        )


class _Stencils:
    """Splits the classes, until each has one stencil value in each variant."""

    def __init__(self, tables: SweepTables) -> None:
        self.classes = tables.class_of_pixel.ravel().astype(np.intp)
        self.origins = np.arange(tables.stencils.shape[1])  # the class that each was split from
        self.values = np.empty((0, len(self.origins)), np.uint8)  # for each variant and class

    def add(self, plane: NDArray[np.uint8]) -> None:
        row = np.empty(len(self.origins), np.uint8)
        row[self.classes] = plane
        if not np.array_equal(row.take(self.classes), plane):
            keys, self.classes = np.unique(self.classes << 8 | plane, return_inverse=True)
            self.origins, self.values = self.origins[keys >> 8], self.values[:, keys >> 8]
            row = keys.astype(np.uint8)
        self.values = np.vstack([self.values, row])


class _Samples:
    """The colours and depths of the classes as they were before any split, each run once."""

    def __init__(self, tables: SweepTables) -> None:
        sizes = np.bincount(tables.class_of_pixel.ravel())
        ends = sizes.cumsum()
        self._places = ((ends - sizes).take(tables.class_of_pixel) + tables.slot_of_pixel).ravel()
        self._runs = list(map(slice, (ends - sizes).tolist(), ends.tolist()))
        self._known: dict[bytes, int] = {}
        self.offsets: list[list[int]] = []  # for each variant and class
        self.size = 0  # in bytes

    def add(self, buffer: Framebuffer) -> None:
        ordered = np.empty((len(self._places), 2), np.uint32)
        for column, name in enumerate(SAMPLE.names or ()):
            ordered[self._places, column] = getattr(buffer, name).view(np.uint32).ravel()
        self.offsets.append([self._offset(ordered[run].tobytes()) for run in self._runs])

    def _offset(self, run: bytes) -> int:
        if run not in self._known:
            self._known[run] = self.size // SAMPLE.itemsize
            self.size += len(run)
        return self._known[run]

    def joined(self) -> NDArray[np.uint64]:
        return np.frombuffer(b"".join(self._known), np.uint64)


def _check_size(size: int) -> None:
    if size > _MAX_BYTES:
        raise ValueError(
            "the distinct results take over 1 GB; sweep fewer values or a smaller scene"
        )
