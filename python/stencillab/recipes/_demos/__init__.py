"""A ready scene for each recipe, made from a mesh, a size and a count of samples.

With None for the mesh, it has geometry of its own.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from stencillab import Mesh, Scene
from stencillab.recipes._demos import flat, solid

DEMOS: dict[str, Callable[[Mesh | None, int, int, int], Scene]] = {
    "clip": flat.clip,
    "nested-clips": flat.nested_clips,
    "tiles": flat.tiles,
    "lens-of-truth": solid.lens_of_truth,
    "volume-intersections": solid.volume_intersections,
    "outline": solid.outline,
    "portal": solid.portal,
    "mirror": solid.mirror,
    "shadow-volumes": partial(solid.shadow_volumes, method="depth-fail"),
    "shadow-volumes-depth-pass": partial(solid.shadow_volumes, method="depth-pass"),
    "fill-path": partial(flat.fill_path, rule="non-zero"),
    "fill-path-even-odd": partial(flat.fill_path, rule="even-odd"),
    "cross-section": solid.cross_section,
    "csg": partial(solid.csg, operation="intersection"),
    "csg-difference": partial(solid.csg, operation="difference"),
    "overdraw": solid.overdraw,
}
