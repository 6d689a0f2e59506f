"""Render passes."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any, Self

from stencillab import _arguments as check
from stencillab._front_end.drawing import Drawer
from stencillab._front_end.recorder import Recorder
from stencillab._render.steps import Draw, Note, Step
from stencillab._wording import counted
from stencillab.webgpu._attachments import Attachments
from stencillab.webgpu._color_target import color as read_color
from stencillab.webgpu._descriptor import UINT32_MAX, ValidationError, validated
from stencillab.webgpu._render_pipeline import RenderPipeline

_VIEWPORT_REACH = 2 * check.MAX_SIDE


class RenderPass(Drawer):
    """What `Device.begin_render_pass` returns. Nothing reaches the buffers until it ends.

    As a context manager it ends with the block, and is dropped whole if the block raises.
    """

    def __init__(self, recorder: Recorder, attachments: Attachments) -> None:
        self._recorder = recorder
        self._attachments = attachments
        self._steps: list[Step] = [*attachments.loads()]
        self._is_open = True
        self._was_refused = False
        self._has_run = False
        self._pipeline: RenderPipeline | None = None
        self._reference: int | None = None
        self._blend_constant = (0.0, 0.0, 0.0, 0.0)
        self._boxes: dict[str, check.Rectangle] = {}
        self._depth_range = (0.0, 1.0)

    def set_pipeline(self, pipeline: RenderPipeline) -> None:
        with self._command():
            _check_fit(check.instance("pipeline", pipeline, RenderPipeline), self._attachments)
            if pipeline._samples != (samples := self._recorder.framebuffer.samples):
                raise ValidationError(
                    f"the pipeline's multisample.count is {pipeline._samples}, but the attachments "
                    f"have {counted(samples, 'sample')}; set it to {samples}, or make the device "
                    f"with samples={pipeline._samples}"
                )
            self._pipeline = pipeline

    def set_stencil_reference(self, reference: int) -> None:
        """The reference for both faces, of which the low 8 bits count. Each pass starts at 0."""
        with self._command():
            self._reference = validated(check.integer, "reference", reference, 0, UINT32_MAX)

    def set_blend_constant(self, color: Any) -> None:
        with self._command():
            self._blend_constant = validated(read_color, "color", color)

    def set_scissor_rect(self, x: int, y: int, width: int, height: int) -> None:
        """From the top left, and wholly inside the attachments."""
        with self._command():
            given = {"x": x, "y": y, "width": width, "height": height}
            x, y, width, height = (
                validated(check.integer, name, value, 0, UINT32_MAX)
                for name, value in given.items()
            )
            target = self._recorder.framebuffer
            if x + width > target.width or y + height > target.height:
                raise ValidationError(
                    f"the scissor rectangle reaches ({x + width}, {y + height}), but must lie "
                    f"within the {target.width}x{target.height} attachments"
                )
            self._boxes["scissor"] = x, y, width, height

    def set_viewport(
        self, x: float, y: float, width: float, height: float, min_depth: float, max_depth: float
    ) -> None:
        """From the top left, in whole pixels."""
        with self._command():
            width = validated(check.number, "width", width, 0, check.MAX_SIDE)
            height = validated(check.number, "height", height, 0, check.MAX_SIDE)
            x = validated(check.number, "x", x, -_VIEWPORT_REACH, _VIEWPORT_REACH - 1 - width)
            y = validated(check.number, "y", y, -_VIEWPORT_REACH, _VIEWPORT_REACH - 1 - height)
            near = validated(check.number, "min_depth", min_depth, 0, 1)
            far = validated(check.number, "max_depth", max_depth, near, 1)
            box = int(x), int(y), int(width), int(height)
            if box != (x, y, width, height):
                raise NotImplementedError("stencillab's viewports lie on whole pixels; round it")
            self._boxes["viewport"], self._depth_range = box, (near, far)

    def end(self) -> None:
        """Runs the load ops, the draws, the resolve and the store ops."""
        with self._command():
            steps, most = self._close(), self._attachments.most_draws
            if (draws := sum(isinstance(step, Draw) for step in steps)) > most:
                raise ValidationError(
                    f"the pass has {counted(draws, 'draw')}, which is over its maxDrawCount of "
                    f"{most:,}, and has been dropped; raise that, or split the pass"
                )
            self._has_run = True
        for step in steps:
            self._recorder.submit(step)
        if (resolved := self._attachments.resolve_target) is not None:
            resolved.color[...] = self._recorder.framebuffer._resolved("color")
        for step in self._attachments.stores():
            self._recorder.submit(step)

    setPipeline = set_pipeline
    setStencilReference = set_stencil_reference
    setBlendConstant = set_blend_constant
    setScissorRect = set_scissor_rect
    setViewport = set_viewport

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *details: object) -> None:
        if error_type is not None:
            self._close()
        elif self._is_open:
            self.end()

    def __repr__(self) -> str:
        label = f" {self._attachments.label!r}" if self._attachments.label else ""
        return f"<RenderPass{label}, {'open' if self._is_open else 'ended'}>"

    def _close(self) -> list[Step]:
        steps, self._steps, self._is_open = self._steps, [], False
        return steps

    @contextlib.contextmanager
    def _command(self) -> Iterator[None]:
        if not self._is_open:
            raise ValidationError("this render pass has ended; begin a new one")
        try:
            yield
        except Exception:
            self._was_refused = True
            raise

    def _recording(self) -> Recorder:
        return self._recorder

    def _current_pipeline(self) -> RenderPipeline:
        if self._pipeline is None:
            raise ValidationError("no pipeline is set; each pass must call set_pipeline to draw")
        return self._pipeline

    def _state_fields(self) -> dict[str, Any]:
        with self._command():
            pipeline = self._current_pipeline()
        fields: dict[str, Any] = pipeline._fields | self._boxes
        fields["depth_range"] = self._depth_range
        is_biased = fields.get("depth_bias") or fields.get("depth_bias_slope")
        fields["clamp_bias"] = bool(is_biased) and self._depth_range != (0, 1)
        for face in ("stencil", "stencil_back"):
            if fields.get(face) is not None:
                fields[face] = fields[face].replace(ref=(self._reference or 0) & 0xFF)
        if "blend" in fields:
            fields["blend"] = fields["blend"].replace(constant=self._blend_constant)
        if False in (pipeline._has_color, self._attachments.has_color):
            fields["color_mask"] = ""
        return fields

    def _draw(self, step: Draw) -> None:
        with self._command():
            pipeline = self._current_pipeline()
            if step.mesh.topology.split("-")[0] != pipeline._topology.split("-")[0]:
                raise ValidationError(
                    f"the mesh is a {step.mesh.topology}, but the pipeline's primitive.topology is "
                    f"{pipeline._topology!r}; make them agree"
                )
            step = step.replace(
                label=(pipeline.label or None) if step.label is None else step.label,
                _notes=_reference_notes(self._reference),
            )
            self._steps.append(step)


def _reference_notes(reference: int | None) -> dict[str, Note]:
    if reference is None:
        return {"ref_unset": True}
    return {"written_ref": reference, "written_ref_back": reference} if reference > 255 else {}


def _check_fit(pipeline: RenderPipeline, attachments: Attachments) -> None:
    name = f"the pipeline {pipeline.label!r}" if pipeline.label else "the pipeline"
    if pipeline._format != attachments.format:
        ours, theirs = (
            "none" if format is None else repr(format)
            for format in (pipeline._format, attachments.format)
        )
        raise ValidationError(
            f"the depth-stencil format of {name} is {ours}, but that of the pass's attachment is "
            f"{theirs}; they must match"
        )
    if {pipeline._has_color, attachments.has_color} == {True, False}:
        raise ValidationError(
            f"{name} has a colour target, but the pass has no colour attachment; add one"
            if pipeline._has_color
            else f"the pass has a colour attachment, but {name} has no colour target; "
            "to draw no colour, give it a target whose write mask is 0"
        )
    for aspect in sorted(pipeline._writes & attachments.read_only.keys()):
        fix = "turn its depth write off"
        if aspect == "stencil":
            fix = "make its ops 'keep' or its stencil write mask 0"
        raise ValidationError(
            f"{name} writes {aspect}, but {attachments.read_only[aspect]} makes that read-only in "
            f"this pass; {fix}, or give the pass load and store ops instead"
        )
