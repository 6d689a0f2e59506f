"""What a draw's state lets it do to the stencil buffer, whatever its geometry."""

from __future__ import annotations

import functools
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from stencillab._arguments import read_only
from stencillab._pipeline.state import State, unculled_faces
from stencillab._pipeline.stencil import OP_SLOTS, Stencil
from stencillab._render.steps import Clear, Draw, Step

VALUES = np.arange(256, dtype=np.uint8)
ValueSet = NDArray[np.bool_]  # one flag for each of VALUES


def value_set(value: int) -> ValueSet:
    flags = np.zeros(256, np.bool_)
    flags[value] = True
    return flags


def tests(face: Stencil) -> bool:
    return face.compare not in ("always", "never")


def ops(face: Stencil) -> dict[str, str]:
    """The ops other than keep, by the field that holds them."""
    return {slot: op for slot in OP_SLOTS if (op := getattr(face, slot)) != "keep"}


def direction(op: str) -> int:
    """1 for an increment, -1 for a decrement, else 0."""
    return op.startswith("increment") - op.startswith("decrement")


def opposite(op: str) -> str:
    """The op that counts the other way, or the same if it does not count."""
    return {1: "de", -1: "in", 0: op[:2]}[direction(op)] + op[2:]


@dataclass(frozen=True, eq=False)
class StencilRole:
    faces: tuple[Stencil, ...] = ()  # the distinct ones that are not culled
    test: Stencil | None = None  # the first of them that compares with the stored value
    accepts: ValueSet = field(default_factory=lambda: np.zeros(256, np.bool_))  # on either face
    transitions: tuple[NDArray[np.uint8], ...] = ()  # tables of what one fragment can do to a value
    write_bits: int = 0
    is_visible: bool = False  # whether it writes colour or depth

    @property
    def read_bits(self) -> int:
        return 0 if self.test is None else self.test.read_mask

    @functools.cached_property
    def all_ops(self) -> set[str]:
        return {op for face in self.faces for op in ops(face).values()}

    @functools.cached_property
    def directions(self) -> set[int]:
        return set(map(direction, self.all_ops))

    def reachable_from(self, values: ValueSet) -> ValueSet:
        """The values that any number of its fragments could make of these."""
        return _reachable(self, values.tobytes())


@functools.lru_cache(maxsize=1024)
def _reachable(role: StencilRole, values: bytes) -> ValueSet:
    new = np.frombuffer(values, np.bool_)
    reached = new.copy()
    while role.transitions and new.any():
        found = np.zeros(256, np.bool_)
        for table in role.transitions:
            found[table[new]] = True
        new = found & ~reached
        reached |= new
    return read_only(reached)


_NO_ROLE = StencilRole()


def role_of(step: Step) -> StencilRole:
    if isinstance(step, Clear) or is_from_driver(step):
        return _NO_ROLE
    return _role(step.state, has_faces(step))


def is_from_driver(step: Step) -> bool:
    """Whether a capture added this step, to put right what its replay got wrong."""
    return bool(step._notes.get("driver_values"))


def has_faces(draw: Draw) -> bool:
    return draw.mesh.topology == "triangle-list"


@functools.lru_cache(maxsize=1024)
def _role(state: State, two_sided: bool) -> StencilRole:
    faces = tuple(dict.fromkeys(unculled_faces(state).values() if two_sided else state.faces[:1]))
    depth_results = {"always": (True,), "never": (False,)}.get(state.depth_compare, (True, False))
    return _shared_role(faces, depth_results, bool(state.color_mask or state.depth_write))


@functools.lru_cache(maxsize=1024)
def _shared_role(
    faces: tuple[Stencil, ...], depth_results: tuple[bool, ...], paints: bool
) -> StencilRole:
    """One object for all the states that differ only in other ways, such as their scissor."""
    tables = {face: [face.apply(VALUES, result) for result in depth_results] for face in faces}
    transitions = {face: [t for t in own if (t != VALUES).any()] for face, own in tables.items()}
    accepts = np.zeros(256, np.bool_)
    write_bits = 0
    for face in faces:
        accepts |= face.test(VALUES)
        write_bits |= face.write_mask if transitions[face] else 0
    is_visible = paints and accepts.any().item()

    def reads(face: Stencil) -> bool:
        # An invisible "not-equal 1, replace" only saves writes: it does what "always" would.
        if not tests(face) or is_visible or not transitions[face]:
            return tests(face)
        always = face.replace(compare="always")
        return not np.array_equal(tables[face], [always.apply(VALUES, r) for r in depth_results])

    return StencilRole(
        faces=faces,
        test=next(filter(reads, faces), None),
        accepts=accepts,
        transitions=tuple(table for own in transitions.values() for table in own),
        write_bits=write_bits,
        is_visible=is_visible,
    )
