"""The `clear` and `draw` that framebuffers run and scenes record."""

from __future__ import annotations

import abc
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from stencillab import _arguments as check
from stencillab._displayable import Displayable
from stencillab._geometry.mesh import Mesh
from stencillab._geometry.shapes import coverage_mesh
from stencillab._pipeline.color import WHITE, Color
from stencillab._pipeline.lighting import Phong
from stencillab._pipeline.state import DEFAULT_STATE, State
from stencillab._pipeline.texture import Texture
from stencillab._render.shader import Shader
from stencillab._render.steps import Clear, Draw, Step

_Target = TypeVar("_Target")


class DrawTarget(Displayable, abc.ABC):
    def __init__(self, width: int, height: int, *, stencil: bool = True, samples: int = 1) -> None:
        self._width = check.side("width", width)
        self._height = check.side("height", height)
        self._has_stencil = check.flag("stencil", stencil)
        self._samples = check.sample_count(samples, self._width, self._height)

    @property
    def width(self) -> int:
        return self._width

    @property
    def height(self) -> int:
        return self._height

    @property
    def has_stencil(self) -> bool:
        """Without a stencil buffer, the stencil test always passes and writes nothing."""
        return self._has_stencil

    @property
    def samples(self) -> int:
        """How many each pixel has: 1, 2, 4 or 8. Each has its own stencil, depth and colour."""
        return self._samples

    @property
    def _shape(self) -> tuple[int, ...]:
        """That of the stencil plane."""
        return (self._samples, self._height, self._width)[self._samples == 1 :]

    def _like(self, kind: Callable[..., _Target], **changes: Any) -> _Target:
        """A new, empty framebuffer or scene with this one's size and buffers."""
        return kind(**{"width": self._width, "height": self._height, **self._options(), **changes})

    def _options(self) -> dict[str, Any]:
        return {"stencil": self._has_stencil, "samples": self._samples}

    def clear(
        self,
        color: Color | None = None,
        depth: ArrayLike | None = None,
        stencil: ArrayLike | None = None,
        *,
        stencil_write_mask: int = 0xFF,
        color_mask: str = "rgba",
        scissor: check.Rectangle | None = None,
        label: str | None = None,
    ) -> None:
        """Sets the planes named to one value, or to an array of the plane's own shape.

        With none named, it sets all three: colour to transparent black, depth to 1, stencil to 0.
        An array is for every sample, unless it has a leading axis with an entry for each.

        Args:
            color: A CSS name, a hex string, 3 or 4 numbers from 0 to 1, or an (H, W, 3 or 4) array.
            depth: A number from 0 (near) to 1 (far), or an (H, W) array of them.
            stencil: An integer from 0 to 255, or an (H, W) array of them.
            stencil_write_mask: Only the stencil bits that are set here change.
            color_mask: Only these channels change, such as "rgb".
            scissor: Only the pixels in (x, y, width, height) change. (0, 0) is the top left.
            label: A name for this step in histories, traces and findings.
        """
        planes: dict[str, Any] = {"color": color, "depth": depth, "stencil": stencil}
        if color is None and depth is None and stencil is None:
            planes = {"color": (0, 0, 0, 0), "depth": 1.0, "stencil": 0}
        step = Clear(
            **planes,
            stencil_write_mask=stencil_write_mask,
            color_mask=color_mask,
            scissor=scissor,
            label=label,
        )
        self._submit(self._fitted(step))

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
        """Draws a mesh, or the true pixels of an (H, W) boolean array at depth 0.

        A vertex lands at `clip = transform @ model @ (x, y, z, 1)`. A fragment's colour is `color`
        times the mesh's colours times the texture. It is then lit, and then goes through `shader`.

        Args:
            mesh: A `Mesh`, or an (H, W) boolean array, which is drawn as a front face.
            state: The stencil, depth and other settings. The default tests nothing.
            color: A CSS name, a hex string, or 3 or 4 numbers from 0 to 1.
            transform: A 4x4 matrix, usually the camera. An (N, 4, 4) array draws N instances.
            label: A name for this step in histories, traces and findings.
            model: A 4x4 or (N, 4, 4) matrix that places the mesh in the world. Lights and clip
                planes work on the positions after `model` and before `transform`.
            texture: A `Texture`, which is sampled at the mesh's UVs.
            lighting: A `Phong` light and material. With None, the colour is not lit.
            shader: A function from `Fragments` to colours, or to (colours, discard).
        """
        loose: dict[str, Any] = {"color": color, "transform": transform, "model": model}
        step = Draw(
            mesh=mesh if isinstance(mesh, Mesh) else self._coverage(mesh),
            state=state,
            texture=texture,
            lighting=lighting,
            shader=shader,
            label=label,
            **loose,
        )
        self._submit(step)

    @abc.abstractmethod
    def _submit(self, step: Step) -> None: ...

    def _coverage(self, value: Any) -> Mesh:
        try:
            covered = np.asarray(value)
        except ValueError:
            covered = np.empty(0)
        if covered.dtype != np.bool_:
            raise TypeError(
                f"draw takes a Mesh or a boolean array, not {check.shown(value)}; "
                "wrap positions as Mesh(positions), or compare an array as in `array != 0`"
            )
        self._check_shape("the boolean array", covered.shape, by_sample=False)
        return coverage_mesh(covered)

    def _fitted(self, step: Step) -> Step:
        if isinstance(step, Clear):
            for name in ("color", "depth", "stencil"):
                if isinstance(plane := getattr(step, name), np.ndarray):
                    self._check_shape(name, plane.shape[: -1 if name == "color" else None])
        elif not isinstance(step, Draw):
            raise TypeError(f"a step is a Clear or a Draw, not {check.shown(step)}")
        return step

    def _check_shape(self, name: str, shape: tuple[int, ...], *, by_sample: bool = True) -> None:
        flat = self._height, self._width
        whole = self._shape if by_sample else flat
        if shape not in (flat, whole):
            other = "" if whole == flat else f", or (samples, height, width), which is {whole}"
            raise ValueError(
                f"{name} has shape {shape}, but must be (height, width), which is {flat}{other}"
            )

    def _describe(self) -> str:
        samples = f", {self._samples} samples" * (self._samples > 1)
        return f"{self._width}x{self._height}{samples}" + ", no stencil buffer" * (
            not self._has_stencil
        )
