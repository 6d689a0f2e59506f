"""Why a scene came out as it did: one pixel's history, and each step's buffers and outcomes."""

from stencillab._explain.history import Event, History
from stencillab._explain.pixel import explain
from stencillab._explain.tracing import StepTrace, Trace, trace

__all__ = ["Event", "History", "StepTrace", "Trace", "explain", "trace"]
