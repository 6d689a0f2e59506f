"""What a rule reports: the parts of a finding, and the edits that would fix it."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from stencillab._check.replay import Evidence, SceneReplay
from stencillab._edit.edit import Edit, changes_between
from stencillab._pipeline.state import State


@dataclass(frozen=True)
class Diagnosis:
    code: str
    step: int
    message: str
    evidence: Evidence
    edits: Sequence[Edit]  # the advice is worded from these
    more_advice: str = ""  # sentences that no edit can express


Detector = Callable[[SceneReplay], Iterable[Diagnosis]]
# Looks at one step between old marks and the reader that they mislead, and says why that step did
# not remove them. Its last argument is a clause that names the marks and the reader.
CleanUpFault = Callable[[SceneReplay, int, int, str], Diagnosis | None]


def change(index: int, **changes: object) -> list[Edit]:
    return [Edit("change", (index,), changes)]


def state_edits(scene: SceneReplay, states: Mapping[int, State]) -> list[Edit]:
    """The edits that give some draws other states: one for all that change alike."""
    alike: dict[tuple[tuple[str, object], ...], list[int]] = {}
    for index in sorted(states):
        alike.setdefault(_changes(scene.draws[index].state, states[index]), []).append(index)
    return [Edit("change", tuple(steps), dict(items)) for items, steps in alike.items() if items]


@functools.lru_cache(maxsize=1024)
def _changes(old: State, new: State) -> tuple[tuple[str, object], ...]:
    return tuple(changes_between(old, new).items())


def diagnose_states(
    scene: SceneReplay,
    code: str,
    states: Mapping[int, State],
    evidence: Evidence,
    message: str,
    more_advice: str = "",
) -> Diagnosis:
    """Blames the first of some draws, which other states would fix."""
    return Diagnosis(code, min(states), message, evidence, state_edits(scene, states), more_advice)
