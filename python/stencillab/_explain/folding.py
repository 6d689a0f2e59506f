"""Which events of a history get a row, and which are folded into one line."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from stencillab._explain.history import PixelEvent

_PROGRESS = ("culled", "scissored", "clipped", "discarded", "stencil-failed", "depth-failed")


@dataclass(frozen=True)
class Fold:
    """Fragments of one step that changed nothing."""

    events: tuple[PixelEvent, ...]

    def __str__(self) -> str:
        kinds = Counter(f"{each.face} {each.outcome}" for each in self.events)
        counts = ", ".join(f"{count:,} {kind}" for kind, count in kinds.items())
        return f"{len(self.events):,} more changed nothing: {counts}"


def is_idle(event: PixelEvent) -> bool:
    """An op that a clamp or a mask brought to nothing is often the fault, so it is not idle."""
    before = event.stencil_before, event.depth_before, event.color_before
    after = event.stencil_after, event.depth_after, event.color_after
    return before == after and event.op in (None, "keep")


def furthest_event(events: Iterable[PixelEvent]) -> PixelEvent:
    """The first of those that came nearest to passing."""
    places = {outcome: place for place, outcome in enumerate(_PROGRESS)}
    return max(events, key=lambda each: places.get(each.outcome, len(places)))


def folded(events: Iterable[PixelEvent]) -> Iterator[PixelEvent | Fold]:
    """A step that did nothing keeps one row, which says why."""
    for _, group in itertools.groupby(events, lambda each: each.step):
        own = list(group)
        idle = [each for each in own if is_idle(each)]
        if len(idle) == len(own):
            idle.remove(telling := furthest_event(own))
            yield telling
        else:
            yield from itertools.filterfalse(is_idle, own)
        if idle:
            yield Fold(tuple(idle))
