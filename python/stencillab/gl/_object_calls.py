"""The calls that make, bind and attach framebuffer objects and renderbuffers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from stencillab import _arguments as check
from stencillab._front_end.recorder import Recorder
from stencillab.gl import _constants as c
from stencillab.gl import _left_out as left_out
from stencillab.gl import _numbers as numbers
from stencillab.gl._attachments import FORMATS, POINTS, FramebufferObject, Renderbuffer, Storage
from stencillab.gl._enums import NAMES, GLError, enum
from stencillab.gl._targets import recorder_for

_Object = TypeVar("_Object")
_MOST_AT_ONCE = 10_000
_TARGETS = c.GL_FRAMEBUFFER, c.GL_DRAW_FRAMEBUFFER, c.GL_READ_FRAMEBUFFER


class ObjectCalls:
    _webgl: bool

    def _start_objects(self, window: FramebufferObject) -> None:
        self._framebuffers = {0: window}
        self._renderbuffers: dict[int, Renderbuffer] = {}
        self._last_names = {"framebuffer": 0, "renderbuffer": 0}
        self._drawn = self._read = window
        self._renderbuffer: Renderbuffer | None = None
        self._ready: tuple[FramebufferObject, Recorder] | None = None

    def createFramebuffer(self) -> int:
        """A new framebuffer object's name. Its attachments are renderbuffers."""
        name = self._new_name("framebuffer")
        self._framebuffers[name] = FramebufferObject(name)
        return name

    def createRenderbuffer(self) -> int:
        name = self._new_name("renderbuffer")
        self._renderbuffers[name] = Renderbuffer(name)
        return name

    def genFramebuffers(self, n: int) -> Any:
        """As in PyOpenGL: one name if `n` is 1, and otherwise a list."""
        return _one_or_all([self.createFramebuffer() for _ in _count(n)])

    def genRenderbuffers(self, n: int) -> Any:
        return _one_or_all([self.createRenderbuffer() for _ in _count(n)])

    def deleteFramebuffer(self, framebuffer: int | None) -> None:
        """If it is bound, the default framebuffer takes its place."""
        if name := _name("framebuffer", framebuffer):
            gone, window = self._framebuffers.pop(name, None), self._framebuffers[0]
            self._drawn = window if self._drawn is gone else self._drawn
            self._read = window if self._read is gone else self._read

    def deleteRenderbuffer(self, renderbuffer: int | None) -> None:
        """It is detached from the bound framebuffers. Others keep it."""
        gone = self._renderbuffers.pop(_name("renderbuffer", renderbuffer), None)
        for bound in (self._drawn, self._read):
            bound.attached = {k: each for k, each in bound.attached.items() if each is not gone}
        self._renderbuffer = None if self._renderbuffer is gone else self._renderbuffer
        self._ready = None

    def deleteFramebuffers(self, n: int, framebuffers: int | Iterable[int]) -> None:
        for name in _names("framebuffers", n, framebuffers):
            self.deleteFramebuffer(name)

    def deleteRenderbuffers(self, n: int, renderbuffers: int | Iterable[int]) -> None:
        for name in _names("renderbuffers", n, renderbuffers):
            self.deleteRenderbuffer(name)

    def isFramebuffer(self, framebuffer: int | None) -> bool:
        return (name := _name("framebuffer", framebuffer)) != 0 and name in self._framebuffers

    def isRenderbuffer(self, renderbuffer: int | None) -> bool:
        return _name("renderbuffer", renderbuffer) in self._renderbuffers

    def bindFramebuffer(self, target: int, framebuffer: int | None) -> None:
        """0 or None is the default framebuffer. The viewport stays as it is."""
        target = enum("target", target, _TARGETS)
        chosen = _named("framebuffer", framebuffer, self._framebuffers) or self._framebuffers[0]
        self._drawn = self._drawn if target == c.GL_READ_FRAMEBUFFER else chosen
        self._read = self._read if target == c.GL_DRAW_FRAMEBUFFER else chosen

    def bindRenderbuffer(self, target: int, renderbuffer: int | None) -> None:
        enum("target", target, [c.GL_RENDERBUFFER])
        self._renderbuffer = _named("renderbuffer", renderbuffer, self._renderbuffers)

    def renderbufferStorage(
        self, target: int, internalformat: int, width: int, height: int
    ) -> None:
        self.renderbufferStorageMultisample(target, 0, internalformat, width, height)

    def renderbufferStorageMultisample(
        self, target: int, samples: int, internalformat: int, width: int, height: int
    ) -> None:
        """New contents for the bound renderbuffer. `samples` over 0 is rounded up to 2, 4 or 8."""
        renderbuffer = self._bound_renderbuffer(target)
        format = enum("internalformat", internalformat, FORMATS, left_out.RENDERBUFFER_FORMATS)
        *_, width, height = numbers.box(0, 0, width, height)
        if max(width, height) > check.MAX_SIDE:
            raise GLError(c.GL_INVALID_VALUE, f"a side has at most {check.MAX_SIDE:,} pixels")
        if not 0 <= (samples := numbers.int32("samples", samples)) <= check.SAMPLE_COUNTS[-1]:
            code = c.GL_INVALID_VALUE if samples < 0 else c.GL_INVALID_OPERATION
            raise GLError(code, f"samples must be from 0 to 8, not {samples}")
        count = next(n for n in check.SAMPLE_COUNTS[samples > 0 :] if n >= samples)
        count = check.sample_count(count, width, height)
        renderbuffer.storage = Storage(width, height, count, format, FORMATS[format])
        self._ready = None

    def framebufferRenderbuffer(
        self, target: int, attachment: int, renderbuffertarget: int, renderbuffer: int | None
    ) -> None:
        """Attaches a renderbuffer, which several framebuffers may share. 0 or None detaches."""
        bound = self._bound_framebuffer(target)
        enum("renderbuffertarget", renderbuffertarget, [c.GL_RENDERBUFFER])
        chosen = _named("renderbuffer", renderbuffer, self._renderbuffers)
        if bound.name == 0:
            reason = "nothing can be attached to the default framebuffer; bind one of your own"
            raise GLError(c.GL_INVALID_OPERATION, reason)
        planes = POINTS[enum("attachment", attachment, POINTS, left_out.ATTACHMENT_POINTS)]
        bits = chosen.storage.bits if chosen else {}
        if bits and len(planes) > len(bits) and not self._webgl:
            reason = "GL_DEPTH_STENCIL_ATTACHMENT needs a format with both, as GL_DEPTH24_STENCIL8"
            raise GLError(c.GL_INVALID_OPERATION, reason)
        for plane in planes:
            bound.attached.pop(plane, None)
            bound.attached |= {plane: chosen} if chosen else {}
        self._ready = None

    def checkFramebufferStatus(self, target: int) -> int:
        """FRAMEBUFFER_COMPLETE, or what is wrong. A draw to an incomplete one says more."""
        return self._bound_framebuffer(target).status(self._webgl)[0]

    def drawBuffer(self, buf: int) -> None:
        """With NONE, clears and draws write no colour."""
        self._drawn.draws_color = _is_color_buffer(self._drawn, "buf", buf)

    def readBuffer(self, src: int) -> None:
        self._read.reads_color = _is_color_buffer(self._read, "src", src)

    def getRenderbufferParameter(self, target: int, pname: int) -> int:
        storage = self._bound_renderbuffer(target).storage
        known = {
            c.GL_RENDERBUFFER_WIDTH: storage.width,
            c.GL_RENDERBUFFER_HEIGHT: storage.height,
            c.GL_RENDERBUFFER_INTERNAL_FORMAT: storage.format or 0,
            c.GL_RENDERBUFFER_SAMPLES: storage.samples * (storage.samples > 1),
            c.GL_RENDERBUFFER_DEPTH_SIZE: storage.bits.get("depth", 0),
            c.GL_RENDERBUFFER_STENCIL_SIZE: storage.bits.get("stencil", 0),
        }
        for channel in range(4):
            has_it = storage.bits.get("color", 0) > 8 * channel
            known[c.GL_RENDERBUFFER_RED_SIZE + channel] = 8 * has_it
        return known[enum("pname", pname, known)]

    def getFramebufferAttachmentParameter(self, target: int, attachment: int, pname: int) -> int:
        """The default framebuffer's attachments are BACK, DEPTH and STENCIL."""
        bound = self._bound_framebuffer(target)
        points: Mapping[int, tuple[str, ...]] = POINTS
        if bound.name == 0:
            points = {c.GL_BACK: ("color",), c.GL_DEPTH: ("depth",), c.GL_STENCIL: ("stencil",)}
        planes = points[enum("attachment", attachment, points, left_out.COLOR_BUFFERS)]
        attached, *others = {bound.attached.get(plane) for plane in planes}
        kind = c.GL_RENDERBUFFER if bound.name else c.GL_FRAMEBUFFER_DEFAULT
        bits = attached.storage.bits if attached else {}
        known = {
            c.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE: kind if attached else c.GL_NONE,
            c.GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME: attached.name if attached else 0,
            c.GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE: bits.get("depth", 0),
            c.GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE: bits.get("stencil", 0),
        }
        pname = enum("pname", pname, known, left_out.ATTACHMENT_PARAMETERS)
        if others:
            reason = "depth and stencil are attached differently; ask about each alone"
            raise GLError(c.GL_INVALID_OPERATION, reason)
        if not attached and NAMES[pname].endswith("SIZE"):
            reason = f"{bound.title} has no {planes[-1]} buffer, so that has no size"
            raise GLError(c.GL_INVALID_OPERATION, reason)
        return known[pname]

    def _recorder_of(self, target: FramebufferObject) -> Recorder:
        if self._ready is None or self._ready[0] is not target:
            self._ready = None  # in case its planes are only partly brought in
            self._ready = target, recorder_for(target, self._webgl)
        return self._ready[1]

    def _new_name(self, kind: str) -> int:
        self._last_names[kind] += 1
        return self._last_names[kind]

    def _bound_framebuffer(self, target: int) -> FramebufferObject:
        is_read = enum("target", target, _TARGETS) == c.GL_READ_FRAMEBUFFER
        return self._read if is_read else self._drawn

    def _bound_renderbuffer(self, target: int) -> Renderbuffer:
        enum("target", target, [c.GL_RENDERBUFFER])
        if self._renderbuffer is None:
            raise GLError(c.GL_INVALID_OPERATION, "no renderbuffer is bound; call bindRenderbuffer")
        return self._renderbuffer


