"""What a draw's fragments came to, given the buffers that it found."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from stencillab._pipeline.blend import Blend
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.fragments import (
    DEPTH_FAILED,
    PASSED,
    STENCIL_FAILED,
    list_fragments,
    merge_fragments,
)
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.steps import Draw

# In the order of how far a fragment gets.
OUTCOMES = ("untouched", "discarded", "stencil-failed", "depth-failed", "passed")
ERASE = Blend(src_factor="zero", dst_factor="zero")
_KEEPING_ALL = {
    "discard_below": None,
    "discard_above": None,
    "sample_mask": 0xFF,
    "alpha_to_coverage": False,
}


def can_discard(draw: Draw) -> bool:
    causes = draw.state.discard_below, draw.state.discard_above, draw.shader, draw.discards
    return draw.state.alpha_to_coverage or any(cause is not None for cause in causes)


def count_fragments(draw: Draw, target: Framebuffer) -> dict[str, int]:
    """How many fragments had each outcome. This draws on `target`."""
    totals = np.zeros(4, np.int64)
    for fragments in list_fragments(draw, target):
        merged = merge_fragments(target._native, draw.state, fragments)
        totals += np.bincount(np.where(fragments["discarded"], 3, merged["outcome"]), minlength=4)
    places = STENCIL_FAILED, DEPTH_FAILED, PASSED, 3
    names = "stencil-failed", "depth-failed", "passed", "discarded"
    return {name: int(totals[place]) for name, place in zip(names, places, strict=True)}


def outcome_map(draw: Draw, before: Framebuffer) -> NDArray[np.uint8]:
    """For each sample, the place in OUTCOMES of the fragment that got furthest.

    Each stage is found by drawing with the later stages switched off, which the fast kernels do.
    """
    state = draw.state
    scratch = before._like(Framebuffer)

    def reached(changed: State, *, shaded: bool) -> NDArray[np.bool_]:
        scratch.clear(color="white")
        scratch.stencil[...], scratch.depth[...] = before.stencil, before.depth
        changed = changed.replace(color_mask="rgba", blend=ERASE if shaded else None)
        flat = {
            "color": (0, 0, 0, 0),
            **dict.fromkeys(("texture", "lighting", "shader", "discards")),
        }
        scratch._submit(draw.replace(state=changed, **({} if shaded else flat)))
        erased: NDArray[np.bool_] = scratch.color.view(np.uint32)[..., 0] == 0
        return erased

    discards = can_discard(draw)
    untested = state.replace(stencil=Stencil(), stencil_back=None, depth_compare="always")
    stage = reached(untested.replace(**_KEEPING_ALL), shaded=False)
    outcome = stage.astype(np.uint8)
    if discards or state.sample_mask != 0xFF:
        stage = reached(untested, shaded=discards)
    outcome += stage
    if any(face.compare != "always" for face in state.faces):
        # Exact wherever no fragment passed: there, all that passed the stencil test failed depth.
        failing = state.depth_compare != "always"
        front, back = (f.replace(pass_op=f.depth_fail_op) if failing else f for f in state.faces)
        stage = reached(untested.replace(stencil=front, stencil_back=back), shaded=discards)
    outcome += stage
    if state.depth_compare != "always":
        stage = reached(state, shaded=discards)
    outcome[stage] = OUTCOMES.index("passed")
    return outcome
