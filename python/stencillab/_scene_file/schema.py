"""What the current version of the description holds. `upgrade.py` brings older ones up to it.

These tables are written out so that they cannot follow the classes. Every field is
required, so no file depends on a default. Anything new needs a new version.

A kind is a Python type, None, a list of one kind, a dict of fields, an `Array`, or a tuple of kinds
to choose from.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

FORMAT = "stencillab-scene"
VERSION = 2

DTYPES = {"uint8": "u1", "uint32": "<u4", "float32": "<f4"}
APIS = (
    *("stencillab", "opengl", "webgl", "webgpu", "wgpu-py", "wgpu", "vulkan", "d3d11", "d3d12"),
    *("metal", "unity", "threejs", "godot"),
)
# The notes that the checker reads. Any other may be a string, an integer or a flag.
NOTES = {
    "written_ref": int,
    "written_ref_back": int,
    "stencil_test_disabled": bool,
    "disabled_front": str,
    "disabled_back": str,
    "ref_unset": bool,
    "discard": bool,
    "depth_masked": bool,
    "history_start": bool,
    "driver_values": bool,
    "stand_in": str,
    "copied": bool,
    "mask_drawn_in": str,
    "mask_was_kept": bool,
    "drawn_without_stencil_in": str,
}

Fields = dict[str, Any]


@dataclass(frozen=True)
class Array:
    """A reference to numbers of one type, with one of these counts of axes."""

    dtype: str
    axes: tuple[int, ...] = (2,)


REFERENCE: Fields = {"dtype": str, "shape": [int], "offset": int}
_FLOATS = Array("float32")
_PIXELS = Array("uint8", (3,))
_MATRICES = (None, Array("float32", (2, 3)))
_RECTANGLE = (None, [int])

STENCIL: Fields = {
    "compare": str,
    "ref": int,
    "fail_op": str,
    "depth_fail_op": str,
    "pass_op": str,
    "read_mask": int,
    "write_mask": int,
}
BLEND: Fields = {
    "src_factor": str,
    "dst_factor": str,
    "operation": str,
    "alpha_src_factor": (None, str),
    "alpha_dst_factor": (None, str),
    "alpha_operation": (None, str),
    "constant": [float],
}
STATE: Fields = {
    "stencil": STENCIL,
    "stencil_back": (None, STENCIL),
    "depth_compare": str,
    "depth_write": bool,
    "cull": str,
    "front_face": str,
    "color_mask": str,
    "scissor": _RECTANGLE,
    "viewport": _RECTANGLE,
    "blend": (None, BLEND),
    "discard_below": (None, float),
    "discard_above": (None, float),
    "depth_bias": float,
    "depth_bias_slope": float,
    "depth_clamp": bool,
    "clip_planes": [[float]],
    "point_size": float,
    "line_width": float,
    "depth_range": [float],
    "tie_rule": str,
    "subpixel_bits": int,
    "clamp_bias": bool,
    "multisample": bool,
    "sample_mask": int,
    "alpha_to_coverage": bool,
}
LIGHTING: Fields = {
    "direction": (None, [float]),
    "position": (None, [float]),
    "ambient": (float, [float]),
    "diffuse": (float, [float]),
    "specular": (float, [float]),
    "shininess": float,
    "two_sided": bool,
}
MESH: Fields = {
    "positions": _FLOATS,
    "indices": Array("uint32"),
    "space": str,
    "topology": str,
    "colors": (None, _FLOATS),
    "normals": (None, _FLOATS),
    "uvs": (None, _FLOATS),
}
TEXTURE: Fields = {"image": _PIXELS, "filter": str, "wrap": str}
_STEP: Fields = {"type": str, "label": (None, str), "notes": dict}
STEPS: dict[str, Fields] = {
    "clear": {
        **_STEP,
        "color": (None, [float], Array("uint8", (3, 4))),
        "depth": (None, float, Array("float32", (2, 3))),
        "stencil": (None, int, Array("uint8", (2, 3))),
        "stencil_write_mask": int,
        "color_mask": str,
        "scissor": _RECTANGLE,
    },
    "draw": {
        **_STEP,
        "mesh": int,
        "state": int,
        "texture": (None, int),
        "color": [float],
        "transform": _MATRICES,
        "model": _MATRICES,
        "lighting": (None, LIGHTING),
        "discards": (None, Array("uint32")),
    },
}
SCENE: Fields = {
    "format": str,
    "version": int,
    "width": int,
    "height": int,
    "stencil": bool,
    "samples": int,
    "api": str,
    "meshes": [MESH],
    "textures": [TEXTURE],
    "states": [STATE],
    "steps": [dict],
}
