"""Pictures on request: bit planes, Matplotlib plots and animated GIFs.

Framebuffers, scenes, states and results show themselves in a notebook without this module.
"""

from stencillab.display._bits import BitPlanes, bit_planes
from stencillab.display._gif import save_gif
from stencillab.display._plots import plot_color, plot_depth, plot_outcome, plot_stencil

__all__ = [
    "BitPlanes",
    "bit_planes",
    "plot_color",
    "plot_depth",
    "plot_outcome",
    "plot_stencil",
    "save_gif",
]

BitPlanes.__module__ = __name__  # so that pickles name the public path
