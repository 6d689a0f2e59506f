"""The `draw` that stands in for an API's buffers and shaders."""

from __future__ import annotations

import abc
import functools
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from stencillab._front_end.recorder import Recorder
from stencillab._geometry.mesh import Mesh
from stencillab._pipeline.color import WHITE, Color
from stencillab._pipeline.lighting import Phong
from stencillab._pipeline.state import State
from stencillab._pipeline.texture import Texture
from stencillab._render.shader import Shader
from stencillab._render.steps import Draw

_NO_PLANES = ()
# A loop goes through the same few states again and again, and checking one outlasts a small draw.
_state = functools.lru_cache(maxsize=256)(State)


class Drawer(abc.ABC):
    def draw(
        self,
        mesh: Mesh | ArrayLike,
        *,
        color: Color = WHITE,
        transform: ArrayLike | None = None,
        label: str | None = None,
        model: ArrayLike | None = None,
        texture: Texture | None = None,
        lighting: Phong | None = None,
        shader: Shader | None = None,
        discard_below: float | None = None,
        discard_above: float | None = None,
        clip_planes: Sequence[Sequence[float]] = _NO_PLANES,
    ) -> None:
        """Draws a mesh, or the true pixels of a boolean array, with the state now set.

        The options do what shaders would. They are those of `Framebuffer.draw`, and the last three
        those of `State`. `transform @ model @ (x, y, z, 1)` is the position in the API's own clip
        space. A mesh in pixel space has y down from the viewport's top left, and z as its depth.
        """
        loose: dict[str, Any] = {"color": color, "transform": transform, "model": model}
        state = _state(**self._state_fields())
        if discard_below is not None or discard_above is not None or clip_planes is not _NO_PLANES:
            state = state.replace(
                discard_below=discard_below, discard_above=discard_above, clip_planes=clip_planes
            )
        self._draw(
            Draw(
                mesh=mesh
                if isinstance(mesh, Mesh)
                else self._recording().framebuffer._coverage(mesh),
                state=state,
                texture=texture,
                lighting=lighting,
                shader=shader,
                label=label,
                **loose,
            )
        )

    @abc.abstractmethod
    def _recording(self) -> Recorder: ...

    @abc.abstractmethod
    def _state_fields(self) -> dict[str, Any]:
        """The arguments of `State` that the API sets. Raises if it would refuse to draw."""

    @abc.abstractmethod
    def _draw(self, step: Draw) -> None: ...
