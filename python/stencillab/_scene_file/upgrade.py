"""Brings the description of an older scene file up to the current version, before it is checked."""

from __future__ import annotations

from typing import Any

from stencillab._scene_file.schema import Fields

# What version 2 added, with the values that draw as version 1 did.
_ADDED_IN_2: dict[str, Fields] = {
    "scene": {"samples": 1},
    "states": {
        "depth_range": [0, 1],
        "tie_rule": "top-left",
        "subpixel_bits": 8,
        "clamp_bias": False,
        "multisample": True,
        "sample_mask": 0xFF,
        "alpha_to_coverage": False,
    },
    "steps": {"discards": None},
}


def upgrade(description: Fields) -> None:
    if description["version"] > 1:
        return
    _add(_ADDED_IN_2["scene"], description, "scene")
    for table in ("states", "steps"):
        entries: Any = description.get(table)
        for index, entry in enumerate(entries if isinstance(entries, list) else ()):
            # The check that follows names what is wrong with any other entry.
            if isinstance(entry, dict) and entry.get("type") != "clear":
                _add(_ADDED_IN_2[table], entry, f"scene.{table}[{index}]")


def _add(added: Fields, entry: Fields, where: str) -> None:
    for name in added.keys() & entry.keys():
        raise ValueError(f"{where} has {name!r}, which version 1 lacks")
    entry.update(added)
