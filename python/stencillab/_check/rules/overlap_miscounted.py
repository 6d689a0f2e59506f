"""Shapes overlap, and the overlap is then treated as outside the mask.

Two increments give 2, which fails a test for 1. In the same way, the front and the back of a solid
invert a value twice. Use replace, or test for "not 0".

```diff
 scene.draw(left, mask("increment-clamp"))
 scene.draw(right, mask("increment-clamp"))
-scene.draw(screen, test("equal", 1))
+scene.draw(screen, test("not-equal", 0))
```
"""

from __future__ import annotations

import functools
from collections.abc import Iterator

from stencillab._check.counting import signed_counters
from stencillab._check.diagnosis import Diagnosis, diagnose_states, state_edits
from stencillab._check.geometry import is_closed
from stencillab._check.idle_masks import IdleMaskCause
from stencillab._check.memo import per_scene
from stencillab._check.provenance import sought_values
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import VALUES, ValueSet
from stencillab._check.states import replacing, with_faces
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil

CODE = "overlap-miscounted"


def find(scene: SceneReplay) -> Iterator[Diagnosis]:
    for mask in scene.masks:
        counters = [i for i in mask if scene.roles[i].directions - {0} and i not in scene.tests]
        if not counters:
            continue
        flat = state_edits(scene, {i: replacing(scene.draws[i].state, 1) for i in counters})
        for reader in scene.readers_with_same_test(scene.readers_to_try(mask, flat)):
            test = scene.tests[reader]
            if test.compare not in ("equal", "not-equal") or test.read_mask == 1:
                continue
            layers, beyond = _layers(test, scene.clear_values[reader])
            if not layers or _is_dealt_with(scene, reader):
                continue
            if states := _fixed_states(scene, counters, reader, layers):
                yield from _holes(scene, counters[0], reader, beyond, states)


@functools.lru_cache(maxsize=1024)
def _layers(test: Stencil, clear_value: int) -> tuple[int, ValueSet]:
    """How many layers a test asks for, and the values that more of them would leave."""
    answers, empty = VALUES & test.read_mask, clear_value & test.read_mask
    layers = abs((test.ref & test.read_mask) - empty)
    return layers, abs(answers.astype(int) - empty) > layers


def _is_dealt_with(scene: SceneReplay, reader: int) -> bool:
    """Whether the reader is one of a series, or another looks for the higher counts."""
    test, clear_value = scene.tests[reader], scene.clear_values[reader]
    return _are_more_sought(scene, scene.between_clears(reader), test, clear_value) or (
        test.ref > 1
        and any(other.ref != test.ref for other in scene.other_tests_of_same_marks(reader))
    )


@per_scene
def _are_more_sought(scene: SceneReplay, span: range, test: Stencil, clear_value: int) -> bool:
    _, beyond = _layers(test, clear_value)
    others = (sought_values(other, clear_value) for other in scene.tests_within(span))
    return any(not sought[test.ref] and (sought & beyond).any() for sought in others)


def _fixed_states(
    scene: SceneReplay, counters: list[int], reader: int, layers: int
) -> dict[int, State]:
    test, clear_value = scene.tests[reader], scene.clear_values[reader]
    directions = scene.directions(counters)
    if layers == 1 and signed_counters(scene, counters):
        compare = "not-equal" if test.compare == "equal" else "equal"
        return {reader: with_faces(scene.draws[reader].state, compare=compare, ref=clear_value)}
    if layers == 1 and len(directions) == 1:
        return {i: replacing(scene.draws[i].state, test.ref) for i in counters}
    if directions == {1} and clear_value == 0:
        # Clips inside each other: each may add 1 only where all before it have. Earlier masks may
        # have made the outer levels, and the last level may take several draws.
        outer = scene.directions_of_writers(scene.since_clear(counters[0]))
        first = layers - 1 if outer - {0} else 0
        if layers <= first + len(counters):
            levels = ((i, min(first + n, layers - 1)) for n, i in enumerate(counters))
            return {i: with_faces(scene.draws[i].state, compare="equal", ref=n) for i, n in levels}
    return {}


def _holes(
    scene: SceneReplay, start: int, reader: int, beyond: ValueSet, states: dict[int, State]
) -> Iterator[Diagnosis]:
    old = scene.buffers_before(start).stencil[scene.box(reader)].copy()
    stored = scene.stencil_before(reader, start=start)
    holes = beyond[stored] & (stored != old)
    if not holes.any():
        return
    holes &= scene.passed(reader, start=start) != scene.passed(
        reader, state_edits(scene, states), start
    )
    if evidence := scene.evidence(reader, holes):
        message = (
            f"The mask that starts at {scene.name(start)} counts to {stored[holes][0]} where its "
            f"faces overlap, and the test {scene.wording.test(scene.tests[reader])} of "
            f"{scene.name(reader)} takes that for outside."
        )
        yield diagnose_states(scene, CODE, states, evidence, message)


class InvertedTwice(IdleMaskCause):
    code = CODE

    def propose(self, face: Stencil) -> tuple[State, str] | None:
        state = self.state
        if self.role.all_ops != {"invert"} or state.depth_compare != "always" or state.clip_planes:
            return None
        why = "It inverts a solid's front and back faces alike, and they undo each other."
        return replacing(state, self.wanted_ref()), why

    def is_missed_by(self, reader: int) -> bool:
        return self.scene.has_constant_result(reader) or is_closed(self.draw.mesh)
