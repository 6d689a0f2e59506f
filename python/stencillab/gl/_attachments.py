"""Renderbuffers, and the framebuffer objects that they are attached to."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from stencillab._front_end.recorder import Recorder
from stencillab.gl import _constants as c
from stencillab.gl._enums import NAMES

# Each format's planes, with the bits that are reported for them. A driver may give more than asked.
_ALIKE = [
    ({"color": 32}, [c.GL_RGBA8, c.GL_RGBA, c.GL_RGBA4, c.GL_RGB5_A1]),
    ({"color": 24}, [c.GL_RGB8, c.GL_RGB, c.GL_RGB565]),
    ({"depth": 16}, [c.GL_DEPTH_COMPONENT16]),
    ({"depth": 24}, [c.GL_DEPTH_COMPONENT24, c.GL_DEPTH_COMPONENT]),
    ({"depth": 32}, [c.GL_DEPTH_COMPONENT32F, c.GL_DEPTH_COMPONENT32]),
    ({"depth": 24, "stencil": 8}, [c.GL_DEPTH24_STENCIL8, c.GL_DEPTH_STENCIL]),
    ({"depth": 32, "stencil": 8}, [c.GL_DEPTH32F_STENCIL8]),
    ({"stencil": 8}, [c.GL_STENCIL_INDEX8, c.GL_STENCIL_INDEX]),
    ({"stencil": 8}, [c.GL_STENCIL_INDEX1, c.GL_STENCIL_INDEX4, c.GL_STENCIL_INDEX16]),
]
FORMATS = {format: bits for bits, formats in _ALIKE for format in formats}
POINTS = {
    c.GL_COLOR_ATTACHMENT0: ("color",),
    c.GL_DEPTH_ATTACHMENT: ("depth",),
    c.GL_STENCIL_ATTACHMENT: ("stencil",),
    c.GL_DEPTH_STENCIL_ATTACHMENT: ("depth", "stencil"),
}


@dataclass(eq=False)
class Storage:
    """The memory of a renderbuffer, or of the window, whose format is None."""

    width: int
    height: int
    samples: int
    format: int | None
    bits: dict[str, int]
    # Where each plane is: in a recorder's framebuffer, or put aside. One never used is missing.
    places: dict[str, Recorder | NDArray[Any]] = field(default_factory=dict)
    # What was drawn with it, by whether its stencil was attached; and whose planes lie there.
    recorders: dict[bool, Recorder] = field(default_factory=dict)
    holders: dict[bool, dict[str, Storage]] = field(default_factory=dict)
    untested_in: str = ""  # where its colours were drawn with a stencil test and no stencil buffer


@dataclass(eq=False)
class Renderbuffer:
    name: int
    storage: Storage = field(default_factory=lambda: Storage(0, 0, 1, c.GL_RGBA, {}))


@dataclass(eq=False)
class FramebufferObject:
    """The window's has the name 0."""

    name: int
    attached: dict[str, Renderbuffer] = field(default_factory=dict)  # by plane
    draws_color: bool = True
    reads_color: bool = True

    @property
    def title(self) -> str:
        return f"framebuffer {self.name}" if self.name else "the default framebuffer"

    @property
    def storages(self) -> dict[str, Storage]:
        return {plane: each.storage for plane, each in self.attached.items()}

    @property
    def samples(self) -> int:
        return max((each.samples for each in self.storages.values()), default=1)

    def bits(self, plane: str) -> int:
        return self.attached[plane].storage.bits.get(plane, 0) if plane in self.attached else 0

    def status(self, webgl: bool) -> tuple[int, str]:
        """What `checkFramebufferStatus` gives, and the reason if it is not complete."""
        storages = self.storages
        for plane, each in self.attached.items():
            if not (each.storage.width and each.storage.height):
                reason = f"renderbuffer {each.name} has no storage; call renderbufferStorage"
                return c.GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT, reason
            if plane not in each.storage.bits:
                reason = (
                    f"renderbuffer {each.name} is attached for {plane}, which its format "
                    f"{NAMES[each.storage.format or 0]} lacks"
                )
                return c.GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT, reason
        if not storages:
            reason = "nothing is attached; call framebufferRenderbuffer"
            return c.GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT, reason
        if webgl and len({(each.width, each.height) for each in storages.values()}) > 1:
            return c.GL_FRAMEBUFFER_INCOMPLETE_DIMENSIONS, "its renderbuffers differ in size"
        if len({each.samples for each in storages.values()}) > 1:
            return c.GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, "its renderbuffers differ in samples"
        if len({storages[plane] for plane in storages.keys() & {"depth", "stencil"}}) > 1:
            reason = (
                "depth and stencil are in two renderbuffers; attach one GL_DEPTH24_STENCIL8 "
                "renderbuffer at GL_DEPTH_STENCIL_ATTACHMENT"
            )
            return c.GL_FRAMEBUFFER_UNSUPPORTED, reason
        return c.GL_FRAMEBUFFER_COMPLETE, ""
