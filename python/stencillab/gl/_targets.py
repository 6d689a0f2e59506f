"""Gives each framebuffer object a recorder to draw with.

The core keeps three planes together, while OpenGL attaches each on its own. So objects that share
a stencil buffer share a recorder, and make one scene. Before one is used, any plane of it that lies
elsewhere is brought in by a clear to its values.
"""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from stencillab._front_end.recorder import Recorder
from stencillab._render.steps import Clear
from stencillab.gl import _constants as c
from stencillab.gl._attachments import FramebufferObject, Renderbuffer, Storage
from stencillab.gl._enums import NAMES, GLError

_NEW = {"color": (0, 0, 0, 0), "depth": 1.0, "stencil": 0}


def window(recorder: Recorder, *, depth: bool) -> FramebufferObject:
    target = recorder.framebuffer
    bits = {"color": 32, "depth": 32 * depth, "stencil": 8 * target.has_stencil}
    bits = {plane: count for plane, count in bits.items() if count}
    storage = Storage(target.width, target.height, target.samples, None, bits)
    storage.places = dict.fromkeys(bits, recorder)
    storage.recorders[target.has_stencil] = recorder
    return FramebufferObject(0, dict.fromkeys(bits, Renderbuffer(0, storage)))


def check_complete(target: FramebufferObject, webgl: bool) -> None:
    status, reason = target.status(webgl)
    if reason:
        raise GLError(
            c.GL_INVALID_FRAMEBUFFER_OPERATION,
            f"{target.title} is not complete ({NAMES[status]}): {reason}",
        )
    if len({(each.width, each.height) for each in target.storages.values()}) > 1:
        raise NotImplementedError(
            f"the renderbuffers of {target.title} differ in size, which stencillab leaves out; "
            "give them one size"
        )


def existing_recorder(target: FramebufferObject) -> Recorder | None:
    return _owner(target).recorders.get("stencil" in target.attached) if target.attached else None


def recorder_for(target: FramebufferObject, webgl: bool) -> Recorder:
    """One whose framebuffer holds all that is attached, until another object is used."""
    check_complete(target, webgl)
    owner, has_stencil = _owner(target), "stencil" in target.attached
    if has_stencil not in owner.recorders:
        owner.recorders[has_stencil] = Recorder(
            owner.width,
            owner.height,
            stencil=has_stencil,
            samples=owner.samples,
            api="webgl" if webgl else "opengl",
        )
    recorder = owner.recorders[has_stencil]
    for plane, renderbuffer in target.attached.items():
        if renderbuffer.storage.places.get(plane) is not recorder:
            _bring_in(plane, renderbuffer, recorder, owner.holders.setdefault(has_stencil, {}))
    return recorder


def _owner(target: FramebufferObject) -> Storage:
    storages = target.storages
    return next(storages[plane] for plane in ("stencil", "depth", "color") if plane in storages)


def _bring_in(
    plane: str, renderbuffer: Renderbuffer, recorder: Recorder, holders: dict[str, Storage]
) -> None:
    storage, is_untouched = renderbuffer.storage, plane not in holders
    if (holder := holders.get(plane)) and holder.places[plane] is recorder:
        holder.places[plane] = _plane_of(recorder, plane).copy()
    place = storage.places.get(plane)
    values: Any = _plane_of(place, plane) if isinstance(place, Recorder) else place
    if values is None and storage.bits[plane] == 24 and plane == "color":
        values = "black"  # with no alpha channel, alpha reads as 1
    if values is not None or not is_untouched:
        planes: dict[str, Any] = {plane: _NEW[plane] if values is None else values}
        label = f"the {plane} in renderbuffer {renderbuffer.name}"
        recorder.submit(Clear(**planes, label=label, _notes={"copied": True}))
    storage.places[plane], holders[plane] = recorder, storage


def _plane_of(recorder: Recorder, plane: str) -> NDArray[Any]:
    values: NDArray[Any] = getattr(recorder.framebuffer, plane)
    return values
