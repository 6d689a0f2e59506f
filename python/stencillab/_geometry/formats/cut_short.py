"""Signs that a text file was cut in its last line, though what is left of that can be read."""

from __future__ import annotations

import numpy as np

from stencillab._geometry.formats.common import Array


def lacks_line_end(text: str) -> bool:
    """Programs end their last line, and people often do not, so alone this proves nothing."""
    return not text.endswith("\n")


def last_corner_strays(corners: Array, sizes: Array) -> bool:
    """Whether the last face reaches out to a vertex that other faces use, along edges that none do.

    That is what an index with its last digits missing gives. `corners` holds all faces end to end.
    """
    others, face = np.split(corners, [len(corners) - sizes[-1]])
    if len(face) < 3 or face[-1] in face[:-1]:
        return True
    owners = np.repeat(np.arange(len(sizes) - 1), sizes[:-1])
    around = others[np.isin(owners, owners[others == face[-1]])]
    return len(around) > 0 and not np.isin([face[0], face[-2]], around).any()
