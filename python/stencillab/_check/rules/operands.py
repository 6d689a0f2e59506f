"""Comparisons read as `stored COMPARE ref`, when they are `ref COMPARE stored`."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from stencillab._check.geometry import is_flat, same_shape
from stencillab._check.lab import Lab
from stencillab._check.roles import VALUES, ValueSet, map_faces
from stencillab._check.suspect import Suspect, wrong_state
from stencillab._explain.table import SYMBOLS
from stencillab._pipeline.stencil import Stencil

_MIRRORS = {"less": "greater", "less-equal": "greater-equal"}
_MIRRORS |= {mirror: compare for compare, mirror in _MIRRORS.items()}


def _mirrored(face: Stencil) -> Stencil:
    return face.replace(compare=_MIRRORS.get(face.compare, face.compare))


def reversed_operands(lab: Lab) -> Iterator[Suspect]:
    for index, test in lab.tests.items():
        if test.compare not in _MIRRORS:
            continue
        now, mirrored = test.test(VALUES), _mirrored(test).test(VALUES)
        seen = lab.seen(index)
        if not (seen & (now != mirrored)).any():
            continue
        series = _series(lab, index)
        # One of a series of thresholds may well select nothing, or everything.
        if series and now.any() and any(lab.roles[i].accepts[seen].any() for i in [index, *series]):
            is_reversed = _paints_over(lab, index, series)
        else:
            is_reversed = _is_reversed(lab, index, seen, now, mirrored) and not lab.dissolves(index)
        if not (is_reversed or _is_odd_one_out(lab, index)):
            continue
        # Shown where the user looks for the draw and it is missing, if there is such a place.
        wrong = mirrored & ~now if (seen & mirrored & ~now).any() else now != mirrored
        evidence = lab.evidence(index, lab.covered(index) & wrong[lab.stored(index)])
        value = int(np.flatnonzero(seen & wrong)[0])
        message = (
            f"The reference stands on the left: where {value} is stored, {lab.words.test(test)} "
            f"asks whether {test.ref & test.read_mask} {SYMBOLS[test.compare]} "
            f"{value & test.read_mask}, and {'passes' if now[value] else 'fails'}."
        )
        states = {index: map_faces(lab.draws[index].state, _mirrored)}
        yield wrong_state(lab, "operands-reversed", states, evidence, message)


def _series(lab: Lab, index: int) -> list[int]:
    """The draws that test the same marks against another threshold, or the other side of it."""
    test = lab.tests[index]
    return [
        i
        for i in lab.siblings(index)
        if (other := lab.tests[i]).compare in _MIRRORS
        and (other.compare == test.compare) != (other.ref == test.ref)
    ]


def _paints_over(lab: Lab, index: int, series: list[int]) -> bool:
    """Whether each level of a series hides the one before, and would not if all were mirrored."""
    levels = sorted([index, *series])
    return all(
        lab.tests[a].compare == lab.tests[b].compare
        and not (lab.roles[a].accepts & ~lab.roles[b].accepts).any()
        and not (lab.draws[b].state.blend or lab.draws[b].state.depth_write)
        and same_shape(lab.draws[a], lab.draws[b])
        for a, b in itertools.pairwise(levels)
    )


def _is_odd_one_out(lab: Lab, index: int) -> bool:
    """Whether it is one of evenly spaced levels, faces the other way, and so runs into the rest."""
    test, others = lab.tests[index], lab.siblings(index)
    if len(others) < 2 or any(lab.tests[i].compare != _MIRRORS[test.compare] for i in others):
        return False
    gaps = set(np.diff([lab.tests[i].ref for i in sorted([index, *others])]).tolist())
    overlaps = any((lab.roles[index].accepts & lab.roles[i].accepts).any() for i in others)
    alike = all(same_shape(lab.draws[index], lab.draws[i]) for i in others)
    return len(gaps) == 1 and gaps != {0} and overlaps and alike


def _is_reversed(lab: Lab, index: int, seen: ValueSet, now: ValueSet, mirrored: ValueSet) -> bool:
    """`now` and `mirrored` are the values that pass either way; the draw met those in `seen`."""
    test, possible = lab.tests[index], lab.possible[index]
    if now.all() or not now.any():
        return True  # such as 0 > stored
    selects = bool(mirrored[seen].any() and not mirrored[seen].all())
    if not now[possible].any():
        return bool(mirrored[seen].any())
    if now[possible].all():
        return selects and not lab.write_bits[index]
    if lab.roles[index].all_ops - {"zero"}:
        return False  # a draw that raises the stored value is rightly kept out by higher ones
    if test.ref == lab.backgrounds[index] and now[test.ref]:
        return False  # "no higher than it was cleared to"
    marks = seen & (VALUES & test.read_mask != 0)
    writers = lab.writers(lab.before(index), test.read_mask)
    only_counts_up = lab.directions(writers) == {1}
    if test.compare.startswith("less"):
        # This finds nothing while a count is low, which is no mistake if it could be higher.
        unreached = only_counts_up and not now[seen].any() and mirrored[seen].any()
        return bool(unreached and _are_too_few(lab, writers, now) and not lab.siblings(index))
    if not now[seen].any():
        return bool(mirrored[marks].any())
    if now[seen].all():
        return only_counts_up and selects
    # It draws everywhere but on the marks, with a reference that is no mark's own.
    stacked = only_counts_up and len(writers) > 1  # a count of shapes, not of a solid's sides
    is_a_mark = seen[test.ref] if stacked else possible[test.ref]
    return not (now[marks].any() or is_a_mark)


def _are_too_few(lab: Lab, counters: list[int], wanted: ValueSet) -> bool:
    """Whether these are one or two flat, invisible shapes, which cannot count to a wanted value."""
    draws = [lab.draws[i] for i in counters]
    layers = sum(draw.instances for draw in draws)
    plain = all(is_flat(draw) and not draw.state.color_mask for draw in draws)
    return plain and layers <= 2 and not wanted[: lab.backgrounds[counters[0]] + layers + 1].any()
