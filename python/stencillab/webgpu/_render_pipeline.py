"""Render pipelines."""

from __future__ import annotations

from typing import Any

from stencillab import _arguments as check
from stencillab._pipeline.state import State
from stencillab.webgpu import _depth_stencil
from stencillab.webgpu._color_target import target_fields
from stencillab.webgpu._descriptor import (
    FORMATS,
    UINT32_MAX,
    Descriptor,
    ValidationError,
    sample_count,
)

KEYS = "label layout vertex primitive depthStencil multisample fragment"
_TOPOLOGIES = "point-list", "line-list", "line-strip", "triangle-list", "triangle-strip"


class RenderPipeline:
    """What `Device.create_render_pipeline` returns."""

    _samples = 1

    def __init__(self, given: Descriptor) -> None:
        self.label: str = given.read("label", "", check.instance, str)
        self._fields: dict[str, Any] = {}
        self._read_primitive(given)
        self._read_depth_stencil(given)
        self._read_stages(given)
        self._read_multisample(given.child("multisample", "count mask alphaToCoverageEnabled"))

    def _read_primitive(self, given: Descriptor) -> None:
        keys = "topology stripIndexFormat frontFace cullMode unclippedDepth"
        primitive = given.child("primitive", keys)
        self._topology = primitive.choice("topology", _TOPOLOGIES, "triangle-list")
        if "stripIndexFormat" in primitive:
            primitive.choice("stripIndexFormat", ("uint16", "uint32"))
            if not self._topology.endswith("strip"):
                raise ValidationError(
                    f"{primitive.name('stripIndexFormat')} is for strips only, and the topology is "
                    f"{self._topology!r}; leave it out"
                )
        self._fields |= {
            "front_face": primitive.choice("frontFace", ("ccw", "cw"), "ccw"),
            "cull": primitive.choice("cullMode", ("none", "front", "back"), "none"),
            "depth_clamp": primitive.read("unclippedDepth", False, check.flag),
        }

    def _read_depth_stencil(self, given: Descriptor) -> None:
        state = given.child("depthStencil", _depth_stencil.KEYS)
        self._api = "wgpu-py" if state.snake_case else "webgpu"
        self._format = state.choice("format", FORMATS) if "depthStencil" in given else None
        self._writes: set[str] = set()
        if self._format is None:
            return
        self._fields |= _depth_stencil.depth_stencil_fields(state, self._format, self._topology)
        core = State(**self._fields)
        if core.depth_write:
            self._writes.add("depth")
        # The whole mask counts here, though only its low 8 bits can ever be written.
        if _depth_stencil.mask(state, "stencilWriteMask") and any(
            side != core.cull and {face.fail_op, face.depth_fail_op, face.pass_op} != {"keep"}
            for side, face in zip(("front", "back"), core.faces, strict=True)
        ):
            self._writes.add("stencil")

    def _read_stages(self, given: Descriptor) -> None:
        given.child("vertex", "module entryPoint constants buffers")
        fragment = given.child("fragment", "module entryPoint constants targets")
        # None is for a short descriptor, which names no stage and suits a pass of either kind.
        self._has_color = False if "vertex" in given else None
        if "fragment" in given:
            target = fragment.only_entry("targets", "format blend writeMask")
            self._has_color = target is not None
            self._fields |= {} if target is None else target_fields(target)
        if self._has_color is False and self._format is None:
            raise ValidationError(
                f"the pipeline has nothing to draw to; give it {given.spelt('depthStencil')} or a "
                "colour target in fragment.targets"
            )

    def _read_multisample(self, given: Descriptor) -> None:
        self._samples = sample_count(given.name("count"), given.get("count", 1))
        mask = given.read("mask", UINT32_MAX, check.integer, 0, UINT32_MAX)
        from_alpha = given.read("alphaToCoverageEnabled", False, check.flag)
        name = given.name("alphaToCoverageEnabled")
        if from_alpha and self._samples == 1:
            raise ValidationError(f"{name} needs more than one sample; turn it off")
        if from_alpha and self._has_color is False:
            raise ValidationError(f"{name} needs a colour target to take alpha from; add one")
        self._fields |= {"sample_mask": mask & 0xFF, "alpha_to_coverage": from_alpha}

    def __repr__(self) -> str:
        label = f" {self.label!r}" if self.label else ""
        return f"<RenderPipeline{label}: {State(**self._fields)}>"
