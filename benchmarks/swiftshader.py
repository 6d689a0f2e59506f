"""Draws the timed frames with the SwiftShader that Chromium carries, through wgpu and Vulkan.

It covers what `workloads.py` uses. A frame's commands are recorded before the clock starts.
"""

from __future__ import annotations

import functools
import os
from pathlib import Path
from typing import Any

import numpy as np

import stencillab as sl
from support import glsl

_DRIVER = Path("/usr/lib/chromium/vk_swiftshader_icd.json")
_SLOT = 512  # bytes of uniforms for each draw
_MATRICES = ("clip_matrix", "model_matrix", "normal_matrix")
_VECTORS = ("base", "light", "eye", "ambient", "diffuse", "specular")
# The same shading as support/glsl.py. A line that starts with a feature's name needs that feature.
_SHADER = f"""
struct Uniforms {{
  {", ".join([*(f"{n}: mat4x4f" for n in _MATRICES), *(f"{n}: vec4f" for n in _VECTORS)])}
}}
@group(0) @binding(0) var<uniform> u: Uniforms;
TEXTURE @group(0) @binding(1) var image: texture_2d<f32>;
TEXTURE @group(0) @binding(2) var bilinear: sampler;
struct Corner {{
  @builtin(position) clip: vec4f,
LIT @location(0) position: vec3f, @location(1) normal: vec3f,
TEXTURE @location(2) uv: vec2f,
}}
@vertex fn place(
  @location(0) position: vec4f,
LIT @location(1) normal: vec3f,
TEXTURE @location(2) uv: vec2f,
) -> Corner {{
  var c: Corner;
  c.clip = u.clip_matrix * position;
LIT c.position = (u.model_matrix * position).xyz;
LIT c.normal = (u.normal_matrix * vec4f(normal, 0)).xyz;
TEXTURE c.uv = uv;
  return c;
}}
@fragment fn paint(c: Corner, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {{
  var color = u.base;
TEXTURE color *= textureSample(image, bilinear, c.uv);
LIT var n = normalize(c.normal); var l = u.light.xyz;
TWO_SIDED n = select(-n, n, is_front);
POINT_LIGHT l = normalize(l - c.position);
LIT let v = normalize(u.eye.xyz - c.position * u.eye.w);
LIT let glint = select(0.0, pow(max(dot(reflect(-l, n), v), 0.0), u.specular.w), dot(n, l) > 0);
LIT let lit = color.rgb * (u.ambient.rgb + u.diffuse.rgb * max(dot(n, l), 0.0));
LIT color = vec4f(lit + u.specular.rgb * glint, color.a);
  return color;
}}
"""


@functools.cache
def _device() -> Any:
    if not _DRIVER.exists():
        raise RuntimeError("no SwiftShader: install Debian's chromium")
    os.environ.update(VK_ICD_FILENAMES=str(_DRIVER), WGPU_BACKEND_TYPE="Vulkan")
    import wgpu

    adapter = wgpu.gpu.request_adapter_sync()
    if "SwiftShader" not in adapter.info["device"]:
        raise RuntimeError(f"wanted SwiftShader, but wgpu gave {adapter.info['device']}")
    return adapter.request_device_sync()


def _buffer(array: np.ndarray, usage: str) -> Any:
    return _device().create_buffer_with_data(data=np.ascontiguousarray(array), usage=usage)


def _face(face: sl.Stencil) -> dict[str, str]:
    return {n: getattr(face, n) for n in ("compare", "fail_op", "depth_fail_op", "pass_op")}


def _color_target(state: sl.State) -> dict[str, Any]:
    target = {"format": "rgba8unorm", "write_mask": 15 if state.color_mask else 0}
    if blend := state.blend:
        color = {n: getattr(blend, n) for n in ("src_factor", "dst_factor", "operation")}
        alpha = {n: getattr(blend, f"alpha_{n}") or value for n, value in color.items()}
        target["blend"] = {"color": color, "alpha": alpha}
    return target


@functools.cache
def _pipeline(state: sl.State, features: tuple[str, ...], columns: int, samples: int) -> Any:
    lines = (line.partition(" ") for line in _SHADER.splitlines())
    kept = (b if a in features else "" if a.isupper() else f"{a} {b}" for a, _, b in lines)
    module = _device().create_shader_module(code="\n".join(kept))
    widths = {0: columns, 1: 3 * ("LIT" in features), 2: 2 * ("TEXTURE" in features)}
    buffers = [
        {
            "array_stride": 4 * width,
            "attributes": [{"format": f"float32x{width}", "offset": 0, "shader_location": place}],
        }
        for place, width in widths.items()
        if width
    ]
    depth_stencil = {
        "format": "depth24plus-stencil8",
        "depth_compare": state.depth_compare,
        "depth_write_enabled": state.depth_write,
        "stencil_front": _face(state.faces[0]),
        "stencil_back": _face(state.faces[1]),
        "stencil_read_mask": state.stencil.read_mask,
        "stencil_write_mask": state.stencil.write_mask,
    }
    return _device().create_render_pipeline(
        layout="auto",
        vertex={"module": module, "buffers": buffers},
        fragment={"module": module, "targets": [_color_target(state)]},
        primitive={"cull_mode": state.cull, "front_face": state.front_face},
        depth_stencil=depth_stencil,
        multisample={"count": samples},
    )


