"""Pictures on request: diagrams, figures for print, bit planes, Matplotlib plots and GIFs.

Framebuffers, scenes, states and results show themselves in a notebook without this module.
"""

from stencillab.display._bits import BitPlanes, bit_planes
from stencillab.display._figures.figure import Figure
from stencillab.display._figures.filmstrip import filmstrip_figure
from stencillab.display._figures.flow import flow_figure
from stencillab.display._figures.grid import grid_figure
from stencillab.display._figures.history import history_figure
from stencillab.display._figures.passes import pass_table_figure
from stencillab.display._figures.ray import ray_figure
from stencillab.display._gif import save_gif
from stencillab.display._plots import plot_color, plot_depth, plot_outcome, plot_stencil

__all__ = [
    "BitPlanes",
    "Figure",
    "bit_planes",
    "filmstrip_figure",
    "flow_figure",
    "grid_figure",
    "history_figure",
    "pass_table_figure",
    "plot_color",
    "plot_depth",
    "plot_outcome",
    "plot_stencil",
    "ray_figure",
    "save_gif",
]

BitPlanes.__module__ = Figure.__module__ = __name__  # so that pickles name the public path
