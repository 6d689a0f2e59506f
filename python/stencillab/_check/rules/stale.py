"""Marks that outlive their use and change a later test, and whatever should have removed them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from stencillab._check.geometry import same_shape
from stencillab._check.lab import Changes, Effect, Lab
from stencillab._check.roles import VALUES, ops, with_faces
from stencillab._check.suspect import Suspect, restated, wrong_state
from stencillab._render.steps import Clear


def _fresh_start(lab: Lab, index: int, bits: int) -> Changes:
    clear = Clear(stencil=lab.backgrounds[index], stencil_write_mask=bits)
    return {index: [clear, lab.steps[index]]}


def old_frame(lab: Lab) -> Iterator[Suspect]:
    """Colour is cleared and the first mask is drawn again, on the last frame's stencil."""
    for index, clear in lab.clears.items():
        if clear.color is None or lab.wipes(index):
            continue
        old, new = lab.writers(lab.before(index)), lab.writers(lab.after(index))
        if not (old and new) or lab.roles[old[0]].faces != lab.roles[new[0]].faces:
            continue
        start = new[0]
        changes = _fresh_start(lab, start, lab.write_bits[start].item())
        readers = lab.readers_to_try([start], changes)
        if effect := lab.effect(changes, [start, *readers] if start in lab.tests else readers):
            yield _blame(lab, start, changes, effect)


def old_user(lab: Lab) -> Iterator[Suspect]:
    """A new mask, which does not build on the old one, is drawn among marks already used."""
    for whole in lab.groups:
        for group in _new_masks(lab, whole):
            start, bits = group[0], int(np.bitwise_or.reduce(lab.write_bits[group]))
            changes = _fresh_start(lab, start, bits)
            for reader in lab.content(lab.readers_to_try(group, changes, bits)):
                if not _could_mislead(lab, start, reader, bits):
                    continue
                effect = lab.effect(changes, [reader])
                if effect and _stands_alone(lab, group, reader, bits):
                    yield _blame(lab, start, changes, effect)
                    break


def _new_masks(lab: Lab, group: list[int]) -> Iterator[list[int]]:
    if group[0] in lab.tests:
        return
    group = list(itertools.dropwhile(lab.undoes, group)) or group
    start = group[0]
    if old := lab.writers(lab.before(start)):
        bits = int(np.bitwise_or.reduce(lab.write_bits[group]))
        if lab.readers(range(old[0] + 1, start), bits) or _clears_since(lab, old[-1], start):
            yield group
    # Objects that mark as they are drawn are one user, and an invisible mask after them another.
    visible = list(itertools.takewhile(lambda i: lab.draws[i].state.color_mask, group))
    rest = group[len(visible) :]
    if visible and rest and lab.roles[visible[-1]].faces == lab.roles[rest[0]].faces:
        readers = lab.next_readers(rest)
        if readers and lab.tests[readers[0]].compare == "equal":
            yield rest


def _clears_since(lab: Lab, start: int, stop: int) -> list[int]:
    return [i for i in range(start, stop) if i in lab.clears and lab.clears[i].stencil is not None]


def _could_mislead(lab: Lab, start: int, reader: int, bits: int) -> bool:
    """Whether any old value is there that the reader would take differently from a cleared one."""
    old = lab.found_by(start).stencil[lab.box(reader)]
    fresh = VALUES & ~np.uint8(bits) | lab.backgrounds[start] & bits
    misleading = lab.possible[start - 1] & (fresh != VALUES)
    writers = lab.writers(range(start, reader))
    if all(lab.roles[i].all_ops == {"replace"} and lab.write_bits[i] == bits for i in writers):
        accepts = lab.roles[reader].accepts
        misleading &= accepts != accepts[fresh]
    return bool(misleading.any() and misleading[old].any())


