"""Fragments that cannot be seen, and mark the stencil buffer all the same."""

from __future__ import annotations

from collections.abc import Iterator

from stencillab._check.lab import Lab
from stencillab._check.suspect import Suspect, wrong_state

_INVISIBLE = 1e-4  # so low that a gradient which ends at alpha 0 has no such pixel
_ADVISED = 0.01


def transparent_writes(lab: Lab) -> Iterator[Suspect]:
    for index, draw in lab.draws.items():
        varies = any(each is not None for each in (draw.texture, draw.shader, draw.mesh.colors))
        state = draw.state
        chooses = state.discard_above is not None or (state.discard_below or 0) >= _INVISIBLE
        if chooses or not (varies and lab.write_bits[index]):
            continue
        found, left = lab.stored(index), lab.left_by(index)
        marked = (left != found) & (left != lab.backgrounds[index])  # a clean-up should reach all
        discarding = draw.replace(state=state.replace(discard_below=_INVISIBLE))
        evidence = lab.evidence(index, marked & (lab.left_by(index, discarding) == found))
        # A mask that is invisible all over is meant to be, unless its texture makes it so.
        by_texture = draw.texture is not None and draw.color[3] > 0
        if evidence and (by_texture or lab.covered(index, discard_below=_INVISIBLE).any()):
            message = (
                "Its fragments with alpha 0 write the stencil too, so the mask has the shape of "
                "the geometry and not of the picture."
            )
            states = {index: state.replace(discard_below=_ADVISED)}
            yield wrong_state(lab, "transparent-writes", states, evidence, message)
