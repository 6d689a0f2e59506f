"""Masks that count front faces one way and back faces the other, as shadow volumes do."""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.replay import SceneReplay
from stencillab._check.roles import direction, opposite, ops
from stencillab._check.states import map_faces, with_ops_renamed
from stencillab._pipeline.state import State, unculled_faces
from stencillab._pipeline.stencil import Stencil


def signed_counters(scene: SceneReplay, mask: list[int]) -> list[int]:
    """The draws of a mask in which front faces count one way and back faces the other.

    The two sides may be one draw or two, but they must count on the same outcomes.
    """
    counting: dict[int, set[tuple[str, tuple[str, ...], int]]] = {}
    for index in mask:
        for side, face in unculled_faces(scene.draws[index].state).items():
            signs = set(map(direction, ops(face).values()))
            if signs in ({1}, {-1}):
                counting.setdefault(index, set()).add((side, tuple(ops(face)), signs.pop()))
    # A draw whose two sides count alike is a plain shape, to be added or taken away.
    counting = {
        i: own for i, own in counting.items() if len({each[1:] for each in own}) == len(own)
    }
    every = set().union(*counting.values())
    return [
        index
        for index, own in counting.items()
        if any(
            a != b and slots == same and sign != other
            for a, slots, sign in own
            for b, same, other in every
        )
    ]


def volume_masks(scene: SceneReplay) -> Iterator[list[int]]:
    """For each mask, the draws whose count or parity hangs on the depth test."""
    for mask in scene.masks:
        tested = [
            i
            for i in mask
            if scene.draws[i].state.depth_compare.startswith(("less", "greater"))
            and all(face.pass_op != face.depth_fail_op for face in scene.roles[i].faces)
        ]
        counters = [i for i in tested if 0 not in scene.roles[i].directions]
        parities = [
            i
            for i in tested
            if scene.roles[i].all_ops == {"invert"} and scene.draws[i].state.cull == "none"
        ]
        if scene.directions(counters) == {1, -1}:
            yield counters
        elif parities:
            yield parities


def counts_on_pass(scene: SceneReplay, index: int) -> bool:
    return scene.roles[index].faces[0].pass_op != "keep"


def from_other_end(state: State) -> State:
    """What counts the same total from the other end of the ray.

    The decrements may then come first, so the ops must wrap.
    """

    def turned(face: Stencil) -> Stencil:
        on_pass, on_failure = opposite(face.depth_fail_op), opposite(face.pass_op)
        return face.replace(pass_op=on_pass, depth_fail_op=on_failure)

    return with_ops_renamed(map_faces(state, turned), "clamp", "wrap")


def has_depth(scene: SceneReplay, index: int) -> bool:
    """Whether anything has been put in the depth buffer."""
    return scene.only_depth(index) not in (0, 1)
