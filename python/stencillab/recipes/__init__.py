"""The classic stencil techniques. Each takes your meshes and returns a labelled `Scene`.

These arguments mean the same wherever they appear:

- `meshes`: one `Mesh` or several, in any units and at any place.
- `width`, `height`: the scene's size in pixels.
- `camera`: a 4x4 transform to clip space; None frames the meshes. Pixel-space meshes ignore it.
- `color`: one colour, or a list with one for each mesh; None takes them from a palette.
- `lighting`: a `Phong`.
- `background`: the colour that the scene is cleared to.
"""

from stencillab.recipes._clip import clip
from stencillab.recipes._cross_section import cross_section
from stencillab.recipes._csg import csg
from stencillab.recipes._fill_path import fill_path
from stencillab.recipes._lens_of_truth import lens_of_truth
from stencillab.recipes._mirror import mirror
from stencillab.recipes._outline import outline
from stencillab.recipes._overdraw import overdraw
from stencillab.recipes._portal import portal
from stencillab.recipes._shadow_volumes import shadow_volumes
from stencillab.recipes._tiles import tiles
from stencillab.recipes._volume_intersections import VolumeScene, volume_intersections

__all__ = [
    "VolumeScene",
    "clip",
    "cross_section",
    "csg",
    "fill_path",
    "lens_of_truth",
    "mirror",
    "outline",
    "overdraw",
    "portal",
    "shadow_volumes",
    "tiles",
    "volume_intersections",
]

VolumeScene.__module__ = __name__  # so that pickles name the public path
