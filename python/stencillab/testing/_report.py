"""What a failed assertion says."""

from __future__ import annotations

import numpy as np

from stencillab._explain.table import explain_call
from stencillab._render.scene import Scene
from stencillab.testing._comparison import Comparison
from stencillab.testing._maps import difference_maps, value_text
from stencillab.testing._pictures import save_pictures
from stencillab.testing._subject import Subject

_MOST_HISTORY_LINES = 40


def mismatch_report(comparison: Comparison, subject: Subject) -> str:
    x, y = comparison.first_wrong
    wrong, total = np.count_nonzero(comparison.wrong), np.count_nonzero(comparison.compared)
    how = f" by more than {comparison.tolerance}" if comparison.tolerance else ""
    how += "" if comparison.bits == 0xFF else f" in bits 0b{comparison.bits:08b}"
    how += "" if comparison.sample is None else f" in sample {comparison.sample}"
    actual, expected = (
        value_text(int.from_bytes(plane[y, x].tobytes()), comparison.plane)
        for plane in (comparison.actual, comparison.expected)
    )
    lines = [
        f"{comparison.plane} differs{how} at {wrong:,} of {total:,} pixels; "
        f"first at ({x}, {y}), which is {actual}, not {expected}",
        "",
        *difference_maps(comparison),
        "",
    ]
    if isinstance(subject, Scene):
        lines += history_lines(subject, x, y, comparison.sample or 0)
    else:
        lines.append("Draw on a Scene and assert on that, to see this pixel's history here.")
    return "\n".join([*lines, "", *save_pictures(comparison)])


def history_lines(scene: Scene, x: int, y: int, sample: int) -> list[str]:
    lines = str(scene.explain(x, y, sample)).splitlines()
    if len(lines) > _MOST_HISTORY_LINES:
        half = _MOST_HISTORY_LINES // 2
        left_out = len(lines) - 2 * half
        call = explain_call((x, y), sample)
        lines[half:-half] = [f"... {left_out:,} more lines; scene.{call} has them all"]
    return lines
