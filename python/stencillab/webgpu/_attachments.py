"""A render pass's descriptor: what it attaches, loads and stores."""

from __future__ import annotations

from typing import Any

from stencillab import _arguments as check
from stencillab._render.steps import Clear
from stencillab.webgpu._color_target import color
from stencillab.webgpu._descriptor import FORMATS, UINT32_MAX, Descriptor, ValidationError

KEYS = (
    "label colorAttachments depthStencilAttachment occlusionQuerySet timestampWrites maxDrawCount"
)
_COLOR_KEYS = "view depthSlice resolveTarget clearValue loadOp storeOp"
_DEPTH_STENCIL_KEYS = (
    "view depthClearValue depthLoadOp depthStoreOp depthReadOnly "
    "stencilClearValue stencilLoadOp stencilStoreOp stencilReadOnly"
)
_LOAD_OPS = "load", "clear"
_STORE_OPS = "store", "discard"
_ZEROS = {"color": (0, 0, 0, 0), "depth": 0.0, "stencil": 0}


class Attachments:
    resolve_target: Any = None
    most_draws = 50_000_000

    def __init__(self, given: Descriptor, device_format: str | None) -> None:
        self.label = given.read("label", "", check.instance, str)
        self.most_draws = given.read("maxDrawCount", self.most_draws, check.integer, 0, 2**64 - 1)
        self.format: str | None = None
        # None if the descriptor does not say: the colour buffer is then loaded and stored.
        self.has_color: bool | None = None
        self.read_only: dict[str, str] = {}  # aspect -> the key that made it so
        self.cleared: dict[str, Any] = {}
        self._discarded: dict[str, Any] = {}
        if "colorAttachments" in given:
            self._read_color(given.only_entry("colorAttachments", _COLOR_KEYS))
        if "depthStencilAttachment" in given:
            if device_format is None:
                raise ValidationError(
                    f"the device has no texture for {given.name('depthStencilAttachment')}; "
                    "make it with a format such as 'depth24plus-stencil8'"
                )
            self.format = device_format
            attachment = given.child("depthStencilAttachment", _DEPTH_STENCIL_KEYS)
            for aspect in ("depth", "stencil"):
                self._read_aspect(attachment, aspect, device_format)
        elif self.has_color is False:
            raise ValidationError("a render pass needs a colour or a depth-stencil attachment")

    def loads(self) -> list[Clear]:
        return [Clear(**self.cleared, label=self.label or None)] if self.cleared else []

    def stores(self) -> list[Clear]:
        label = f"{self.label}: discard" if self.label else "discard"
        notes = {"discard": True}
        return [Clear(**self._discarded, label=label, _notes=notes)] if self._discarded else []

    def _read_color(self, attachment: Descriptor | None) -> None:
        self.has_color = attachment is not None
        if attachment is not None:
            self.resolve_target = attachment.get("resolveTarget")
            value = attachment.read("clearValue", _ZEROS["color"], color)
            self._read_ops(attachment, "color", "loadOp", "storeOp", value)

    def _read_aspect(self, attachment: Descriptor, aspect: str, format: str) -> None:
        load, store, read_only = (aspect + key for key in ("LoadOp", "StoreOp", "ReadOnly"))
        if attachment.read(read_only, False, check.flag):
            self.read_only[aspect] = attachment.spelt(read_only)
        is_present = aspect in FORMATS[format]
        is_writable = is_present and aspect not in self.read_only
        both = f"{attachment.name(load)} and {attachment.spelt(store)}"
        if is_writable and not (load in attachment and store in attachment):
            raise ValidationError(
                f"{both} are both required, because the format {format!r} has {aspect}; "
                f"give them, or set {attachment.spelt(read_only)}"
            )
        if not is_writable and (load in attachment or store in attachment):
            cause = f"the format {format!r} has no {aspect}"
            if is_present:
                cause = f"{attachment.spelt(read_only)} makes {aspect} read-only"
            raise ValidationError(f"{both} must be left out, because {cause}")

        value: float | None = None
        if aspect == "stencil":
            value = attachment.read("stencilClearValue", 0, check.integer, 0, UINT32_MAX) & 0xFF
        elif attachment.get(load) == "clear":
            value = attachment.read("depthClearValue", None, check.number, 0, 1)
        if is_writable:
            self._read_ops(attachment, aspect, load, store, value)

    def _read_ops(self, given: Descriptor, plane: str, load: str, store: str, value: Any) -> None:
        if given.choice(load, _LOAD_OPS) == "clear":
            self.cleared[plane] = value
        if given.choice(store, _STORE_OPS) == "discard":
            self._discarded[plane] = _ZEROS[plane]
