"""Each mistake gives one finding, at the step to change, and the fix leaves the scene clean."""

import pytest

import stencillab as sl
from check.kit import scene
from check.mistakes import contents, counts, state

MISTAKES = state.MISTAKES | contents.MISTAKES | counts.MISTAKES
# Only a new mesh can fix these.
NEEDS_GEOMETRY = {
    "test-never-passes": ["no mask"],
    "volume-clipped": ["no caps", "two sheets", "a draw for each sheet"],
    "volume-open": ["depth-pass, no front"],
}
CASES = [
    pytest.param(code, name, step, scene(*steps), id=f"{code}: {name}")
    for code, forms in MISTAKES.items()
    for name, (step, *steps) in forms.items()
]


@pytest.mark.parametrize(("code", "name", "step", "broken"), CASES)
def test_one_finding_whose_fix_makes_the_scene_clean(code, name, step, broken):
    findings = broken.check()
    assert [(each.code, each.step) for each in findings] == [(code, step)]
    assert findings[0].pixels > 0
    assert any(
        event.outcome != "cleared" or "clear" in code
        for event in broken.explain(*findings[0].pixel)
    )
    assert broken.check(ignore=code) == []
    if name in NEEDS_GEOMETRY.get(code, ()):
        assert (findings[0].fixed, findings[0].edits) == (None, ())
    else:
        assert findings[0].fixed.check() == []


@pytest.mark.parametrize(("code", "name", "step", "broken"), CASES)
def test_the_same_finding_with_four_samples(code, name, step, broken):
    options = {"stencil": broken.has_stencil, "samples": 4}
    multisampled = sl.Scene(broken.width, broken.height, **options).with_steps(broken.steps)
    (finding,) = multisampled.check()
    assert (finding.code, finding.step) == (code, step)
    assert 0 < finding.pixels <= broken.width * broken.height
