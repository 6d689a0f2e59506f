"""Runs the rules, root causes first, and leaves out what follows from an earlier mistake."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

from stencillab import _arguments as check
from stencillab._check.finding import CODES, Finding
from stencillab._check.lab import Lab
from stencillab._check.roles import ops
from stencillab._check.rules import RULES, no_stencil_buffer
from stencillab._check.suspect import Suspect, listed
from stencillab._render.scene import Scene
from stencillab._render.steps import Step


def check_scene(scene: Scene, ignore: str | Iterable[str] = ()) -> list[Finding]:
    if not isinstance(ignore, Iterable):
        raise TypeError(f"ignore must be a code or a list of codes, not {check.shown(ignore)}")
    codes = [ignore] if isinstance(ignore, str) else ignore
    ignored = {check.choice("ignore", code, CODES) for code in codes}
    lab = Lab(scene)
    # A mistake made again in each frame or for each tile is one finding.
    alike: dict[Hashable, list[Suspect]] = {}
    for suspect in sorted(suspects(lab), key=lambda each: each.step):
        if suspect.code not in ignored:
            faces = lab.roles[suspect.step].faces
            habit = tuple((face.compare, *ops(face).items()) for face in faces)
            alike.setdefault((suspect.code, habit), []).append(suspect)
    return [_finding(lab, *same) for same in alike.values()]


def suspects(lab: Lab) -> list[Suspect]:
    """Those that show in the scene as it is, and still show once the ones before are mended."""
    if not lab.scene.has_stencil:
        return list(no_stencil_buffer(lab))
    found: dict[int, Suspect] = {}
    after_mends: tuple[Lab, list[int]] | None = None
    for rule in RULES:
        new = [each for each in rule(lab) if each.step not in found]
        if new and found:
            after_mends = after_mends or _lab_after(lab.scene, list(found.values()))
            later, origins = after_mends
            remaining = {(each.code, origins[each.step]) for each in rule(later)}
            new = [each for each in new if (each.code, each.step) in remaining]
        for each in new:
            found.setdefault(each.step, each)
            after_mends = None
    return list(found.values())


def mended_steps(scene: Scene, found: Sequence[Suspect]) -> list[tuple[int, Step]]:
    """The steps with the mends carried out, each with the position whose place it takes."""
    changes = {i: steps for each in reversed(found) for i, steps in each.changes.items()}
    return [(i, new) for i, step in enumerate(scene.steps) for new in changes.get(i, [step])]


def _lab_after(scene: Scene, found: Sequence[Suspect]) -> tuple[Lab, list[int]]:
    steps = mended_steps(scene, found)
    return Lab(scene.with_steps(step for _, step in steps)), [origin for origin, _ in steps]


def _finding(lab: Lab, first: Suspect, *others: Suspect) -> Finding:
    again = listed("step", (each.step for each in others)) if others else ""
    return Finding(
        code=first.code,
        step=first.step,
        label=lab.steps[first.step].label,
        message=first.message + (again and f" The same goes for {again}."),
        mend=first.mend,
        pixels=first.evidence.pixels,
        pixel=first.evidence.pixel,
    )
