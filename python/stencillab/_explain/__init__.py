"""Why a scene came out as it did: one pixel's history, and each step's buffers and outcomes."""

from stencillab._explain.history import History, PixelEvent
from stencillab._explain.pixel import explain
from stencillab._explain.tracing import StepTrace, Trace, trace

__all__ = ["History", "PixelEvent", "StepTrace", "Trace", "explain", "trace"]
