"""Renders the trials that work on the probe, likeliest first, and keeps one for each picture."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stencillab._clock import Clock
from stencillab._edit.apply import apply_edits
from stencillab._edit.code import ApiWording
from stencillab._edit.edit import Edit
from stencillab._edit.sentence import sentence
from stencillab._fix.catalogue import EditTable, Trials, among
from stencillab._fix.goal import Pixel, picture_of
from stencillab._fix.probe import Probe, Prober
from stencillab._fix.records import NOTHING
from stencillab._fix.result import Fix
from stencillab._render.scene import Scene

# What adds to a fix's score, beside the cost of its edits. The lowest score is the likeliest.
_PER_DOUBLING = 0.45  # of the pixels changed: the user would have pointed at those too
_PER_IDLE_STEP = 0.6
_IDLE_STEPS_COUNTED = -1, 3  # in a large frame, hundreds are idle on the probe's few pixels
_PER_FINDING = 0.6

_MOST_MEASURED = 1500
_MEASURED_AT_ONCE = 50
_SPARE_PICTURES = 3  # rendered beyond the limit, since the probe only estimates their order
_TRIES_PER_PICTURE = 3
_MOST_STEPS_CHECKED = 32
_COUNTEREXAMPLES = 16


class _Verified(NamedTuple):
    score: float
    edits: tuple[Edit, ...]
    scene: Scene
    changed: int


def spread(flags: NDArray[np.bool_], most: int) -> list[Pixel]:
    """Some of the flagged pixels, from all over."""
    places = np.flatnonzero(flags)
    if len(places) > most:
        places = np.random.default_rng(0).choice(places, most, replace=False)
    rows, columns = np.divmod(places, flags.shape[1])
    return list(zip(columns.tolist(), rows.tolist(), strict=True))


def _size_cost(changed: int | NDArray[np.uint32], pixels: int) -> NDArray[np.float64]:
    """Fewer is likelier, but a fix that cannot be seen at all is no better than the largest."""
    cost: NDArray[np.float64] = _PER_DOUBLING * np.log2(1 + np.where(changed, changed, pixels))
    return cost


class Ranking:
    def __init__(self, prober: Prober, picture: NDArray[np.uint32], limit: int) -> None:
        self._prober, self._goal, self._picture = prober, prober.goal, picture
        self._limit = 1 if prober.goal.is_whole_picture else limit
        self._best: dict[bytes, _Verified] = {}
        self._asks_checker = len(prober.steps) <= _MOST_STEPS_CHECKED

    def __len__(self) -> int:
        return len(self._best)

    @property
    def is_full(self) -> bool:
        return len(self) >= self._limit

    def consider(self, trials: Trials, table: EditTable, probe: Probe, clock: Clock) -> None:
        trials = trials[np.argsort(table.cost(trials), kind="stable")]
        while len(trials):
            batch, trials = trials[:_MOST_MEASURED], trials[_MOST_MEASURED:]
            trials = self._render_best(batch, trials, table, probe, clock)
            if self.is_full or (self._best and not self._goal.is_whole_picture):
                return

    def _render_best(
        self, trials: Trials, later: Trials, table: EditTable, probe: Probe, clock: Clock
    ) -> Trials:
        """Returns those of the later trials that it has not shown to be wrong."""
        parts = []
        for start in range(0, len(trials), _MEASURED_AT_ONCE):
            clock.tick()
            parts.append(probe.measure(table, trials[start : start + _MEASURED_AT_ONCE]))
        measures = np.concatenate(parts)
        as_it_is = probe.measure(table, np.full((1, 2), NOTHING, np.uint32))
        more_idle = measures["idle_steps"].astype(int) - int(as_it_is["idle_steps"][0])
        priors = table.cost(trials) + _PER_IDLE_STEP * np.clip(more_idle, *_IDLE_STEPS_COUNTED)
        estimates = priors + _size_cost(measures["changed"], len(probe.pixels))
        tries: Counter[int] = Counter()
        most_tries = _TRIES_PER_PICTURE if self._asks_checker else 1
        is_open = np.ones(len(trials), np.bool_)
        for place in np.argsort(estimates, kind="stable").tolist():
            signature = int(measures["signature"][place])
            is_enough = len(tries) >= self._limit + _SPARE_PICTURES and signature not in tries
            if is_enough or tries[signature] >= most_tries or not is_open[place]:
                continue
            if not table.can_combine(trials[place].tolist()):
                continue
            clock.tick()
            wrong = self._render(table.edits(trials[place].tolist()), priors[place])
            if wrong is None:
                tries[signature] += 1
            elif wrong:
                # The probe did not have these pixels. They will rule out more than this trial.
                more = self._prober.probe(wrong)
                is_open &= among(trials, more.granting(table, trials))
                later = more.granting(table, later)
        return later

    def _render(self, edits: tuple[Edit, ...], prior: float) -> list[Pixel] | None:
        """Keeps the edits if they work. If not, returns some pixels whose colour is wrong."""
        scene, origins = apply_edits(self._prober.scene, edits)
        picture = picture_of(scene)
        if (wrong := self._goal.wrong_colors(picture)).any():
            return spread(wrong, _COUNTEREXAMPLES)
        for step, x, y, must_pass in self._goal.passes:
            if (
                origins.count(step) != 1
                or self._passes(scene, origins.index(step), x, y) != must_pass
            ):
                return []
        changed = int(np.count_nonzero(picture != self._picture))
        score = prior + float(_size_cost(changed, picture.size))
        key = hashlib.blake2b(picture.data).digest()
        if key not in self._best or score < self._best[key].score:
            score += _PER_FINDING * len(scene.check()) if self._asks_checker else 0
            if key not in self._best or score < self._best[key].score:
                self._best[key] = _Verified(score, edits, scene, changed)
        return None

    def _passes(self, scene: Scene, index: int, x: int, y: int) -> bool:
        boxes = self._prober.bounds.of(steps := scene.steps[:index])
        near = [
            s for s, b in zip(steps, boxes, strict=True) if b[0] <= x < b[2] and b[1] <= y < b[3]
        ]
        shortened = scene.with_steps([*near, scene.steps[index]])
        events = (each for n in range(scene.samples) for each in shortened.explain(x, y, n))
        return any(event.step == len(near) and event.outcome == "passed" for event in events)

    def fixes(self) -> Sequence[Fix]:
        original, steps = self._prober.scene, self._prober.steps
        api = ApiWording(original._api)
        return [
            Fix(
                edits=each.edits,
                scene=each.scene,
                original=original,
                sentence=f"{sentence(each.edits, steps, api)}.",
                code=api.listing(each.edits, steps),
                changed=each.changed,
            )
            for each in sorted(self._best.values(), key=lambda each: each.score)[: self._limit]
        ]
