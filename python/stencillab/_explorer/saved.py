"""The explorer as one file: every step's answers, worked out beforehand. saved.js reads them."""

from __future__ import annotations

import base64
import json
import os
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab._atomic import atomic_write
from stencillab._explorer import panels, sources
from stencillab._explorer.draft import Draft
from stencillab._explorer.pictures import Plane, driver_plane, legends, plane_of, step_planes
from stencillab._explorer.tiles import Tile, cut, runs
from stencillab._render.scene import Scene
from stencillab.display._bundle import mimebundle

MOST_BYTES = 200_000_000  # of planes, before they are deflated
MOST_PIXELS = 4096 * 2160  # in a plane, with its samples
MOST_HISTORIES = 20


def save_html(scene: Scene, path: str | os.PathLike[str]) -> None:
    scene._step_index(-1)  # which refuses an empty scene
    with atomic_write(path) as file:
        recording = base64.b64encode(zlib.compress(_recording(scene))).decode()
        body = (
            f"<noscript>{mimebundle(scene)['text/html']}</noscript>\n"
            f'<script type="text/plain" id="recording">{recording}</script>'
        )
        file.write(sources.whole_page(Path(path).stem, "saved.js", body).encode(errors="replace"))


def _recording(scene: Scene) -> bytes:
    """A line of JSON, and then the planes, whose sizes it gives."""
    tile = Tile(0, 0, scene.width, scene.height, 1, scene.samples * (scene.samples > 1))
    while (planes := _planes(scene, tile)) is None:
        stride = tile.stride if tile.samples else tile.stride * 2
        tile = Tile(0, 0, -(-scene.width // stride), -(-scene.height // stride), stride, 0)
    steps, found = scene.steps, scene.check()
    evidence = dict.fromkeys((*each.pixel, each.sample) for each in found if each.pixel)
    head = {
        "values": {
            "constants": panels.constants(scene, orbits=False)
            | {"languages": [(scene._api, panels.LANGUAGES[scene._api])], "isSaved": True},
            "findings": panels.findings(found),
            **panels.row_pages([e.row | {"key": i} for i, e in enumerate(Draft.of(scene).entries)]),
        },
        "warning": f"{panels.warning(scene)} {_what_is_left_out(scene, tile)}".strip(),
        "tile": tile._asdict(),
        "chosen": [panels.chosen(scene, i, step, scene._api) for i, step in enumerate(steps)],
        "legends": planes[1],
        "histories": {
            ",".join(map(str, place)): panels.history(scene.explain(*place), steps)
            for place in list(evidence)[:MOST_HISTORIES]
        },
        "sizes": {name: list(map(len, each)) for name, each in planes[0].items()},
    }
    packs = (pack for each in planes[0].values() for pack in each)
    return b"".join([json.dumps(head).encode(), b"\n", *packs])


def _planes(scene: Scene, tile: Tile) -> tuple[dict[str, list[bytes]], list[panels.Data]] | None:
    """Each step's planes and legends, or None if they are too large.

    A plane is stored as the bits that differ from the step before, which are few in a real frame.
    """
    if tile.columns * tile.rows * (1 + tile.samples) > MOST_PIXELS:
        return None
    still = {"result": plane_of(scene.render(), "color")}
    if scene._driver_picture is not None:
        still["driver"] = driver_plane(scene._driver_picture, scene.samples)
    packs = {name: [runs(_bits(plane, tile))] for name, plane in still.items()}
    last: dict[str, NDArray[Any]] = {}
    keys, size = [], 0
    for step in scene.trace():
        keys.append(legends(planes := step_planes(step)))
        for name, plane in planes.items():
            bits = _bits(plane, tile)
            packs.setdefault(name, []).append(runs(bits ^ last[name] if name in last else bits))
            last[name], size = bits, size + len(packs[name][-1])
        if size > MOST_BYTES and tile.columns * tile.rows > 1:
            return None
    return packs, keys


def _bits(plane: Plane, tile: Tile) -> NDArray[Any]:
    values = cut(*plane, tile)
    return values.view(np.uint32) if values.dtype == np.float32 else values


def _what_is_left_out(scene: Scene, tile: Tile) -> str:
    if tile.stride > 1:
        return f"To keep this page small, it has one pixel in {tile.stride}, across and down."
    has_lost_samples = scene.samples > 1 and not tile.samples
    return "To keep this page small, its samples are resolved." if has_lost_samples else ""
