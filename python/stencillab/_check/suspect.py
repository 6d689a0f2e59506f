"""What a rule hands back: a finding to be, with the change that mends it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from stencillab._check.lab import Changes, Evidence, Lab
from stencillab._pipeline.state import State


@dataclass(frozen=True)
class Suspect:
    code: str
    step: int
    message: str
    mend: str
    evidence: Evidence
    changes: Changes  # the mend, carried out


Rule = Callable[[Lab], Iterable[Suspect]]


def restated(lab: Lab, states: Mapping[int, State]) -> Changes:
    """The changes that give some draws other states."""
    return {index: [lab.draws[index].replace(state=state)] for index, state in states.items()}


def wrong_state(
    lab: Lab,
    code: str,
    states: Mapping[int, State],
    evidence: Evidence,
    message: str,
    advice: str = "",
) -> Suspect:
    """Blames the first of some draws, which other states would mend."""
    first = min(states)
    mend = f"Use {lab.words.change(lab.draws[first].state, states[first])}"
    if others := sorted(states)[1:]:
        mend += f", and change {listed('step', others)} to match"
    return Suspect(code, first, message, f"{mend}{advice}.", evidence, restated(lab, states))


def listed(noun: str, numbers: Iterable[int]) -> str:
    """Such as "step 1", "steps 1 and 2", or "steps 1, 2, 3, 4 and 20 more"."""
    words = list(map(str, numbers))
    if len(words) > 5:
        words[4:] = [f"{len(words) - 4:,} more"]
    *rest, last = words
    return f"{noun}s {', '.join(rest)} and {last}" if rest else f"{noun} {last}"
