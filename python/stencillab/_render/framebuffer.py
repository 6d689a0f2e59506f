"""The three planes, and drawing to them at once."""

from __future__ import annotations

import contextlib
import functools
import itertools
import os
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stencillab import _arguments as check
from stencillab import _core
from stencillab._core import quick_draw
from stencillab._geometry.mesh import Mesh
from stencillab._images.palette import depth_image, stencil_image
from stencillab._images.png import encode_png
from stencillab._images.save import save_image
from stencillab._pipeline.color import WHITE, Color, color_from_text
from stencillab._pipeline.lighting import Phong
from stencillab._pipeline.state import DEFAULT_STATE, State
from stencillab._pipeline.texture import Texture
from stencillab._render.draw_target import DrawTarget
from stencillab._render.fragments import list_fragments, merge_fragments
from stencillab._render.shader import Shader
from stencillab._render.steps import Clear, Draw, Step

PLANES = ("stencil", "color", "depth")
_MOST_FRAGMENTS_HELD = 2**21  # 84 MB, which is a whole 1080p frame


class Framebuffer(DrawTarget):
    """Stencil, colour and depth planes, which start at 0, transparent black and 1.

    The planes are writable NumPy views with row 0 on top, and are current whenever a call returns.
    With `samples` of 2, 4 or 8, each plane has a leading axis with an entry for each sample.
    """

    def __init__(self, width: int, height: int, *, stencil: bool = True, samples: int = 1) -> None:
        super().__init__(width, height, stencil=stencil, samples=samples)
        try:
            self._native = _core.Framebuffer(
                self._width, self._height, self._has_stencil, self._samples
            )
        except MemoryError:
            megabytes = 9 * self._width * self._height * self._samples / 1e6
            raise MemoryError(
                f"a {self._describe()} framebuffer takes {megabytes:,.0f} MB, which the system "
                "refused; make it smaller"
            ) from None
        self._handle = self._native.handle()
        # The core's planes always have the axis of samples.
        values, color, depth = self._native.planes()
        self._by_sample: dict[str, NDArray[Any]] = {
            "stencil": values,
            "color": color,
            "depth": depth,
        }
        shown = np.s_[:] if self._samples > 1 else 0
        self._stencil: NDArray[np.uint8] = values[shown]
        self._color: NDArray[np.uint8] = color[shown]
        self._depth: NDArray[np.float32] = depth[shown]

    # Each plane is a new view, so that reshaping one cannot disturb the next. The setters let
    # `fb.stencil += 1` and `fb.stencil = array` write into the plane.
    @property
    def stencil(self) -> NDArray[np.uint8]:
        """(H, W) uint8, or (samples, H, W)."""
        return self._stencil.view()

    @stencil.setter
    def stencil(self, values: ArrayLike) -> None:
        self.clear(stencil=values)

    @property
    def color(self) -> NDArray[np.uint8]:
        """(H, W, 4) uint8, RGBA, or (samples, H, W, 4)."""
        return self._color.view()

    @color.setter
    def color(self, values: Color) -> None:
        self.clear(color=values)

    @property
    def depth(self) -> NDArray[np.float32]:
        """(H, W) float32, from 0 (near) to 1 (far), or (samples, H, W)."""
        return self._depth.view()

    @depth.setter
    def depth(self, values: ArrayLike) -> None:
        self.clear(depth=values)

    def draw(
        self,
        mesh: Mesh | ArrayLike,
        state: State = DEFAULT_STATE,
        *,
        color: Color = WHITE,
        transform: ArrayLike | None = None,
        label: str | None = None,
        model: ArrayLike | None = None,
        texture: Texture | None = None,
        lighting: Phong | None = None,
        shader: Shader | None = None,
    ) -> None:
        # The common draw goes straight to the core: recording it as a step would take far longer.
        if (
            (model is None and texture is None and lighting is None and shader is None)
            and type(mesh) is Mesh
            and type(state) is State
            and (label is None or type(label) is str)
            and quick_draw(
                self._handle,
                mesh._handle,
                state._handle,
                color_from_text(color) if type(color) is str else color,
                transform,
            )
        ):
            return
        super().draw(
            mesh,
            state,
            color=color,
            transform=transform,
            label=label,
            model=model,
            texture=texture,
            lighting=lighting,
            shader=shader,
        )

    draw.__doc__ = DrawTarget.draw.__doc__

    def copy(self) -> Framebuffer:
        """A new framebuffer with the same contents."""
        copied = self._like(Framebuffer)
        copied.__setstate__(self.__getstate__())
        return copied

    def resolve(self) -> Framebuffer:
        """A new framebuffer with one sample: the mean colour, and sample 0's stencil and depth."""
        resolved = self._like(Framebuffer, samples=1)
        resolved.__setstate__({name: self._resolved(name) for name in PLANES})
        return resolved

    def _resolved(self, name: str) -> NDArray[Any]:
        """One plane as `resolve` gives it. It may be a view."""
        plane = self._by_sample[name]
        return mean_colors(plane) if name == "color" and self._samples > 1 else plane[0]

    def save_png(self, path: str | os.PathLike[str], plane: str = "color") -> None:
        """Writes "color" as it is, "stencil" with a colour for each value, or "depth" in greys.

        Several samples are resolved first.
        """
        image = self._resolved(check.choice("plane", plane, ("color", "stencil", "depth")))
        if plane != "color":
            image = stencil_image(image) if plane == "stencil" else depth_image(image)
        save_image(path, encode_png(image), "png")

    def _submit(self, step: Step) -> None:
        if (native := native_step(step)) is not None:
            native.render(self._native)
        elif isinstance(step, Draw):
            self._draw_fragment_by_fragment(step)
        else:
            with _core.Turn(self._native):
                self._clear_to_arrays(step)

    @contextlib.contextmanager
    def _undone_on_error(self) -> Iterator[None]:
        """Other threads wait meanwhile, so that none of their draws is undone too."""
        with _core.Turn(self._native):
            before = self.copy()
            try:
                yield
            except Exception:
                self.__setstate__(before.__getstate__())
                raise

    def _draw_fragment_by_fragment(self, draw: Draw) -> None:
        # Most draws are shaded whole before anything is written. They need no copy to undo, and
        # keep no other thread waiting for their shader.
        batches, held, count = list_fragments(draw, self), [], 0
        while count <= _MOST_FRAGMENTS_HELD and (fragments := next(batches, None)) is not None:
            held.append(fragments)
            count += len(fragments)
        is_whole = count <= _MOST_FRAGMENTS_HELD
        with _core.Turn(self._native) if is_whole else self._undone_on_error():
            for fragments in itertools.chain(held, batches):
                merge_fragments(self._native, draw.state, fragments)

    def _clear_to_arrays(self, clear: Clear) -> None:
        x, y, width, height = clear.scissor or (0, 0, self._width, self._height)
        box = np.s_[..., max(y, 0) : max(y + height, 0), max(x, 0) : max(x + width, 0)]
        color, depth, stencil = clear.color, clear.depth, clear.stencil
        if isinstance(color, np.ndarray):
            written = np.array([channel in clear.color_mask for channel in "rgba"])
            np.copyto(self._color[*box, :], color[*box, :], where=written)
            color = None
        if isinstance(depth, np.ndarray):
            self._depth[box], depth = depth[box], None
        if isinstance(stencil, np.ndarray):
            mask = np.uint8(clear.stencil_write_mask if self._has_stencil else 0)
            self._stencil[box], stencil = self._stencil[box] & ~mask | stencil[box] & mask, None
        self._submit(clear.replace(color=color, depth=depth, stencil=stencil))

    def __repr__(self) -> str:
        return f"<Framebuffer {self._describe()}>"

    def __getstate__(self) -> dict[str, NDArray[Any]]:
        return {"stencil": self._stencil, "color": self._color, "depth": self._depth}

    def __setstate__(self, planes: dict[str, NDArray[Any]]) -> None:
        for name, values in planes.items():
            getattr(self, name)[...] = values

    def __reduce__(self) -> tuple[Callable[..., Framebuffer], tuple[int, int], object]:
        make = functools.partial(Framebuffer, **self._options())
        return make, (self._width, self._height), self.__getstate__()


def mean_colors(colors: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """From (samples, H, W, 4) to (H, W, 4)."""
    return _core.resolve(np.ascontiguousarray(colors).view(np.uint32)).view(np.uint8)


def native_step(step: Step) -> _core.Step | None:
    """The step as the core runs it, or None if it needs Python."""
    return None if isinstance(step, Draw) and step._needs_python else step._native
