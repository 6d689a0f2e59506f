"""Experiment with the graphics stencil buffer, with no GPU, driver or window."""

import importlib as _importlib
import typing as _typing

from stencillab._geometry.join import join_meshes
from stencillab._geometry.mesh import Mesh
from stencillab._geometry.shapes import circle, polygon, rect
from stencillab._geometry.solids import box, quad, sphere, torus
from stencillab._geometry.transforms import (
    fit_camera,
    look_at,
    orthographic,
    perspective,
    rotate,
    scale,
    translate,
)
from stencillab._pipeline.blend import Blend
from stencillab._pipeline.lighting import Phong
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Compare, Op, Stencil
from stencillab._pipeline.texture import Texture
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab._render.settings import Settings, configure
from stencillab._render.shader import Fragments
from stencillab._render.steps import Clear, Draw

if _typing.TYPE_CHECKING:
    from stencillab._capture import Capture, CapturedTarget, StepMatch, load_capture
    from stencillab._check import Finding
    from stencillab._edit import Edit
    from stencillab._explain import History, PixelEvent, StepTrace, Trace
    from stencillab._explorer import explore
    from stencillab._fix import Fix, Fixes
    from stencillab._geometry.load import load_mesh
    from stencillab._scene_file import load_scene
    from stencillab._search import (
        Equivalence,
        Example,
        Pass,
        Solution,
        Solutions,
        Sweep,
        equivalent,
        simplify,
        solve,
        sweep,
    )
    from stencillab._translate import export, parse, parse_all, parse_scene

__version__ = "0.1.0"

__all__ = [
    "Blend",
    "Capture",
    "CapturedTarget",
    "Clear",
    "Compare",
    "Draw",
    "Edit",
    "Equivalence",
    "Example",
    "Finding",
    "Fix",
    "Fixes",
    "Fragments",
    "Framebuffer",
    "History",
    "Mesh",
    "Op",
    "Pass",
    "Phong",
    "PixelEvent",
    "Scene",
    "Settings",
    "Solution",
    "Solutions",
    "State",
    "Stencil",
    "StepMatch",
    "StepTrace",
    "Sweep",
    "Texture",
    "Trace",
    "box",
    "circle",
    "configure",
    "equivalent",
    "explore",
    "export",
    "fit_camera",
    "join_meshes",
    "load_capture",
    "load_mesh",
    "load_scene",
    "look_at",
    "orthographic",
    "parse",
    "parse_all",
    "parse_scene",
    "perspective",
    "polygon",
    "quad",
    "rect",
    "rotate",
    "scale",
    "simplify",
    "solve",
    "sphere",
    "sweep",
    "torus",
    "translate",
]

# Imported on first use, to keep `import stencillab` quick: name -> the module that defines it.
_ON_DEMAND = {
    **dict.fromkeys(("Capture", "CapturedTarget", "StepMatch", "load_capture"), "_capture"),
    "Finding": "_check",
    "Edit": "_edit",
    "History": "_explain",
    "PixelEvent": "_explain",
    "StepTrace": "_explain",
    "Trace": "_explain",
    "explore": "_explorer",
    "Fix": "_fix",
    "Fixes": "_fix",
    "load_mesh": "_geometry.load",
    "load_scene": "_scene_file",
    "Equivalence": "_search",
    "Example": "_search",
    "Pass": "_search",
    "Solution": "_search",
    "Solutions": "_search",
    "Sweep": "_search",
    "equivalent": "_search",
    "simplify": "_search",
    "solve": "_search",
    "sweep": "_search",
    "export": "_translate",
    "parse": "_translate",
    "parse_all": "_translate",
    "parse_scene": "_translate",
}
_SUBMODULES = ("course", "display", "gl", "recipes", "testing", "webgpu")


def _publish(value: object) -> object:
    """Makes pickles name a class by its public path, so that private modules are free to move."""
    if isinstance(value, type):
        value.__module__ = __name__
    return value


for _name in __all__:
    _publish(globals().get(_name))

if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _importlib.import_module(f"{__name__}.{name}")
        if name not in _ON_DEMAND:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = _importlib.import_module(f"{__name__}.{_ON_DEMAND[name]}")
        return globals().setdefault(name, _publish(getattr(module, name)))

    def __dir__() -> list[str]:
        return sorted({*__all__, *_SUBMODULES})
