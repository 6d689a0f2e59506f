"""Replays each sample of one pixel of a scene, on a framebuffer of one pixel."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from stencillab import _arguments as check
from stencillab._explain.history import OP_FIELDS, History, Outcome, PixelEvent
from stencillab._pipeline.state import State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.fragments import (
    DEPTH_FAILED,
    FRAGMENT,
    PASSED,
    STENCIL_FAILED,
    Records,
    list_fragments,
    merge_fragments,
)
from stencillab._render.framebuffer import PLANES, Framebuffer
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw
from stencillab._wording import counted

_TESTED: dict[int, tuple[Outcome, str]] = {
    STENCIL_FAILED: ("stencil-failed", "the stencil test failed"),
    DEPTH_FAILED: ("depth-failed", "the depth test failed"),
    PASSED: ("passed", "no test failed"),
}


def explain(scene: Scene, x: int, y: int, sample: int = 0) -> History:
    """Every clear and fragment at column x of row y, counted from the top left."""
    x, y = check.integer("x", x, 0, scene.width - 1), check.integer("y", y, 0, scene.height - 1)
    if check.integer("sample", sample) not in range(scene.samples):
        raise ValueError(
            f"the scene has {counted(scene.samples, 'sample')} a pixel, counted from 0, "
            f"so there is no sample {check.shown(sample)}"
        )
    listed = {i: _listed(scene, s, x, y) for i, s in enumerate(scene.steps) if isinstance(s, Draw)}
    histories = [_history(_Sample(scene, x, y, n), listed) for n in range(scene.samples)]
    if scene.samples == 1:
        return histories[0]
    own = _course(histories[sample])
    return dataclasses.replace(
        histories[sample],
        stencils=tuple(each.stencil for each in histories),
        differing=tuple(each.sample for each in histories if _course(each) != own),
    )


def _course(history: History) -> object:
    """Leaves out depths and triangles' numbers, which differ inside any surface."""
    tested = (each for each in history if each.outcome in (*OP_FIELDS, "discarded"))
    return history.stencil, [(each.step, each.outcome, each.stencil_after) for each in tested]


def _listed(scene: Scene, draw: Draw, x: int, y: int) -> tuple[Records, Records]:
    """The fragments that reach a pixel's tests, and those that would with nothing to stop them."""

    def fragments(of: Draw) -> Records:
        batches = list(list_fragments(of, scene, (x, y, 1, 1)))
        return np.concatenate(batches, dtype=FRAGMENT) if batches else np.empty(0, FRAGMENT)

    free = _unrestricted(draw.state)
    bare = Draw(mesh=draw.mesh, state=free, transform=draw.transform, model=draw.model)
    return fragments(draw), fragments(bare)


def _history(pixel: _Sample, listed: Mapping[int, tuple[Records, Records]]) -> History:
    scene = pixel.scene
    events: list[PixelEvent] = []
    writers = [-1] * 8  # the step that last wrote each bit
    for index, step in enumerate(scene.steps):
        happened = (
            [pixel.clear(step)] if isinstance(step, Clear) else pixel.draw(step, *listed[index])
        )
        for fields in happened:
            read = fields["stencil"].read_mask if "stencil" in fields else 0
            last = max((each for bit, each in enumerate(writers) if read >> bit & 1), default=-1)
            fields["written_by"] = None if last < 0 else last
            events.append(event := PixelEvent(step=index, label=step.label, **fields))
            if event.write_mask and event.op != "keep":
                writers = [index if event.write_mask >> n & 1 else writers[n] for n in range(8)]
    return History(
        x=pixel.x,
        y=pixel.y,
        events=tuple(events),
        has_stencil=scene.has_stencil,
        sample=pixel.sample,
        **pixel.values(),
    )


@functools.lru_cache(maxsize=256)
def _unrestricted(state: State) -> State:
    """A state that covers the same pixels, and lets every fragment through."""
    kept = "viewport", "point_size", "line_width", "tie_rule", "subpixel_bits", "multisample"
    return State(**{name: getattr(state, name) for name in kept}, depth_clamp=True)


@functools.lru_cache(maxsize=256)
def _unmasked(face: Stencil) -> Stencil:
    return face.replace(write_mask=0xFF)


def _primitive(fragment: np.void) -> tuple[int, int]:
    return int(fragment["instance"]), int(fragment["primitive"])


