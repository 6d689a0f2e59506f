"""Exercises that are judged by what they draw, as in the notebooks of the course."""

from stencillab.course._judge import check, covered
from stencillab.course._verdict import Verdict

__all__ = ["Verdict", "check", "covered"]

Verdict.__module__ = __name__  # pickles name the public path
