"""WebGPU pipelines and render passes, spelt as in JavaScript or wgpu-py, recorded as a scene."""

from stencillab.webgpu._color_target import GPUColorWrite
from stencillab.webgpu._descriptor import ValidationError
from stencillab.webgpu._device import Device
from stencillab.webgpu._render_pass import RenderPass
from stencillab.webgpu._render_pipeline import RenderPipeline

__all__ = ["Device", "GPUColorWrite", "RenderPass", "RenderPipeline", "ValidationError"]

for _name in __all__:
    globals()[_name].__module__ = __name__  # pickles and tracebacks name the public path
