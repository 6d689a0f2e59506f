"""Tries single edits, and then pairs, until there are enough fixes or time is up."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from stencillab import _arguments as check
from stencillab._check.scene_index import SceneIndex
from stencillab._clock import Clock, OutOfTimeError
from stencillab._explain.table import step_names
from stencillab._fix.candidates import Candidates
from stencillab._fix.catalogue import Catalogue, EditTable, Trials
from stencillab._fix.goal import Goal, Pixel, picture_of
from stencillab._fix.probe import Probe, Prober
from stencillab._fix.ranking import Ranking, spread
from stencillab._fix.records import NOTHING, Records
from stencillab._fix.result import Fixes
from stencillab._render.scene import Scene
from stencillab._wording import counted

MAX_FIXES = 100
_WRONG_PIXELS = 24  # whose histories suggest edits
_OTHER_WISHES = 256
_GRID = 32  # pixels each way, from which the size of a change is estimated
_CLOSE_UPS = 3
_MOST_STEPS_CHECKED = 1000
_TRIALS_AT_ONCE = 5000
_PLENTY = 1000
_FIRST_PAIRED = 200
# Once there is a fix, pairs may merge about this many fragments just to lengthen the list.
_WORK_FOR_MORE = 3_000_000
_KINDS = (
    "stencil, depth, culling and discard state, on one draw or on all that share it; enabling the "
    "test; adding, removing and unmasking clears; moving draws; and drawing masks again"
)


def fix_scene(
    scene: Scene,
    color: Any,
    show: Any,
    hide: Any,
    limit: int,
    timeout: float | None,
    progress: bool | Callable[[str], object],
) -> Fixes:
    limit, clock = check.integer("limit", limit, 1, MAX_FIXES), Clock("fix", timeout, progress)
    scene = scene.with_steps(scene.steps)  # the fixes keep it, and the user's may grow
    try:
        return _Search(scene, Goal(scene, color, show, hide), clock, limit).run()
    finally:
        clock.erase_line()


def _pairs(numbers: Trials) -> Iterator[tuple[int, Trials]]:
    """Each edit with every one before it, in batches, with how many edits that has used up."""
    start = 1
    while start < len(numbers):
        stop = min(max(math.isqrt(start**2 + 2 * _TRIALS_AT_ONCE), start + 1), len(numbers))
        later, earlier = np.nonzero(np.arange(stop) < np.arange(start, stop)[:, None])
        yield stop, np.column_stack([numbers[earlier], numbers[start + later]])
        start = stop


class _Search:
    def __init__(self, scene: Scene, goal: Goal, clock: Clock, limit: int) -> None:
        self._scene, self._goal, self._clock = scene, goal, clock
        self._index, self._prober = SceneIndex(scene), Prober(scene, goal, clock)
        self._picture = picture_of(scene)
        self._ranking = Ranking(self._prober, self._picture, limit)
        self._suspects: list[int] = []
        self._singles = self._pairs = 0  # tried so far

    def run(self) -> Fixes:
        try:
            self._clock.activity = "reading the pixels' histories"
            probe = self._prober.probe(self._pixels())
            if not len(missed := probe.missed()):
                summary = "The scene already does all that was asked, so there is nothing to fix."
                return Fixes(status="already right", summary=summary)
            if reason := self._impossible(probe, missed):
                return Fixes(status="none", summary=f"No fix: {reason}")
            self._search(probe, missed)
        except OutOfTimeError:
            return self._result(timed_out=True)
        return self._result(timed_out=False)

    def _pixels(self) -> Iterator[Pixel]:
        """Those that the goal is about, and a grid of others."""
        goal, scene = self._goal, self._scene
        wrong = spread(goal.wrong_colors(self._picture), _WRONG_PIXELS)
        wrong += [(each.x, each.y) for each in goal.passes]
        yield from (*wrong, *spread(goal.masks != 0, _OTHER_WISHES * (not goal.is_whole_picture)))
        sizes = scene.width, scene.height
        strides = [-(-size // _GRID) for size in sizes]
        yield from itertools.product(
            *(range(n // 2, size, n) for size, n in zip(sizes, strides, strict=True))
        )
        for pixel in wrong[:_CLOSE_UPS] if max(strides) > 2 else ():
            yield from itertools.product(
                *(
                    range(max(at - 2 * n, 0), min(at + 2 * n, size), max(n // 3, 1))
                    for at, size, n in zip(pixel, sizes, strides, strict=True)
                )
            )

    def _impossible(self, probe: Probe, missed: Records) -> str:
        for pixel, step in missed[["pixel", "step"]].tolist():
            if step != NOTHING and step not in probe.steps_at(pixel):
                return (
                    f"{self._index.name(step)} has no fragment at {probe.pixels[pixel]}, whatever "
                    "its tests and culling. Its geometry, viewport, scissor, clip planes or shader "
                    f"would have to change; see explain{probe.pixels[pixel]}."
                )
        return ""

    def _search(self, probe: Probe, missed: Records) -> None:
        self._clock.activity = "listing edits"
        catalogue = self._candidates(probe, missed).fill(self._clock)
        self._add_advice(catalogue)
        table = catalogue.close()
        self._clock.activity = f"trying {len(table):,} single edits"
        numbers = np.argsort(table.costs, kind="stable").astype(np.uint32)
        singles = np.column_stack([numbers, np.full_like(numbers, NOTHING)])
        working = self._granting(probe, table, singles)
        self._singles = len(singles)
        hints = probe.granting(table, table.advised[table.advised[:, 1] != NOTHING])
        self._ranking.consider(np.concatenate([hints, working]), table, probe, self._clock)
        fragments = max(len(probe.fragments_at(pixel)) for pixel in missed["pixel"][:_WRONG_PIXELS])
        enough = math.isqrt(2 * _WORK_FOR_MORE // max(fragments, 10))
        # An edit that works alone needs no second one.
        numbers = numbers[~np.isin(numbers, working[:, 0])] if len(self._ranking) else numbers
        found, next_look = [singles[:0]], min(_FIRST_PAIRED, enough)
        for paired, trials in _pairs(numbers):
            if self._ranking.is_full or (len(self._ranking) and paired > enough and not found[1:]):
                return
            self._clock.activity = f"trying pairs of edits, {self._pairs:,} so far"
            found.append(self._granting(probe, table, trials))
            self._pairs += len(trials)
            # Those that work are compared with others of about their cost, not taken as they come.
            if paired >= min(next_look, len(numbers)) or sum(map(len, found)) > _PLENTY:
                self._ranking.consider(np.concatenate(found), table, probe, self._clock)
                found, next_look = found[:1], paired + min(paired, _FIRST_PAIRED * 2)

    def _granting(self, probe: Probe, table: EditTable, trials: Trials) -> Trials:
        found = [trials[:0]]
        for start in range(0, len(trials), _TRIALS_AT_ONCE):
            self._clock.tick()
            found.append(probe.granting(table, trials[start : start + _TRIALS_AT_ONCE]))
        return np.concatenate(found)

    def _candidates(self, probe: Probe, missed: Records) -> Candidates:
        """Only the steps in a wrong pixel's history, since it was last wiped, can be at fault."""
        index, suspects, earlier = self._index, set[int](), set[int]()
        wipes = [
            i
            for i, clear in index.clears.items()
            if index.is_full_clear(i) and clear.color is not None and clear.depth is not None
        ]
        for pixel, step in missed[["pixel", "step"]][:_WRONG_PIXELS].tolist():
            wiped = max((i for i in wipes if i < step), default=0)
            steps = probe.steps_at(pixel)
            suspects.update(i for i in steps if i >= wiped)
            earlier.update(i for i in steps if i < wiped)
        self._suspects = sorted(suspects)
        return Candidates(index, self._suspects, sorted(earlier - suspects))

    def _add_advice(self, catalogue: Catalogue) -> None:
        findings = self._scene.check() if len(self._index.steps) <= _MOST_STEPS_CHECKED else []
        for edits in (finding.edits for finding in findings):
            if 0 < len(edits) <= 2 and not any(each.changes.get("color_mask") for each in edits):
                catalogue.advise(edits)

    def _result(self, *, timed_out: bool) -> Fixes:
        fixes = self._ranking.fixes()
        tried = f"{counted(self._singles, 'single edit')} and {counted(self._pairs, 'pair')}"
        if fixes:
            summary = f"{len(fixes)} fix{'es' * (len(fixes) > 1)}, from {tried}."
            summary += " Time ran out, so there may be better ones." * timed_out
            return Fixes(fixes, status="fixed", summary=summary, timed_out=timed_out)
        if self._suspects:
            tried += f" on {step_names(self._suspects, self._index.steps)}: {_KINDS}"
        if timed_out:
            summary = (
                f"Out of time: a fix may still exist. Tried {tried}. Raise timeout, or check that "
                "state alone can give what you asked for."
            )
            return Fixes(status="out of time", summary=summary, timed_out=True)
        summary = (
            f"No fix. Tried {tried}. The mistake may be in the geometry or the colours, or it may "
            "take three edits; then ask for fewer pixels at a time."
        )
        return Fixes(status="none", summary=summary)
