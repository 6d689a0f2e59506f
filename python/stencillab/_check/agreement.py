"""Keeps advice from leaving a mask and its test disagreeing."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Iterator, Sequence

import numpy as np

from stencillab._check.constant_tests import test_for_marks
from stencillab._check.diagnosis import Diagnosis
from stencillab._check.references import ref_bits_used
from stencillab._check.roles import StencilRole
from stencillab._check.scene_index import Places, SceneIndex, within
from stencillab._edit.apply import apply_edits
from stencillab._edit.edit import Edit, changes_stencil


def agreeing(scene: SceneIndex, diagnosis: Diagnosis) -> Diagnosis:
    """The diagnosis with edits that leave no such pair, or else with none."""
    if (reader := _disagreeing_reader(scene, diagnosis.edits)) is None:
        return diagnosis
    for edits in _completions(scene, diagnosis.edits, reader):
        if _disagreeing_reader(scene, edits) is None:
            return dataclasses.replace(diagnosis, edits=edits)
    advice = (
        f"Put that right, and also make the test of {scene.name(reader)} agree with its mask. "
        "If `scene.fix` is told what you wanted, it can work out both."
    )
    return dataclasses.replace(diagnosis, edits=(), more_advice=advice)


def _completions(scene: SceneIndex, edits: Sequence[Edit], reader: int) -> Iterator[list[Edit]]:
    yield [_with_partners(scene, edit) for edit in edits]
    if test := scene.tests.get(reader):
        others = [edit for edit in edits if reader not in edit.steps]
        edited, origins = apply_edits(scene.original, others)
        if changes := test_for_marks(SceneIndex(edited), origins.index(reader), test):
            alike = (i for i in scene.readers_of_same_marks(reader) if scene.tests[i] == test)
            yield [*others, Edit("change", tuple(sorted([reader, *alike])), changes)]


def _with_partners(scene: SceneIndex, edit: Edit) -> Edit:
    """A change of reference, for all the draws between two clears that use the old one."""
    if edit.action != "change" or set(edit.changes) != {"ref"}:
        return edit
    steps = set(edit.steps)
    for span, old in {(scene.between_clears(i), scene.draws[i].state.stencil.ref) for i in steps}:
        steps.update(scene.roles_where(span, _uses_ref, old))
    return dataclasses.replace(edit, steps=tuple(sorted(steps)))


def _uses_ref(role: StencilRole, ref: int) -> bool:
    return any(face.ref == ref and ref_bits_used(face) for face in role.faces)


def _disagreeing_reader(scene: SceneIndex, edits: Sequence[Edit]) -> int | None:
    """A test that, after the edits, could not tell its mask's marks from the background."""
    touched = {i for e in edits if changes_stencil(e.changes) and e.before is None for i in e.steps}
    if not touched:
        return None
    edited_scene, origins = apply_edits(scene.original, edits)
    edited = SceneIndex(edited_scene)

    @functools.cache
    def made_constant(bits: int) -> Places:
        places = [
            i
            for i in edited.readers(edited.everywhere, bits)
            if edited.has_constant_result(i)
            and origins[i] in scene.tests
            and not scene.has_constant_result(origins[i])
        ]
        return np.array(places, np.intp).data

    for index in (i for i, origin in enumerate(origins) if origin in touched and i in edited.draws):
        earlier = edited.writers(edited.since_clear(index))
        if index in edited.tests and earlier and edited.has_constant_result(index):
            return origins[index]
        later, bits = edited.until_clear(index), edited.roles[index].write_bits
        readers = edited.readers(later, bits)
        if edited.is_clean_up(index) or not readers:
            continue
        if not edited.varying_readers(later, bits):
            return origins[readers[0]]
        for reader in within(made_constant(bits), later):
            return origins[reader]
    return None
