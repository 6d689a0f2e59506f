"""Running a pytest test once for every comparison or op."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from stencillab._extras import require
from stencillab._pipeline.stencil import COMPARES, OPS

_Test = TypeVar("_Test", bound=Callable[..., object])


def parametrize_compares(name: str = "compare") -> Callable[[_Test], _Test]:
    """Runs a test with each of the 8 comparisons as its argument `name`."""
    return _parametrize(name, COMPARES)


def parametrize_ops(name: str = "op") -> Callable[[_Test], _Test]:
    """Runs a test with each of the 8 ops as its argument `name`. Stack these for a product."""
    return _parametrize(name, OPS)


def _parametrize(name: str, values: Sequence[str]) -> Callable[[_Test], _Test]:
    if not isinstance(name, str):
        raise TypeError("this decorator takes an argument's name, so it needs its brackets: ()")
    pytest = require("pytest", extra="testing", purpose="Parametrising a test")
    decorator: Callable[[_Test], _Test] = pytest.mark.parametrize(name, values)
    return decorator
