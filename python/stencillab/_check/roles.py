"""What a draw's state lets it do to the stencil buffer, whatever its geometry."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.steps import Clear, Draw, Step

VALUES = np.arange(256, dtype=np.uint8)
SLOTS = ("fail_op", "depth_fail_op", "pass_op")
ValueSet = NDArray[np.bool_]  # one flag for each of VALUES


def only(value: int) -> ValueSet:
    return np.isin(VALUES, value)


def tests(face: Stencil) -> bool:
    return face.compare not in ("always", "never")


def ops(face: Stencil) -> dict[str, str]:
    """The ops other than keep, by the field that holds them."""
    return {slot: op for slot in SLOTS if (op := getattr(face, slot)) != "keep"}


def direction(op: str) -> int:
    """1 for an increment, -1 for a decrement, else 0."""
    return op.startswith("increment") - op.startswith("decrement")


def opposite(op: str) -> str:
    """The op that counts the other way, or the same if it does not count."""
    return {1: "de", -1: "in", 0: op[:2]}[direction(op)] + op[2:]


def with_ops(face: Stencil, change: Callable[[str], str]) -> Stencil:
    return face.replace(**{slot: change(op) for slot, op in ops(face).items()})


def map_faces(state: State, change: Callable[[Stencil], Stencil]) -> State:
    front, back = map(change, state.faces)
    return state.replace(stencil=front, stencil_back=None if back == front else back)


def with_faces(state: State, **changes: Any) -> State:
    return map_faces(state, lambda face: face.replace(**changes))


def replacing(state: State, ref: int) -> State:
    """The state with every op other than keep made a replace with this reference."""
    return map_faces(state, lambda face: with_ops(face, lambda _: "replace").replace(ref=ref))


def passing_ties(state: State) -> State:
    """The state with a depth test that also passes where the draw's own depth is stored."""
    strict = state.depth_compare in ("less", "greater")
    return state.replace(depth_compare=f"{state.depth_compare}-equal") if strict else state


@dataclass(frozen=True, eq=False)
class Role:
    faces: tuple[Stencil, ...] = ()  # the distinct ones that are not culled
    test: Stencil | None = None  # the first of them that compares with the stored value
    accepts: ValueSet = field(default_factory=lambda: np.zeros(256, np.bool_))  # on either face
    moves: tuple[NDArray[np.uint8], ...] = ()  # tables of what one fragment can do to a value
    write_bits: int = 0
    shows: bool = False  # whether it writes colour or depth

    @property
    def read_bits(self) -> int:
        return 0 if self.test is None else self.test.read_mask

    @property
    def all_ops(self) -> set[str]:
        return {op for face in self.faces for op in ops(face).values()}

    @property
    def directions(self) -> set[int]:
        return set(map(direction, self.all_ops))

    def reach(self, values: ValueSet) -> ValueSet:
        """The values that any number of its fragments could make of these."""
        reached, new = values.copy(), values
        while self.moves and new.any():
            found = np.zeros(256, np.bool_)
            for table in self.moves:
                found[table[new]] = True
            new = found & ~reached
            reached |= new
        return reached


_CLEAR = Role()


def role_of(step: Step) -> Role:
    if isinstance(step, Clear):
        return _CLEAR
    return _role(step.state, has_faces(step))


def has_faces(draw: Draw) -> bool:
    return draw.mesh.topology == "triangle-list"


@functools.lru_cache(maxsize=1024)
def _role(state: State, two_sided: bool) -> Role:
    named = zip(("front", "back"), state.faces, strict=True)
    drawn = [face for name, face in named if state.cull not in (name, "both")]
    faces = tuple(dict.fromkeys(drawn if two_sided else state.faces[:1]))
    depth_results = {"always": [True], "never": [False]}.get(state.depth_compare, [True, False])
    tables = {face: [face.apply(VALUES, result) for result in depth_results] for face in faces}
    moves = {face: [t for t in own if (t != VALUES).any()] for face, own in tables.items()}
    accepts = np.zeros(256, np.bool_)
    write_bits = 0
    for face in faces:
        accepts |= face.test(VALUES)
        write_bits |= face.write_mask if moves[face] else 0
    shows = bool(state.color_mask or state.depth_write) and accepts.any().item()

    def reads(face: Stencil) -> bool:
        # An invisible "not-equal 1, replace" only saves writes: it does what "always" would.
        if not tests(face) or shows or not moves[face]:
            return tests(face)
        always = face.replace(compare="always")
        return not np.array_equal(tables[face], [always.apply(VALUES, r) for r in depth_results])

    return Role(
        faces=faces,
        test=next(filter(reads, faces), None),
        accepts=accepts,
        moves=tuple(table for own in moves.values() for table in own),
        write_bits=write_bits,
        shows=shows,
    )
