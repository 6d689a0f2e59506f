"""Finds masks that leave no marks, although a later test looks for them.

Several rules each know one cause of that. Each cause proposes another state for the draw, and the
first one whose state leaves marks that are missed is reported.
"""

from __future__ import annotations

import abc
from collections.abc import Iterator, Sequence
from typing import ClassVar

import numpy as np

from stencillab._check.diagnosis import Diagnosis, state_edits
from stencillab._check.memo import per_scene
from stencillab._check.replay import Effect, SceneReplay
from stencillab._check.roles import ops, role_of
from stencillab._check.states import without_depth_write
from stencillab._edit.edit import Edit
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil


class IdleMaskCause(abc.ABC):
    """One reason why a draw may have left no marks."""

    code: ClassVar[str]
    # Of several visible draws that could have made one reader's mask, only the last is blamed.
    blames_every_draw: ClassVar[bool] = False

    def __init__(self, scene: SceneReplay, index: int) -> None:
        self.scene, self.index = scene, index
        self.draw, self.role = scene.draws[index], scene.roles[index]
        self.state = self.draw.state

    @abc.abstractmethod
    def propose(self, face: Stencil) -> tuple[State, str] | None:
        """A fixed state and what was wrong, if this can be the cause. `face` has the draw's ops."""

    def is_missed_by(self, reader: int) -> bool:
        """Whether the reader seems to depend on this draw. Writing nothing is often right."""
        return self.scene.has_constant_result(reader)

    def before(self, reader: int) -> range:
        """The steps that may have made what a reader finds."""
        return range(self.scene.between_clears(self.index).start, reader)

    def has_other_writer(self, reader: int) -> bool:
        return any(i != self.index for i in self.scene.writers(self.before(reader))[:2])

    def is_wrong_without_reader(self) -> bool:
        """Whether the draw is useless as it stands, even if no test misses its marks."""
        return not (self.role.is_visible or self.role.write_bits) and bool(self.role.all_ops)

    def is_ruled_out(self) -> bool:
        """A last check, for one that takes too long for `propose`."""
        return False

    def edits_of_partners(self, state: State) -> list[Edit]:
        """For any tests that must change too, if the draw gets the state that was proposed."""
        return []

    def wanted_ref(self) -> int:
        """The value that the next reader looks for."""
        refs = [self.scene.tests[reader].ref for reader in self.scene.next_readers([self.index])]
        cleared = self.scene.clear_values[self.index]
        return next((ref for ref in refs if ref != cleared), cleared ^ 1)


def find_idle_masks(
    scene: SceneReplay, causes: Sequence[type[IdleMaskCause]]
) -> Iterator[Diagnosis]:
    blamed: dict[tuple[str, int], Diagnosis] = {}
    for index in scene.draws:
        for cause, state, why in _proposals(scene, index, causes):
            if scene.write_bits[index] and leaves_marks(scene, index):
                break
            if effect := _confirm(cause, state):
                if effect.reader != index:
                    why += f" So {scene.name(effect.reader)} does not find this mask."
                last_only = cause.role.is_visible and not cause.blames_every_draw
                key = ("reader", effect.reader) if last_only else ("draw", index)
                edits = state_edits(scene, {index: state}) + cause.edits_of_partners(state)
                blamed[key] = Diagnosis(cause.code, index, why, effect.evidence, edits)
                break
    return iter(blamed.values())


def _proposals(
    scene: SceneReplay, index: int, causes: Sequence[type[IdleMaskCause]]
) -> Iterator[tuple[IdleMaskCause, State, str]]:
    faces = scene.roles[index].faces
    for face in [*filter(ops, faces), *faces][:1]:
        for cause in (kind(scene, index) for kind in causes):
            if proposal := cause.propose(face):
                yield cause, *proposal


def _confirm(cause: IdleMaskCause, state: State) -> Effect | None:
    """Who misses the marks that `state` would leave. That is the draw itself, if it is useless."""
    scene, index = cause.scene, cause.index
    fixed = cause.draw.replace(state=state)
    readers = scene.next_readers([index], role_of(fixed).write_bits)
    is_useless = cause.is_wrong_without_reader()
    if cause.role.is_visible or cause.role.write_bits:
        readers = list(filter(cause.is_missed_by, readers))
    if not (readers or is_useless):
        return None
    written = scene.evidence(
        index, scene.stencil_before(index) != scene.stencil_after(index, fixed)
    )
    if not written or cause.is_ruled_out():
        return None
    effect = scene.first_effect(state_edits(scene, {index: state}), readers)
    return effect or (Effect(index, written) if is_useless else None)


@per_scene
def leaves_marks(scene: SceneReplay, index: int) -> bool:
    # Without its own depth, since faces that hide each other leave marks that nobody meant.
    draw = scene.draws[index]
    if draw.state.depth_write:
        draw = without_depth_write(draw)
    return not np.array_equal(scene.stencil_before(index), scene.stencil_after(index, draw))
