"""Fragments that cannot be seen, and mark the stencil buffer all the same."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from stencillab._check.lab import Lab
from stencillab._check.suspect import Suspect, wrong_state

_INVISIBLE = 0.004  # just over 1/255
_LEAST_SHARE = 0.02  # of the marks; a gradient that ends at alpha 0 has a few such pixels


def transparent_writes(lab: Lab) -> Iterator[Suspect]:
    for index, draw in lab.draws.items():
        varies = not (draw.texture is draw.shader is draw.mesh.colors is None)
        if not (varies and lab.write_bits[index]) or draw.state.discard_above is not None:
            continue
        state = draw.state.replace(discard_below=max(_INVISIBLE, draw.state.discard_below or 0))
        found, left = lab.stored(index), lab.left_by(index)
        marked = (left != found) & (left != lab.backgrounds[index])  # a clean-up should reach all
        ghosts = marked & (lab.left_by(index, draw.replace(state=state)) == found)
        # A mask that is invisible all over is meant to be.
        if _LEAST_SHARE * np.count_nonzero(marked) < np.count_nonzero(ghosts) and (
            lab.covered(index, discard_below=_INVISIBLE).any()
        ):
            message = (
                "Its fragments with alpha 0 write the stencil too, so the mask has the shape of "
                "the geometry and not of the picture."
            )
            evidence = lab.evidence(index, ghosts)
            yield wrong_state(lab, "transparent-writes", {index: state}, evidence, message)
