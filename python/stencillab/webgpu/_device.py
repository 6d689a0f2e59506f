"""The device, which owns the attachments."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from stencillab import _arguments as check
from stencillab._front_end.recorder import Recorder
from stencillab._front_end.results import Results
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.steps import Clear
from stencillab.webgpu import _attachments, _render_pipeline
from stencillab.webgpu._descriptor import FORMATS, ValidationError, merged, sample_count, validated
from stencillab.webgpu._render_pass import RenderPass
from stencillab.webgpu._render_pipeline import RenderPipeline


class Device(Results):
    """A device with one RGBA8 colour texture, and a depth-stencil texture of `format` or None.

    Both are zeros to a pass that loads them first. Depth is stored as float32, whatever the format.
    With `samples=4` both are multisampled, and a pass can resolve colour to `resolve_target`.
    """

    _resolved: Framebuffer | None = None  # made on first use

    def __init__(
        self,
        width: int,
        height: int,
        *,
        format: str | None = "depth24plus-stencil8",
        samples: int = 1,
    ) -> None:
        if format is not None:
            format = validated(check.choice, "format", format, FORMATS)
        self._format = format
        samples = sample_count("samples", samples)
        aspects = () if format is None else FORMATS[format]
        self._recorder = Recorder(
            width, height, stencil="stencil" in aspects, samples=samples, api="webgpu"
        )
        self._depth_is_new = "depth" in aspects
        self._last_pass: RenderPass | None = None

    @property
    def resolve_target(self) -> Framebuffer:
        """A colour texture with one sample. A pass that has a `resolveTarget` writes it."""
        if self._resolved is None:
            self._resolved = self._recorder.framebuffer._like(Framebuffer, samples=1, stencil=False)
        return self._resolved

    def create_render_pipeline(
        self, descriptor: Mapping[str, Any] | None = None, /, **entries: Any
    ) -> RenderPipeline:
        """A pipeline from one dict, as in JavaScript, or from keywords, as in wgpu-py.

        `depthStencil` and `primitive` are enough. Of the stages, only `fragment.targets` counts.
        """
        pipeline = RenderPipeline(merged(descriptor, entries, _render_pipeline.KEYS))
        self._recorder.api = pipeline._api
        return pipeline

    def begin_render_pass(
        self, descriptor: Mapping[str, Any] | None = None, /, **entries: Any
    ) -> RenderPass:
        """A pass from `colorAttachments` and `depthStencilAttachment`, which need no `view`."""
        given = merged(descriptor, entries, _attachments.KEYS)
        attachments = _attachments.Attachments(given, self._format)
        self._choose_resolve_target(attachments)
        if (unended := self._last_pass) is not None and unended._is_open:
            unended._close()
            if not unended._was_refused:
                raise ValidationError(
                    "the previous render pass was not ended, and has been dropped; "
                    "call end() on each pass, or use it in a `with` block"
                )
        self._zero_new_depth(attachments)
        self._last_pass = RenderPass(self._recorder, attachments)
        return self._last_pass

    createRenderPipeline = create_render_pipeline
    beginRenderPass = begin_render_pass

    def _choose_resolve_target(self, attachments: _attachments.Attachments) -> None:
        """A framebuffer stands for itself, and any other view for the device's own."""
        if (given := attachments.resolve_target) is None:
            return
        source = self._recorder.framebuffer
        if source.samples == 1:
            raise ValidationError(
                "a resolve target needs a multisampled attachment; make the device with samples=4"
            )
        target = given if isinstance(given, Framebuffer) else self.resolve_target
        if target._shape != source._shape[1:]:
            raise ValidationError(
                f"the resolve target is {target._describe()}, but must be "
                f"{source.width}x{source.height} with one sample"
            )
        attachments.resolve_target = target

    def _zero_new_depth(self, attachments: _attachments.Attachments) -> None:
        """A new texture holds zeros, where the core's depth starts at 1."""
        last = self._last_pass
        if last is not None and last._has_run and "depth" in last._attachments.cleared:
            self._depth_is_new = False
        if self._depth_is_new and attachments.format and "depth" not in attachments.cleared:
            self._recorder.submit(Clear(depth=0.0, label="a new depth texture holds zeros"))
            self._depth_is_new = False

    def _recording(self) -> Recorder:
        return self._recorder

    def _finished(self) -> Recorder:
        last = self._last_pass
        if last is not None and last._is_open and not last._was_refused:
            raise ValidationError("a render pass is still open; call its end() to see what it drew")
        return self._recorder

    def __repr__(self) -> str:
        target = self._recorder.framebuffer
        samples = f", {target.samples} samples" * (target.samples > 1)
        size = f"{target.width}x{target.height}{samples}"
        return f"<WebGPU device {size}, {self._format or 'colour only'}>"
