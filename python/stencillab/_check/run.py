"""Runs the rules, root causes first, and leaves out what follows from an earlier mistake."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Iterable, Sequence

from stencillab import _arguments as check
from stencillab._check.agreement import agreeing
from stencillab._check.diagnosis import Diagnosis
from stencillab._check.finding import Finding
from stencillab._check.replay import SceneReplay
from stencillab._check.roles import is_from_driver, ops
from stencillab._check.rules import CODES, DETECTORS, no_stencil_buffer
from stencillab._check.stand_ins import blames_stand_in, rearranged
from stencillab._edit.apply import apply_edits
from stencillab._edit.edit import Edit
from stencillab._edit.sentence import advice
from stencillab._render.scene import Scene
from stencillab._wording import listed


def check_scene(scene: Scene, ignore: str | Iterable[str] = ()) -> list[Finding]:
    if not isinstance(ignore, Iterable):
        raise TypeError(f"ignore must be a code or a list of codes, not {check.shown(ignore)}")
    codes = [ignore] if isinstance(ignore, str) else ignore
    ignored = {check.choice("ignore", code, CODES) for code in codes}
    replay = SceneReplay(scene.with_steps(scene.steps))  # findings keep it, and the user's may grow
    # A mistake made again in each frame or for each tile is one finding.
    repeats: dict[Hashable, list[Diagnosis]] = {}
    for diagnosis in sorted(_wherever_stand_ins_lie(replay), key=lambda each: each.step):
        if diagnosis.code not in ignored:
            faces = replay.roles[diagnosis.step].faces
            behaviour = tuple((face.compare, *ops(face).items()) for face in faces)
            repeats.setdefault((diagnosis.code, behaviour), []).append(diagnosis)
    return [_finding(replay, same) for same in repeats.values()]


def _wherever_stand_ins_lie(scene: SceneReplay) -> list[Diagnosis]:
    found = diagnose(scene)
    if not found or (other := rearranged(scene.original)) is None:
        return found
    confirmed = {(each.code, each.step) for each in diagnose(SceneReplay(other))}
    steps = scene.original.steps
    return [
        each
        for each in found
        if (each.code, each.step) in confirmed and not blames_stand_in(each.code, steps[each.step])
    ]


def diagnose(scene: SceneReplay) -> list[Diagnosis]:
    """The mistakes that show in the scene as it is, and still show once earlier ones are fixed."""
    if not scene.original.has_stencil:
        return list(no_stencil_buffer.find(scene))
    found: dict[int, Diagnosis] = {}
    fixed: SceneReplay | None = None
    for detector in DETECTORS:
        new = [each for each in detector(scene) if each.step not in found]
        if new and found:
            if fixed is None:
                edited, origins = apply_edits(scene.original, _merged_edits(list(found.values())))
                fixed = SceneReplay(edited)
            remaining = {(each.code, origins[each.step]) for each in detector(fixed)}
            new = [each for each in new if (each.code, each.step) in remaining]
        for each in new:
            found.setdefault(each.step, each)
            fixed = None
    return list(found.values())


def _merged_edits(diagnoses: Sequence[Diagnosis]) -> list[Edit]:
    """All their edits, with those that do the same to different steps made one."""
    merged: dict[Hashable, tuple[Edit, set[int]]] = {}
    # Many diagnoses may share one long edit.
    for edit in {id(edit): edit for each in diagnoses for edit in each.edits}.values():
        key = edit.action, edit.before, *edit.changes.items()
        merged.setdefault(key, (edit, set()))[1].update(edit.steps)
    return [dataclasses.replace(edit, steps=tuple(sorted(on))) for edit, on in merged.values()]


def _doubt(scene: SceneReplay, diagnosis: Diagnosis) -> str:
    """Says so if a capture's replay went wrong at the pixel that is given as evidence."""
    if diagnosis.evidence.pixel is None:
        return ""
    x, y = diagnosis.evidence.pixel
    for index in (i for i, step in enumerate(scene.steps) if is_from_driver(step)):
        left, top, right, bottom = scene.boxes[index]
        is_near = left <= x < right and top <= y < bottom
        if is_near and (
            index in scene.clears or scene.covered(index)[..., y - top, x - left].any()
        ):
            return (
                " This may be a false alarm: our replay differed from the driver here, and goes "
                f"on from {scene.name(index)}."
            )
    return ""


def _finding(scene: SceneReplay, same: Sequence[Diagnosis]) -> Finding:
    first = agreeing(scene, dataclasses.replace(same[0], edits=_merged_edits(same)))
    again = listed("step", (each.step for each in same[1:])) if same[1:] else ""
    worded = f"{advice(first.edits, scene.steps, scene.wording)}. " if first.edits else ""
    finding = Finding(
        code=first.code,
        step=first.step,
        label=scene.steps[first.step].label,
        message=first.message + (again and f" The same goes for {again}.") + _doubt(scene, first),
        mend=(worded + first.more_advice).strip(),
        pixels=first.evidence.pixels,
        pixel=first.evidence.pixel,
        sample=first.evidence.sample,
    )
    return finding._about(scene.original, first.edits)
