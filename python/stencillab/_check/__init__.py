"""Finds stencil mistakes in a scene.

`outline` reads the steps' states and `lab` replays them with small changes. Each of the `rules`
picks suspects from the first and tries a mend in the second, and `run` makes findings of them.
"""

from stencillab._check.finding import CODES, Finding
from stencillab._check.run import check_scene

__all__ = ["CODES", "Finding", "check_scene"]