def _name(kind: str, value: object) -> int:
    return 0 if value is None else numbers.uint32(kind, value)


def _named(kind: str, value: object, objects: Mapping[int, _Object]) -> _Object | None:
    if (name := _name(kind, value)) and name not in objects:
        reason = f"there is no {kind} {name}; make one with create{kind.capitalize()}"
        raise GLError(c.GL_INVALID_OPERATION, reason)
    return objects.get(name)


def _count(n: int) -> range:
    if (n := check.integer("n", n)) < 0:
        raise GLError(c.GL_INVALID_VALUE, f"n must not be negative, but is {check.shown(n)}")
    return range(check.integer("n", n, 0, _MOST_AT_ONCE))


def _one_or_all(names: list[int]) -> int | list[int]:
    return names[0] if len(names) == 1 else names


def _names(kind: str, n: int, given: Any) -> list[int]:
    listed = given if isinstance(given, Iterable) else [given]
    return [_name(kind, each) for _, each in zip(_count(n), listed, strict=False)]


def _is_color_buffer(bound: FramebufferObject, name: str, value: int) -> bool:
    value = enum(
        name, value, [c.GL_NONE, c.GL_BACK, c.GL_COLOR_ATTACHMENT0], left_out.COLOR_BUFFERS
    )
    own = c.GL_COLOR_ATTACHMENT0 if bound.name else c.GL_BACK
    if value not in (c.GL_NONE, own):
        raise GLError(c.GL_INVALID_OPERATION, f"the colour buffer of {bound.title} is {NAMES[own]}")
    return value == own
