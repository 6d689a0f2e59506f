"""What version 1 of a capture's description holds. docs/capture-files.md says what it means."""

from __future__ import annotations

from stencillab import _arguments as check
from stencillab._scene_file.limits import Budget
from stencillab._scene_file.schema import STENCIL, Array, Fields
from stencillab._scene_file.structure import check_typed, check_value
from stencillab._scene_file.validate import FileKind

APIS = ("opengl", "webgl", "vulkan", "d3d11", "d3d12")
# While a target is replayed: our planes, a copy of them, the driver's, and its picture.
_BYTES_PER_SAMPLE = 28


def _patch(dtype: str) -> tuple[None, Fields]:
    return None, {"x": int, "y": int, "values": Array(dtype, (2, 3))}


_BYTES, _WORDS, _BOX = _patch("uint8"), _patch("uint32"), (None, [int])
_STATE: Fields = {
    "stencil_test": bool,
    "front": STENCIL,
    "back": STENCIL,
    "depth_compare": str,
    "depth_write": bool,
    "depth_range": [float],
    "depth_bias": float,
    "depth_bias_slope": float,
    "depth_clamp": bool,
    "z_from_minus_one": bool,
    "y_down": bool,
    "cull": str,
    "front_face": str,
    "color_mask": str,
    "scissor": _BOX,
    "viewport": [int],
    "line_width": float,
    "multisample": bool,
    "sample_mask": int,
}
_EVENT: Fields = {
    "type": str,
    "event": int,
    "label": str,
    "doubts": [str],
    "stencil_after": _BYTES,
    "depth_after": _WORDS,
}
_EVENTS: dict[str, Fields] = {
    "clear": {
        **_EVENT,
        "color": (None, [float]),
        "depth": (None, float),
        "stencil": (None, int),
        "depth_write": bool,
        "stencil_write_mask": int,
        "color_mask": str,
        "scissor": _BOX,
    },
    "draw": {
        **_EVENT,
        "state": _STATE,
        "positions": Array("float32"),
        "indices": Array("uint32"),
        "discarded_layers": _WORDS,
        "may_discard": bool,
    },
    "copy": {**_EVENT, "is_discard": bool},
}
_TARGET: Fields = {
    "name": str,
    "width": int,
    "height": int,
    "stencil": bool,
    "samples": int,
    "stencil_before": _BYTES,
    "depth_before": _WORDS,
    "picture": _WORDS,
    "events": [dict],
}
_CAPTURE: Fields = {
    "format": str,
    "version": int,
    "api": str,
    "driver": str,
    "remarks": [str],
    "targets": [_TARGET],
}


def _check_capture(description: Fields, budget: Budget) -> None:
    check_value(description, _CAPTURE, "capture", budget)
    check.choice("api", description["api"], APIS)
    for place, target in enumerate(description["targets"]):
        size = [check.side(f"a target's {side}", target[side]) for side in ("width", "height")]
        size[1] *= check.sample_count(target["samples"], size[0], size[1])
        budget.add_planes(size[0], size[1], _BYTES_PER_SAMPLE)
        check_typed(target["events"], _EVENTS, f"capture.targets[{place}].events", budget)
        for event in target["events"]:
            if (kind := event["type"]) == "draw":
                budget.add_mesh(event)
            elif kind == "copy":
                budget.add_planes(size[0], size[1], 1)
            if event["depth_after"]:
                budget.add_planes(size[0], size[1], 4 * (kind == "copy" or bool(event["doubts"])))


CAPTURE_FILE = FileKind("capture", 1, "`python -m stencillab capture`", _check_capture)
