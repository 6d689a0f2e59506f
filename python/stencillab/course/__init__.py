"""Exercises that are judged by what they draw, as in the notebooks of the course."""

from stencillab.course._case import Case
from stencillab.course._judge import check, covered
from stencillab.course._verdict import Verdict

__all__ = ["Case", "Verdict", "check", "covered"]

Case.__module__ = Verdict.__module__ = __name__  # pickles name the public path
