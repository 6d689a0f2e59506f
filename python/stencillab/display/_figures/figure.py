"""What every figure function returns."""

from __future__ import annotations

import base64
import os

from stencillab import _arguments as check
from stencillab._atomic import atomic_write
from stencillab.display._figures.drawing import Drawing
from stencillab.display._figures.pdf import pdf_bytes
from stencillab.display._figures.svg import svg_text
from stencillab.display._html import tag


class Figure:
    """A drawing on white paper. It shows as a notebook cell's last line, and saves for print."""

    def __init__(self, drawing: Drawing, description: str) -> None:
        self._drawing, self._description = drawing, description

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes SVG or PDF, as the name ends in .svg or .pdf. PDF needs the `plots` extra."""
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"path must be a file's name, not {check.shown(path)}")
        ending = os.path.splitext(path)[1].lower()
        if ending == ".svg":
            data = self._svg().encode()
        elif ending == ".pdf":
            data = pdf_bytes(self._drawing, self._description)
        else:
            raise ValueError(f"the name {os.fspath(path)!r} must end in .svg or .pdf")
        with atomic_write(path) as file:
            file.write(data)

    def _svg(self) -> str:
        return svg_text(self._drawing, self._description)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        # Jupyter hides the SVG outputs of a notebook that is not yet trusted, but shows an <img>.
        svg = self._svg()
        source = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
        image = tag("img", src=source, alt=self._description, style="max-width:100%")
        return {"text/plain": repr(self), "text/html": str(image), "image/svg+xml": svg}

    def __repr__(self) -> str:
        return f"<Figure: {self._description}>"
