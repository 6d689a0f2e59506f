"""Small changes to a state, from which the rules build their fixes.

A frame's draws mostly share a few states, so the changes that rules make for each are cached.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

from stencillab._check.roles import direction, opposite, ops
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.steps import Draw


def with_ops(face: Stencil, change: Callable[[str], str]) -> Stencil:
    return face.replace(**{slot: change(op) for slot, op in ops(face).items()})


def map_faces(state: State, change: Callable[[Stencil], Stencil]) -> State:
    front, back = map(change, state.faces)
    return state.replace(stencil=front, stencil_back=None if back == front else back)


@functools.lru_cache(maxsize=1024)
def with_faces(state: State, **changes: Any) -> State:
    return map_faces(state, lambda face: face.replace(**changes))


@functools.lru_cache(maxsize=1024)
def replacing(state: State, ref: int) -> State:
    """The state with every op other than keep made a replace with this reference."""
    return map_faces(state, lambda face: with_ops(face, lambda _: "replace").replace(ref=ref))


@functools.lru_cache(maxsize=1024)
def passing_ties(state: State) -> State:
    """The state with a depth test that also passes where the draw's own depth is stored."""
    strict = state.depth_compare in ("less", "greater")
    return state.replace(depth_compare=f"{state.depth_compare}-equal") if strict else state


@functools.lru_cache(maxsize=1024)
def with_ops_renamed(state: State, old: str, new: str) -> State:
    return map_faces(state, lambda face: with_ops(face, lambda op: op.replace(old, new)))


def without_depth_write(draw: Draw) -> Draw:
    return draw.replace(state=_without_depth_write(draw.state))


@functools.lru_cache(maxsize=1024)
def _without_depth_write(state: State) -> State:
    return state.replace(depth_write=False)


def depth_reset(test: Stencil, far: float) -> dict[str, Any]:
    """The changes that make a mask push the depth back, wherever its content's test passes."""
    inside = Stencil(compare=test.compare, ref=test.ref, read_mask=test.read_mask)
    return {
        **inside._fields(),
        "color_mask": "",
        "depth_compare": "always",
        "depth_write": True,
        "depth_range": (far, far),
    }


def popping(face: Stencil) -> dict[str, Any]:
    """The changes that make a draw take back the count that it added."""
    changes: dict[str, Any] = {slot: opposite(op) for slot, op in ops(face).items()}
    if face.compare in ("equal", "not-equal"):
        changes["ref"] = (face.ref + sum(map(direction, set(ops(face).values())))) % 256
    return changes
