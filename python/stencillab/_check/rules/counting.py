"""Counts that are lost at either end of the range."""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.geometry import same_shape
from stencillab._check.lab import Lab
from stencillab._check.roles import direction, map_faces, ops, with_ops
from stencillab._check.suspect import Suspect, restated, wrong_state
from stencillab._pipeline.state import State


def signed_counters(lab: Lab, group: list[int]) -> list[int]:
    """The draws of a mask in which front faces count one way and back faces the other.

    The two sides may be one draw or two, but they must count on the same outcomes.
    """
    habits: dict[int, set[tuple[str, tuple[str, ...], int]]] = {}
    for index in group:
        state = lab.draws[index].state
        for side, face in zip(("front", "back"), state.faces, strict=True):
            signs = set(map(direction, ops(face).values()))
            if state.cull not in (side, "both") and signs in ({1}, {-1}):
                habits.setdefault(index, set()).add((side, tuple(ops(face)), signs.pop()))
    # A draw whose two sides count alike is a plain shape, to be added or taken away.
    habits = {i: own for i, own in habits.items() if len({each[1:] for each in own}) == len(own)}
    every = set().union(*habits.values())
    return [
        index
        for index, own in habits.items()
        if any(
            a != b and slots == same and sign != other
            for a, slots, sign in own
            for b, same, other in every
        )
    ]


def _swapping(state: State, old: str, new: str) -> State:
    return map_faces(state, lambda face: with_ops(face, lambda op: op.replace(old, new)))


def clamped(lab: Lab) -> Iterator[Suspect]:
    for group in lab.groups:
        states = {
            i: _swapping(lab.draws[i].state, "clamp", "wrap")
            for i in signed_counters(lab, group) or _taken_first(lab, group)
            if any(op.endswith("clamp") for op in lab.roles[i].all_ops)
        }
        if not states:
            continue
        if harm := lab.harm(group, restated(lab, states)):
            what, evidence = harm
            message = (
                "A clamping op at the end of the range loses its count, so the faces no longer "
                f"cancel, which changes {what}."
            )
            yield wrong_state(lab, "count-clamped", states, evidence, message)


def _taken_first(lab: Lab, group: list[int]) -> list[int]:
    """A count that steps off the end of the range and later steps back.

    Such a step may also cut a hole or clean up, but not if it comes first while nothing is marked,
    nor if the very next draw puts the same shape back.
    """
    outwards = {0: -1, 255: 1}.get(lab.backgrounds[group[0]], 0)
    out = [i for i in group if lab.roles[i].directions == {outwards}]
    back = [i for i in group if lab.roles[i].directions == {-outwards}]
    if not (outwards and out and back) or lab.writers(lab.before(group[0])):
        return []
    undone = any(i + 1 in back and same_shape(lab.draws[i], lab.draws[i + 1]) for i in out)
    return group if out[0] == group[0] or undone else []


def wrapped(lab: Lab) -> Iterator[Suspect]:
    """A count that only rises, and comes round to 0."""
    falls = [i for i, role in enumerate(lab.roles) if -1 in role.directions]
    for group in lab.groups:
        rising = all(lab.roles[i].all_ops == {"increment-wrap"} for i in group)
        if not rising or any(i in lab.era(group[0]) for i in falls):
            continue
        if (lab.write_bits[group] != 0xFF).any():
            continue  # a narrow count is often a parity
        states = {i: _swapping(lab.draws[i].state, "wrap", "clamp") for i in group}
        readers = [i for i in lab.next_readers(group) if lab.read_bits[i] == 0xFF]
        if effect := lab.effect(restated(lab, states), readers):
            message = f"The count wraps from 255 to 0, which misleads {lab.name(effect.reader)}."
            yield wrong_state(lab, "count-wrapped", states, effect.evidence, message)
