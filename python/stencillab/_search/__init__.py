"""Searching the space of stencil states: sweeping it, proving things of it, and solving in it."""

from stencillab._search.prove import Equivalence, equivalent, simplify
from stencillab._search.solutions import Solution, Solutions
from stencillab._search.solver import solve
from stencillab._search.sweep_result import Sweep
from stencillab._search.sweeper import sweep
from stencillab._search.whiteboard import Example, Pass

__all__ = [
    "Equivalence",
    "Example",
    "Pass",
    "Solution",
    "Solutions",
    "Sweep",
    "equivalent",
    "simplify",
    "solve",
    "sweep",
]
