"""The hook through which Jupyter shows an object."""

from __future__ import annotations

from typing import Any


class Displayable:
    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, Any]:
        from stencillab.display._bundle import mimebundle

        return mimebundle(self)
