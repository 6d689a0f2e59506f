"""Runs a front end's steps, and remembers the latest of them as a scene."""

from __future__ import annotations

from typing import Any

from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw, Step

# History is kept in two chapters, and starting a third drops the first. A chapter of at least
# MIN_STEPS ends where a frame begins, or at either limit if none does.
MIN_STEPS = 32
MAX_STEPS = 2048
MAX_BYTES = 64_000_000
_NO_NEW_FRAME = {"discard", "copied"}


class _Chapter:
    """Steps that can be replayed without those before them."""

    def __init__(self, opening: Clear | None = None, previous: _Chapter | None = None) -> None:
        self.opening = opening
        self.steps: list[Step] = []
        self._bytes = 0
        # Arrays by id. One that the previous chapter used too is not new memory.
        self._arrays: set[int] = set()
        self._inherited: set[int] = set() if previous is None else previous._arrays

    def add(self, step: Step) -> None:
        self.steps.append(step)
        for array in _arrays(step):
            if id(array) not in self._arrays and id(array) not in self._inherited:
                self._bytes += array.nbytes
            self._arrays.add(id(array))

    def ends_before(self, step: Step) -> bool:
        if len(self.steps) < MIN_STEPS:
            return "copied" in step._notes and self._bytes >= MAX_BYTES  # each is a whole plane
        begins_frame = isinstance(step, Clear) and step.color is not None and step.scissor is None
        is_full = len(self.steps) >= MAX_STEPS or self._bytes >= MAX_BYTES
        return is_full or (begins_frame and not step._notes.keys() & _NO_NEW_FRAME)


class Recorder:
    def __init__(self, width: int, height: int, *, stencil: bool, samples: int, api: str) -> None:
        self.framebuffer = Framebuffer(width, height, stencil=stencil, samples=samples)
        self.api = api
        self._chapters = [_Chapter()]

    def submit(self, step: Step) -> None:
        chapter = self._chapters[-1]
        if chapter.ends_before(step):
            chapter = _Chapter(self._contents_surviving(step), chapter)
        self.framebuffer._submit(step)
        chapter.add(step)
        if chapter is not self._chapters[-1]:
            self._chapters = [self._chapters[-1], chapter]

    def scene(self) -> Scene:
        scene = self.framebuffer._like(Scene)
        scene._api = self.api
        opening = self._chapters[0].opening
        steps = [step for chapter in self._chapters for step in chapter.steps]
        return scene.with_steps(steps if opening is None else [opening, *steps])

    def _contents_surviving(self, step: Step) -> Clear | None:
        """A clear to what the buffers hold now, less the planes that `step` wholly overwrites."""
        survives = {"color": True, "depth": True, "stencil": self.framebuffer.has_stencil}
        if isinstance(step, Clear) and step.scissor is None:
            survives["color"] = step.color is None or step.color_mask != "rgba"
            survives["depth"] = step.depth is None
            survives["stencil"] &= step.stencil is None or step.stencil_write_mask != 0xFF
        planes = {name: getattr(self.framebuffer, name) for name in survives if survives[name]}
        if not planes:
            return None
        return Clear(**planes, label="earlier steps", _notes={"history_start": True})


def _arrays(step: Step) -> list[Any]:
    """The arrays that a step keeps alive."""
    if not isinstance(step, Draw):
        return [each for each in (step.color, step.depth, step.stencil) if hasattr(each, "nbytes")]
    mesh, image = step.mesh, None if step.texture is None else step.texture.image
    vertices = mesh.positions, mesh.indices, mesh.colors, mesh.normals, mesh.uvs
    return [array for array in (*vertices, image, step.transform, step.model) if array is not None]
