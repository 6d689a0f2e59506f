"""Two masks share the buffer, and one overwrites the other's marks, or a test reads both.

Each mask needs a write mask, and each test a read mask, for its own bits. Or a mask that has been
overwritten must be drawn again before its next use, and an inner clip must be taken back.

```diff
 scene.draw(left, mask(ref=1, write_mask=1))
-scene.draw(right, mask(ref=2))
+scene.draw(right, mask(ref=2, write_mask=2))
 scene.draw(screen, test(ref=1, read_mask=1))
 scene.draw(screen, test(ref=2, read_mask=2))
```
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from stencillab._check.diagnosis import Diagnosis, change, diagnose_states, state_edits
from stencillab._check.memo import per_scene
from stencillab._check.provenance import Loss
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import StencilRole
from stencillab._check.states import popping, with_faces
from stencillab._edit.edit import Edit
from stencillab._pipeline.stencil import Stencil

CODE = "bits-shared"


def overwritten(scene: SceneReplay) -> Iterator[Diagnosis]:
    blamed: set[int] = set()
    for loss in _suspect_losses(scene):
        index, reader = loss.destroyer, loss.reader
        if index in blamed or not scene.write_bits[loss.writer]:
            continue
        edits = _own_bits_only(scene, loss) or _restoring(scene, loss)
        if edits and (evidence := scene.effect_on(reader, edits)):
            blamed.add(index)
            message = (
                f"It overwrites the marks of {scene.name(loss.writer)}, which the test of "
                f"{scene.name(reader)} still needs."
            )
            yield Diagnosis(CODE, index, message, evidence, edits)


def _suspect_losses(scene: SceneReplay) -> Iterator[Loss]:
    """Those to any writer if the test may be about single bits, and else to a mask of its own."""
    writers, masks = scene.write_bits != 0, np.zeros(len(scene.steps), np.bool_)
    masks[list(scene.steps_where(scene.everywhere, _is_plain_mask))] = True
    for reader, test in scene.tests.items():
        may_read_bits = test.read_mask != 0xFF or scene.has_constant_result(reader)
        yield from scene.provenance.losses(reader, writers if may_read_bits else masks)


def _is_plain_mask(scene: SceneReplay, index: int) -> bool:
    is_hidden = bool(scene.write_bits[index]) and not scene.draws[index].state.color_mask
    return is_hidden and not scene.is_clean_up(index)


def _own_bits_only(scene: SceneReplay, loss: Loss) -> list[Edit]:
    """For two users who each have bits of their own."""
    index, read = loss.destroyer, scene.tests[loss.reader].read_mask
    reads_bits = read != 0xFF or (
        loss.needs_both
        and scene.has_constant_result(loss.reader)
        and scene.reads_alone(loss.reader)
    )
    # A visible object that writes all eight bits rightly replaces the tag of one that it hides.
    are_tags = scene.write_bits[loss.writer] == 0xFF and scene.draws[index].state.color_mask
    if not reads_bits or are_tags:
        return []
    theirs, own = _own_bits(scene, loss.writer), _own_bits(scene, index)
    if theirs & ~read or own & (theirs if loss.needs_both else read):
        return []
    is_flag = scene.roles[index].all_ops == {"replace"} and own != 0xFF
    return change(index, write_mask=own if is_flag else scene.roles[index].write_bits & ~read)


def _restoring(scene: SceneReplay, loss: Loss) -> list[Edit]:
    """For a user who comes between two uses of a mask, and does not put its marks back."""
    index, reader, users = loss.destroyer, loss.reader, scene.provenance.users
    first_user = users[index][0] if users[index] else reader
    if loss.needs_both or first_user >= reader:
        return []
    if max(scene.provenance.mark_writers[reader][-1:], default=0) > index:
        return []
    resumes = _first_users(scene, loss.writer).get(scene.tests[reader], index) < index
    if not (resumes and _is_plain_mask(scene, index)):
        return []
    # The test may be one of a run, such as a layer's tiles.
    start = reader
    while start - 1 > first_user and _are_alike(scene, start - 1, reader):
        start -= 1
    if scene.roles[index].directions == {1}:
        return [Edit("draw-again", (index,), popping(scene.roles[index].faces[0]), start)]
    mask = scene.mask_of[loss.writer]
    if any(scene.roles[i].all_ops != {"replace"} for i in mask):
        return []
    is_visible = any(scene.draws[i].state.color_mask for i in mask)
    return [Edit("draw-again", tuple(mask), {"color_mask": ""} if is_visible else {}, start)]


@per_scene
def _first_users(scene: SceneReplay, writer: int) -> dict[Stencil, int]:
    """For each test, the first reader that found a writer's marks with it."""
    return {scene.tests[i]: i for i in reversed(scene.provenance.users[writer])}


def _are_alike(scene: SceneReplay, index: int, reader: int) -> bool:
    draw, other = scene.draws[reader], scene.draws.get(index)
    return (
        other is not None
        and other.color == draw.color
        and with_faces(other.state, ref=0) == with_faces(draw.state, ref=0)
    )


@per_scene
def _own_bits(scene: SceneReplay, writer: int) -> int:
    """The bits that a writer is about: those that it sets, or those that are next read."""
    role = scene.roles[writer]
    if role.all_ops == {"replace"} and role.faces[0].ref & role.write_bits:
        return role.faces[0].ref & role.write_bits
    if role.write_bits != 0xFF:
        return role.write_bits
    readers = [writer] if role.test else scene.next_readers([writer])
    return int(scene.read_bits[readers[0]]) if readers else 0xFF


def other_bits_read(scene: SceneReplay) -> Iterator[Diagnosis]:
    for index, test in scene.tests.items():
        if test.read_mask != 0xFF or test.compare not in ("equal", "not-equal"):
            continue
        masks = scene.roles_where(scene.since_clear(index), _can_write, test.ref)
        if not masks or (own := scene.roles[masks[-1]].write_bits) == 0xFF:
            continue
        if not _others_keep_apart(scene, scene.between_clears(index), own):
            continue
        if test.ref == 0 and any(
            not other.read_mask & ~own for other in scene.other_tests_of_same_marks(index)
        ):
            continue  # its neighbours draw on each user's marks, and it draws on the rest
        states = {index: with_faces(scene.draws[index].state, read_mask=own)}
        if evidence := scene.effect_on(index, state_edits(scene, states)):
            foreign = np.bitwise_or.reduce(scene.stencil_before(index), None) & ~np.uint8(own)
            message = (
                f"Its mask is in bits 0b{own:08b}, but it reads all eight, and another user's "
                f"marks in bits 0b{foreign:08b} change the answer."
            )
            yield diagnose_states(scene, CODE, states, evidence, message)


def _can_write(role: StencilRole, value: int) -> bool:
    return bool(role.write_bits) and role.write_bits & value == value


@per_scene
def _others_keep_apart(scene: SceneReplay, span: range, own: int) -> bool:
    """Whether the other bits have a user of their own, and nobody reads both on purpose."""
    sought = [(test.ref & test.read_mask, test.read_mask) for test in scene.tests_within(span)]
    has_user = any(not (bits or read) & own for bits, read in sought)
    return has_user and not any(bits & own and bits & ~own for bits, _ in sought)