class SwiftShader:
    """One scene, uploaded once. It must be a clear of everything, and then draws."""

    def __init__(self, scene: sl.Scene) -> None:
        self._size, self._samples = (scene.width, scene.height), scene.samples
        self._color, self._depth_stencil = (
            self._texture(layout, scene.samples)
            for layout in ("rgba8unorm", "depth24plus-stencil8")
        )
        self._clear, *draws = scene.steps
        values = np.zeros((len(draws), _SLOT // 4), np.float32)
        for row, draw in zip(values, draws, strict=True):
            given = glsl.uniforms(draw, 0, (0, 0, *self._size))
            parts = [given.get(name, np.eye(4)).T.ravel() for name in _MATRICES]
            flat = np.concatenate([*parts, *(given.get(name, np.zeros(4)) for name in _VECTORS)])
            row[: len(flat)] = flat
        self._uniforms, self._uploads = _buffer(values, "UNIFORM"), {}
        self._draws = [self._upload(draw, place) for place, draw in enumerate(draws)]
        self._recorded: list[Any] = []

    def _texture(self, layout: str, samples: int) -> Any:
        usage = "RENDER_ATTACHMENT" + "|COPY_SRC" * (layout == "rgba8unorm" and samples == 1)
        return _device().create_texture(
            size=(*self._size, 1), format=layout, usage=usage, sample_count=samples
        )

    def _upload(self, draw: sl.Draw, place: int) -> tuple[Any, ...]:
        mesh, features = draw.mesh, glsl.features_of(draw)
        front, back = (face.replace(ref=0) for face in draw.state.faces)
        state = draw.state.replace(stencil=front, stencil_back=back)
        pipeline = _pipeline(state, features, mesh.positions.shape[1], self._samples)
        arrays = [mesh.positions, *[mesh.normals] * bool(draw.lighting)]
        arrays += [mesh.uvs] * bool(draw.texture)
        if (mesh, features) not in self._uploads:
            vertices = [_buffer(array, "VERTEX") for array in arrays]
            self._uploads[mesh, features] = vertices, _buffer(mesh.indices, "INDEX")
        resources = [{"buffer": self._uniforms, "offset": place * _SLOT, "size": _SLOT}]
        resources += self._sampled(draw.texture) if draw.texture else []
        group = _device().create_bind_group(
            layout=pipeline.get_bind_group_layout(0),
            entries=[{"binding": n, "resource": each} for n, each in enumerate(resources)],
        )
        return draw, pipeline, group, *self._uploads[mesh, features]

    def _sampled(self, texture: sl.Texture) -> list[Any]:
        height, width = texture.image.shape[:2]
        usage, size = "TEXTURE_BINDING|COPY_DST", (width, height, 1)
        image = _device().create_texture(size=size, format="rgba8unorm", usage=usage)
        rows = {"bytes_per_row": 4 * width}
        _device().queue.write_texture({"texture": image}, texture.image.copy(), rows, size)
        sampler = _device().create_sampler(
            address_mode_u="repeat",
            address_mode_v="repeat",
            mag_filter="linear",
            min_filter="linear",
        )
        return [image.create_view(), sampler]

    def record(self, resolve_into: Any = None) -> None:
        """Once for each `render` to come."""
        color = {"view": self._color.create_view(), "load_op": "clear", "store_op": "store"}
        color |= {"clear_value": self._clear.color, "resolve_target": resolve_into}
        planes = {"view": self._depth_stencil.create_view()}
        for plane in ("depth", "stencil"):
            planes |= {f"{plane}_load_op": "clear", f"{plane}_store_op": "store"}
            planes[f"{plane}_clear_value"] = getattr(self._clear, plane)
        encoder = _device().create_command_encoder()
        one = encoder.begin_render_pass(color_attachments=[color], depth_stencil_attachment=planes)
        for draw, pipeline, group, vertices, indices in self._draws:
            one.set_pipeline(pipeline)
            one.set_stencil_reference(draw.state.stencil.ref)
            one.set_bind_group(0, group)
            for place, buffer in enumerate(vertices):
                one.set_vertex_buffer(place, buffer)
            one.set_index_buffer(indices, "uint32")
            one.draw_indexed(draw.mesh.indices.size)
        one.end()
        self._recorded.append(encoder.finish())

    def render(self) -> None:
        _device().queue.submit([self._recorded.pop()])
        _device().queue.on_submitted_work_done_sync()

    def picture(self) -> np.ndarray:
        """(H, W, 4), resolved."""
        whole = self._color if self._samples == 1 else self._texture("rgba8unorm", 1)
        self.record(None if whole is self._color else whole.create_view())
        self.render()
        width, height = self._size
        data = _device().queue.read_texture(
            {"texture": whole}, {"bytes_per_row": 4 * width}, (width, height, 1)
        )
        return np.frombuffer(data, np.uint8).reshape(height, width, 4)