class _Sample:
    """Its methods run a step, and give the fields of the events that came of it."""

    def __init__(self, scene: Scene, x: int, y: int, sample: int) -> None:
        self.scene, self.x, self.y, self.sample = scene, x, y, sample
        self._buffer = Framebuffer(1, 1, stencil=scene.has_stencil)

    def values(self, suffix: str = "") -> dict[str, Any]:
        return {
            f"stencil{suffix}": self._buffer.stencil.item(),
            f"depth{suffix}": self._buffer.depth.item(),
            f"color{suffix}": tuple(self._buffer.color[0, 0].tolist()),
        }

    def clear(self, clear: Clear) -> dict[str, Any]:
        fields = self.values("_before")
        if reason := self._outside(clear.scissor):
            return fields | self.values("_after") | {"outcome": "scissored", "reason": reason}
        here = self.sample, slice(self.y, self.y + 1), slice(self.x, self.x + 1)
        planes = {name: clear._values_at(name, *here) for name in PLANES}
        self._buffer._submit(clear.replace(scissor=None, **planes))
        if clear.stencil is not None and self._buffer.has_stencil:
            fields["op_result"] = np.asarray(planes["stencil"]).item()
            fields["write_mask"] = clear.stencil_write_mask
        return fields | self.values("_after") | {"outcome": "cleared"}

    def draw(self, draw: Draw, *listed: Records) -> Iterator[dict[str, Any]]:
        state = draw.state
        reached, covering = (each[each["sample"] == self.sample] for each in listed)
        arrived = set(map(_primitive, reached))
        fragments = [(each, True) for each in reached]
        fragments += [(each, False) for each in covering if _primitive(each) not in arrived]
        for fragment, arrives in sorted(fragments, key=lambda pair: _primitive(pair[0])):
            is_front = bool(fragment["is_front"])
            if not arrives and state.front_face == "cw" and draw.mesh.topology == "triangle-list":
                is_front = not is_front
            face = "front" if is_front else "back"
            instance, triangle = _primitive(fragment)
            fields = {"triangle": triangle, "instance": instance, "face": face}
            fields |= self.values("_before")
            fields |= self._merge(state, fragment) if arrives else self._stop(draw, face, fragment)
            yield fields | self.values("_after")

    def _outside(self, scissor: check.Rectangle | None) -> str:
        left, top, width, height = scissor or (0, 0, self.scene.width, self.scene.height)
        inside = left <= self.x < left + width and top <= self.y < top + height
        return "" if inside else f"the pixel is outside the scissor box {scissor}"

    def _stop(self, draw: Draw, face: str, fragment: np.void) -> dict[str, Any]:
        state = draw.state
        if draw.mesh.topology == "triangle-list" and state.cull in (face, "both"):
            reason = f"{face} faces are culled (front is {state.front_face})"
            return {"outcome": "culled", "reason": reason}
        if reason := self._outside(state.scissor):
            return {"outcome": "scissored", "reason": reason}
        depth = float(fragment["depth"])
        if state.clip_planes and (state.depth_clamp or 0 < depth < 1):
            return {"outcome": "clipped", "reason": "a clip plane cuts it away here"}
        where = "in front of the near plane" if depth < 0.5 else "beyond the far plane"
        return {"outcome": "clipped", "reason": f"here it lies {where}"}

    def _merge(self, state: State, fragment: np.void) -> dict[str, Any]:
        fields: dict[str, Any] = {
            "fragment_depth": float(fragment["depth"]),
            "fragment_color": tuple(fragment["color"].tolist()),
        }
        if fragment["discarded"]:
            reason = self._why_discarded(state, fragment["color"][3])
            return fields | {"outcome": "discarded", "reason": reason}
        moved = np.array([fragment], FRAGMENT)
        moved["x"] = moved["y"] = moved["sample"] = 0
        (merged,) = merge_fragments(self._buffer._native, state, moved)
        outcome, reason = _TESTED[int(merged["outcome"])]
        fields["outcome"] = outcome
        if outcome != "stencil-failed":
            fields["depth_compare"] = state.depth_compare
        if not self._buffer.has_stencil:
            return fields | {"reason": "there is no stencil buffer, so no stencil test and no op"}
        face = state.faces[not fragment["is_front"]]
        return fields | {
            "stencil": face,
            "write_mask": face.write_mask,
            "op_result": int(_unmasked(face).apply(merged["stencil_before"], outcome == "passed")),
            "reason": f"{reason}, so {OP_FIELDS[outcome]} runs",
        }

    def _why_discarded(self, state: State, alpha: np.float32) -> str:
        if not state.sample_mask >> self.sample & 1:
            return f"sample_mask=0b{state.sample_mask:b} leaves out sample {self.sample}"
        if state.discard_below is not None and alpha < np.float32(state.discard_below):
            return f"its alpha, {alpha:g}, is under discard_below={state.discard_below:g}"
        if state.discard_above is not None and alpha > np.float32(state.discard_above):
            return f"its alpha, {alpha:g}, is over discard_above={state.discard_above:g}"
        if state.alpha_to_coverage and alpha <= (least := self.sample / self.scene.samples):
            return (
                f"alpha-to-coverage keeps sample {self.sample} only if alpha is over {least:g}, "
                f"and it is {alpha:g}"
            )
        return "the shader discarded it"
