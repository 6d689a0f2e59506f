"""wgpu on Mesa's software Vulkan, behind the calls of stencillab.webgpu. Its lack is an error."""

import functools

import numpy as np
import wgpu

_SHADER = """
struct Corner {
    @builtin(position) @invariant position: vec4f,
    @location(0) @interpolate(flat) color: vec4f,
}
@vertex fn place(@location(0) position: vec3f, @location(1) color: vec4f) -> Corner {
    return Corner(vec4f(position, 1), color);
}
@fragment fn paint(corner: Corner) -> @location(0) vec4f { return corner.color; }
"""
_READER = """
@group(0) @binding(0) var plane: texture_KIND;
@group(0) @binding(1) var<storage, read_write> values: array<vec4f>;
@compute @workgroup_size(1) fn read(@builtin(global_invocation_id) at: vec3u) {
    let size = textureDimensions(plane);
    values[(at.z * size.y + at.y) * size.x + at.x] = vec4f(textureLoad(plane, at.xy, i32(at.z)));
}
"""
_LAYOUT = {
    "array_stride": 28,
    "attributes": [
        {"format": "float32x3", "offset": 0, "shader_location": 0},
        {"format": "float32x4", "offset": 12, "shader_location": 1},
    ],
}


@functools.cache
def _device_and_shader():
    for adapter in wgpu.gpu.enumerate_adapters_sync():
        if adapter.info["backend_type"] == "Vulkan" and "llvmpipe" in adapter.info["device"]:
            device = adapter.request_device_sync(required_features=["depth32float-stencil8"])
            return device, device.create_shader_module(code=_SHADER)
    raise RuntimeError("no software Vulkan: install Debian's mesa-vulkan-drivers")


@functools.cache
def _reader(plane, samples):
    device, _ = _device_and_shader()
    kind = {"color": "2d<f32>", "depth": "depth_2d", "stencil": "2d<u32>"}[plane]
    kind = kind.replace("2d", "multisampled_2d") if samples > 1 else kind
    module = device.create_shader_module(code=_READER.replace("KIND", kind))
    return device.create_compute_pipeline(layout="auto", compute={"module": module})


class RealDevice:
    def __init__(self, width, height, *, format, samples=1):
        self._device, self._shader = _device_and_shader()
        usage = wgpu.TextureUsage.RENDER_ATTACHMENT | wgpu.TextureUsage.TEXTURE_BINDING
        self._color, self._depth_stencil, self._resolved = (
            self._device.create_texture(
                size=(width, height, 1), format=each, usage=usage, sample_count=count
            )
            for each, count in (("rgba8unorm", samples), (format, samples), ("rgba8unorm", 1))
        )

    def complete_pipeline(self, descriptor):
        """The whole descriptor, with the shaders that the real thing needs."""
        vertex = {"module": self._shader, "entry_point": "place", "buffers": [_LAYOUT]}
        whole = descriptor | {"layout": "auto", "vertex": vertex}
        if "fragment" in whole:
            whole["fragment"] = whole["fragment"] | {"module": self._shader, "entry_point": "paint"}
        return whole

    def create_render_pipeline(self, **descriptor):
        return self._device.create_render_pipeline(**descriptor)

    def complete_pass(self, descriptor):
        """The whole descriptor, with views of the textures."""
        view = {"view": self._color.create_view()}
        whole = {"color_attachments": [each | view for each in descriptor["color_attachments"]]}
        for each in whole["color_attachments"]:
            each |= (
                {"resolve_target": self._resolved.create_view()} if "resolve_target" in each else {}
            )
        if "depth_stencil_attachment" in descriptor:
            view = {"view": self._depth_stencil.create_view()}
            whole["depth_stencil_attachment"] = descriptor["depth_stencil_attachment"] | view
        return whole

    def begin_render_pass(self, **descriptor):
        return _RealPass(self._device, descriptor)

    def read(self, plane):
        """A plane as floats, through a shader, since wgpu-py cannot copy one aspect of two."""
        texture = {"color": self._color, "resolved": self._resolved}.get(plane, self._depth_stencil)
        plane, samples = plane.replace("resolved", "color"), texture.sample_count
        layouts = {"stencil": "stencil8", "depth": texture.format.removesuffix("-stencil8")}
        aspect = {} if plane == "color" else {"aspect": f"{plane}-only", "format": layouts[plane]}
        view = texture.create_view(**aspect)
        width, height, _ = texture.size
        usage = wgpu.BufferUsage.STORAGE | wgpu.BufferUsage.COPY_SRC
        buffer = self._device.create_buffer(size=16 * width * height * samples, usage=usage)
        entries = [{"binding": 0, "resource": view}, {"binding": 1, "resource": {"buffer": buffer}}]
        layout = _reader(plane, samples).get_bind_group_layout(0)
        encoder = self._device.create_command_encoder()
        compute = encoder.begin_compute_pass()
        compute.set_pipeline(_reader(plane, samples))
        compute.set_bind_group(0, self._device.create_bind_group(layout=layout, entries=entries))
        compute.dispatch_workgroups(width, height, samples)
        compute.end()
        self._device.queue.submit([encoder.finish()])
        values = np.frombuffer(self._device.queue.read_buffer(buffer), np.float32)
        values = values.reshape((samples, height, width, 4)[samples == 1 :])
        return np.rint(values * 255) if plane == "color" else values[..., 0]


class _RealPass:
    def __init__(self, device, descriptor):
        self._device = device
        self._encoder = device.create_command_encoder()
        self._pass = self._encoder.begin_render_pass(**descriptor)

    def draw(self, mesh, *, color):
        corners = mesh.positions[mesh.indices.ravel()]
        data = np.hstack([corners, np.tile(color, (len(corners), 1))]).astype(np.float32)
        buffer = self._device.create_buffer_with_data(data=data, usage=wgpu.BufferUsage.VERTEX)
        self._pass.set_vertex_buffer(0, buffer)
        self._pass.draw(len(corners))

    def __getattr__(self, name):
        return getattr(self._pass, name)

    def __enter__(self):
        return self

    def __exit__(self, error_type, *details):
        if error_type is None:
            self._pass.end()
            self._device.queue.submit([self._encoder.finish()])
