"""Captures written by the rules of docs/capture-files.md."""

import json
import zipfile

import numpy as np

KEEP = {
    "compare": "always",
    "ref": 0,
    "fail_op": "keep",
    "depth_fail_op": "keep",
    "pass_op": "keep",
    "read_mask": 255,
    "write_mask": 255,
}
MARK = KEEP | {"pass_op": "replace", "ref": 1}
LEFT_HALF = np.array([(-1, -1, 0, 1), (0, -1, 0, 1), (0, 1, 0, 1), (-1, 1, 0, 1)], np.float32)


def patch(x, y, values, dtype=np.uint8):
    return {"x": x, "y": y, "values": np.array(values, dtype)}


def draw(face, stencil_after=None, *, state=(), **fields):
    plain = {
        "stencil_test": True, "front": face, "back": face, "depth_compare": "always",
        "depth_write": False, "depth_range": [0, 1], "depth_bias": 0, "depth_bias_slope": 0,
        "depth_clamp": False, "multisample": True, "sample_mask": 255,
        "z_from_minus_one": False, "y_down": False, "cull": "none", "front_face": "ccw",
        "color_mask": "rgba", "scissor": None, "viewport": [0, 0, 8, 4], "line_width": 1,
    }  # fmt: skip
    return {
        "type": "draw", "event": 7, "label": "draw", "doubts": [], "stencil_after": stencil_after,
        "depth_after": None, "state": plain | dict(state), "positions": LEFT_HALF,
        "indices": np.array([(0, 1, 2), (0, 2, 3)], np.uint32), "discarded_layers": None,
        "may_discard": False, **fields,
    }  # fmt: skip


def mask(**fields):
    return draw(MARK, patch(0, 0, np.ones((4, 4))), **fields)


def write(folder, *events, target=(), **fields):
    data = bytearray()

    def reference(array):
        data.extend(array.tobytes())
        return {"dtype": array.dtype.name, "shape": array.shape, "offset": len(data) - array.nbytes}

    planes = dict.fromkeys(["stencil_before", "depth_before", "picture"]) | {"samples": 1}
    only = {"name": "main", "width": 8, "height": 4, "stencil": True, "events": events, **planes}
    description = {"format": "stencillab-capture", "version": 1, "api": "vulkan", "driver": "none"}
    description |= {"remarks": [], "targets": [only | dict(target)], **fields}
    with zipfile.ZipFile(folder / "frame.capture", "w") as archive:
        archive.writestr("capture.json", json.dumps(description, default=reference))
        archive.writestr("arrays.bin", bytes(data))
    return folder / "frame.capture"