def _stands_alone(lab: Lab, group: list[int], reader: int, bits: int) -> bool:
    """Whether the writers make a mask of their own for the reader, rather than edit the old one."""
    start, background, test = group[0], lab.backgrounds[group[0]], lab.tests[reader]
    if test.ref & test.read_mask & ~bits:
        return False  # it asks for other bits too
    old = lab.found_by(start).stencil[lab.box(reader)].copy()
    alone = lab.stored(reader, _fresh_start(lab, start, 0xFF))
    if (test.test(alone) == test.test(background)).all() and (alone != background).any():
        return False  # without the old marks, the reader would not notice the new
    later = [
        i for i in lab.meeting(group[-1], range(group[-1], reader)) if lab.write_bits[i] & bits
    ]
    if later and _is_clean_up(lab, later[-1]):
        return False  # the new mask is gone again
    # Going into an inner mask, or back to an outer one, changes marked pixels only. But so may
    # drawing the last mask over again, or counting a second time.
    changed = old != lab.stored(reader, {start: [lab.steps[start]]})
    last = lab.writers(lab.before(start))[-1]
    repeats = any(
        lab.roles[last].faces == lab.roles[i].faces
        and (lab.roles[i].directions != {1} or same_shape(lab.draws[last], lab.draws[i]))
        for i in group
    )
    return repeats or not changed.any() or bool((old[changed] == background).any())


def _blame(lab: Lab, start: int, fresh_start: Changes, effect: Effect) -> Suspect:
    reader, evidence = effect.reader, effect.evidence
    assert evidence.pixel is not None
    x, y = evidence.pixel
    value = lab.found_by(start).stencil[y, x]
    author = _author(lab, start, x, y)
    harm = f"{value} that {lab.name(author)} wrote changes the test of {lab.name(reader)}"
    for index in reversed(range(author + 1, reader)):
        if suspect := _failed_clean_up(lab, index, reader, harm):
            return suspect
    message = f"This mask is drawn among marks that have had their use: the {harm}."
    mend = (
        f"Before this draw, {lab.words.phrase('clear', lab.backgrounds[start])}; or give each "
        "user a reference or bits of its own."
    )
    return Suspect("stale-marks", start, message, mend, evidence, fresh_start)


def _author(lab: Lab, stop: int, x: int, y: int) -> int:
    """The last step before `stop` that changed the stencil value of a pixel."""
    left, top, right, bottom = lab.boxes[:stop].T
    near = np.flatnonzero((left <= x) & (x < right) & (top <= y) & (y < bottom))
    events = lab.scene.with_steps(lab.steps[i] for i in near).explain(x, y).events
    changes = [each.step for each in events if each.stencil_before != each.stencil_after]
    marks = [i for i in near[changes].tolist() if i in lab.draws and not _is_clean_up(lab, i)]
    return int((marks or lab.writers(lab.before(stop)))[-1])


def _is_clean_up(lab: Lab, index: int) -> bool:
    face = next(filter(ops, lab.roles[index].faces), None)
    if face is None:
        return False
    resets = {"zero", "replace"} if face.ref == lab.backgrounds[index] else {"zero"}
    return lab.roles[index].all_ops <= resets | {"decrement-clamp", "decrement-wrap"}


def _failed_clean_up(lab: Lab, index: int, reader: int, harm: str) -> Suspect | None:
    step = lab.steps[index]
    if isinstance(step, Clear):
        if step.stencil is None:
            return None
        if step.stencil_write_mask != 0xFF:
            code, phrase, whole = "clear-masked", "unmask", step.replace(stencil_write_mask=0xFF)
            why = f"The write mask 0b{step.stencil_write_mask:08b} keeps some bits from this clear"
        else:
            code, phrase, whole = "clear-scissored", "unscissor", step.replace(scissor=None)
            why = "The scissor box keeps part of the buffer from this clear"
        evidence = lab.effect_on(reader, changes := {index: [whole]})
        mend = lab.words.phrase(phrase) + "."
        suspect = Suspect(code, index, f"{why}, so the {harm}.", mend, evidence, changes)
        return suspect if evidence else None
    if not _is_clean_up(lab, index) or (mask := lab.roles[index].faces[0].write_mask) == 0xFF:
        return None
    states = {index: with_faces(step.state, write_mask=0xFF)}
    evidence = lab.effect_on(reader, restated(lab, states))
    message = f"The write mask 0b{mask:08b} defeats this clean-up, so the {harm}."
    return wrong_state(lab, "write-masked", states, evidence, message) if evidence else None
