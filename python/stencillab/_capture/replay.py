"""Draws a captured target's events, and compares the stencil with the driver's after each.

Where the two differ, steps are added that put the driver's values there, so that one difference
does not spoil all that follows.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator

import numpy as np

from stencillab._capture.capture import CapturedTarget, StepMatch
from stencillab._capture.discards import Flags, inferred_discards, recorded_discards
from stencillab._capture.driver import DriverPlanes, paste
from stencillab._capture.steps import clear_of, draw_of, label_of
from stencillab._geometry.shapes import coverage_mesh
from stencillab._pipeline.state import TIE_RULES, State
from stencillab._pipeline.stencil import Stencil
from stencillab._render.framebuffer import Framebuffer
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw, Step
from stencillab._scene_file.schema import Fields

_DEPTH_TOLERANCE = 1e-4  # over a 16-bit buffer's step
_MISSES_BY_CHANCE = 16  # how far the right rules may fall behind wrong ones
_FROM_DRIVER = {"driver_values": True}


def replay_target(target: Fields, api: str, driver: str) -> CapturedTarget:
    """Tries the rules that drivers differ in, likeliest first, and keeps those that match best."""
    steps = _steps_of(target["events"], api)
    ties = TIE_RULES[::-1] if api in ("opengl", "webgl") else TIE_RULES
    grids = (4, 8) if "SwiftShader" in driver else (8, 4)
    best: _Replay | None = None
    for bits, tie_rule in itertools.product(grids, ties):
        replay = _Replay(target, tie_rule, bits)
        if replay.run(steps, best):
            best = replay
    assert best is not None

    scene = _empty_scene(target)
    scene._api = api
    scene = scene.with_steps(best.steps)
    picture = None
    if target["picture"] is not None:
        words = paste(np.zeros((scene.height, scene.width), "<u4"), target["picture"])
        picture = scene._driver_picture = words.view(np.uint8).reshape(*words.shape, 4)
    return CapturedTarget(
        name=target["name"],
        scene=scene,
        picture=picture,
        matches=tuple(best.matches),
    )


def _empty_scene(target: Fields) -> Scene:
    return Scene(**{name: target[name] for name in ("width", "height", "stencil", "samples")})


def _pixels(flags: Flags) -> Flags:
    """Those with any sample flagged."""
    return flags if flags.ndim == 2 else np.asarray(flags.any(axis=0))


def _steps_of(events: list[Fields], api: str) -> list[Clear | Draw | None]:
    """None stands for a step that only the driver's values can give."""
    steps: list[Clear | Draw | None] = [
        draw_of(event, api)
        if event["type"] == "draw"
        else clear_of(event)
        if event["type"] == "clear"
        else None
        for event in events
    ]
    # A discard just before a clear, if it changed nothing, would only hide what the clear wipes.
    for index, (event, following) in enumerate(zip(events, steps[1:], strict=False)):
        is_idle = event.get("is_discard") and event["stencil_after"] is None
        if (
            is_idle
            and isinstance(following, Clear)
            and following.stencil is not None
            and not following.scissor
        ):
            steps[index] = Clear(label=label_of(event))
    return steps


@functools.lru_cache(maxsize=1024)
def _with_rules(state: State, tie_rule: str, subpixel_bits: int) -> State:
    return state.replace(tie_rule=tie_rule, subpixel_bits=subpixel_bits)


def _can_write_stencil(state: State) -> bool:
    return any(
        face.write_mask and {face.fail_op, face.depth_fail_op, face.pass_op} != {"keep"}
        for face in state.faces
    )


class _Replay:
    def __init__(self, target: Fields, tie_rule: str, subpixel_bits: int) -> None:
        self._target, self._rules = target, (tie_rule, subpixel_bits)
        self.steps: list[Step] = []
        self.matches: list[StepMatch] = []
        self._misses = [0]  # so far, after each event
        self._doubt_about_depth = ""

    def run(self, steps: list[Clear | Draw | None], rival: _Replay | None) -> bool:
        """Whether it does better than the rival. It gives up once it is clearly behind."""
        if rival and rival._misses[-1] == 0:
            return False
        target = self._target
        self._ours = _empty_scene(target).render()
        self._driver = DriverPlanes(target, self._ours._shape)
        self._add(self._drivers_planes("before the frame", depth=True))
        for event, step in zip(target["events"], steps, strict=True):
            self._driver.advance(event)
            self._replay(event, step)
            if rival and self._misses[-1] > rival._misses[len(self.matches)] + _MISSES_BY_CHANCE:
                return False
        return not rival or self._misses[-1] < rival._misses[-1]

    def _add(self, step: Step) -> None:
        self._ours._submit(step)
        self.steps.append(step)

    def _drivers_planes(self, label: str, *, depth: bool, stencil: bool = True) -> Clear:
        """A clear to them. A plane that holds one value is given as that value."""
        planes: Fields = {"stencil": self._driver.stencil} if stencil else {}
        planes |= {"depth": self._driver.depth()} if depth else {}
        values: Fields = {
            name: each.flat[0].item() if each.min() == each.max() else each
            for name, each in planes.items()
        }
        return Clear(**values, label=label)

    def _replay(self, event: Fields, step: Clear | Draw | None) -> None:
        index, inferred = len(self.steps), 0
        if step is None:
            copy = self._drivers_planes(label_of(event), depth=event["depth_after"] is not None)
            self._add(copy.replace(_notes={"discard": True}) if event["is_discard"] else copy)
        elif isinstance(step, Clear):
            self._add(step)
        else:
            inferred = self._draw(event, step)
        wrong = self._ours.stencil != self._driver.stencil
        pixels = _pixels(wrong)
        differing = int(np.count_nonzero(pixels)) if self._target["stencil"] else 0
        cause = self._likely_cause(event, self.steps[index], pixels) if differing else None
        self.matches.append(
            StepMatch(
                step=index,
                event=event["event"],
                equal=pixels.size - differing,
                differing=differing,
                inferred=inferred,
                cause=cause,
            )
        )
        self._misses.append(self._misses[-1] + differing + inferred)
        if differing:
            for correction in self._corrections(event, wrong):
                self._add(correction)
        self._follow_depth(event, self.steps[index])

    def _draw(self, event: Fields, draw: Draw) -> int:
        """Returns at how many pixels discards were inferred."""
        draw = draw.replace(state=_with_rules(draw.state, *self._rules))
        if event["discarded_layers"] is not None:
            shape = self._ours._shape[-event["discarded_layers"]["values"].ndim :]
            layers = paste(np.zeros(shape, np.uint32), event["discarded_layers"])
            if layers.any():
                draw = draw.replace(discards=recorded_discards(draw, layers))
        if not (event["may_discard"] and (event["depth_after"] or _can_write_stencil(draw.state))):
            self._add(draw)
            return 0
        before = self._before_draw()
        drivers_depth = self._driver.depth() if event["depth_after"] else None

        def is_wrong(planes: Framebuffer) -> Flags:
            wrong: Flags = planes.stencil != self._driver.stencil
            if drivers_depth is not None:
                written = planes.depth != before.depth
                wrong |= written & (np.abs(planes.depth - drivers_depth) > _DEPTH_TOLERANCE)
            return wrong

        self._add(draw)
        if not (wrong := is_wrong(self._ours)).any():
            return 0
        draw = draw.replace(discards=inferred_discards(draw, before, self._ours, wrong, is_wrong))
        self._ours.stencil[...], self._ours.depth[...] = before.stencil, before.depth
        self.steps.pop()
        self._add(draw)
        return int(np.count_nonzero(_pixels(wrong) & ~_pixels(is_wrong(self._ours))))

    def _before_draw(self) -> Framebuffer:
        kept = self._spare
        kept.stencil[...], kept.depth[...] = self._ours.stencil, self._ours.depth
        return kept

    @functools.cached_property
    def _spare(self) -> Framebuffer:
        return self._ours.copy()

    def _follow_depth(self, event: Fields, step: Step) -> None:
        """Takes the driver's depths after a step that we may have got wrong, or remembers it."""
        if isinstance(step, Clear) and step.depth is not None and step.scissor is None:
            self._doubt_about_depth = ""
        if not event["doubts"] or (isinstance(step, Draw) and not step.state.depth_write):
            return
        if event["depth_after"] is None:
            self._doubt_about_depth = (
                f"the depths that {label_of(event)} left: {event['doubts'][0]}"
            )
        elif np.abs(self._ours.depth - self._driver.depth()).max() > _DEPTH_TOLERANCE:
            label = f"the driver's depths after #{event['event']}"
            self._add(
                self._drivers_planes(label, depth=True, stencil=False).replace(_notes=_FROM_DRIVER)
            )

    def _corrections(self, event: Fields, wrong: Flags) -> Iterator[Draw]:
        for value in np.unique(self._driver.stencil[wrong]).tolist():
            flags = (wrong & (self._driver.stencil == value)).reshape(-1, *wrong.shape[-2:])
            state = State(stencil=Stencil(pass_op="replace", ref=value), color_mask="")
            for sample in np.flatnonzero(flags.any(axis=(1, 2))).tolist():
                yield Draw(
                    mesh=coverage_mesh(flags[sample]),
                    state=state.replace(sample_mask=1 << sample) if len(flags) > 1 else state,
                    label=f"the driver's {value}s after #{event['event']}",
                    _notes=_FROM_DRIVER,
                )

    def _likely_cause(self, event: Fields, step: Step, wrong: Flags) -> str:
        tests_depth = isinstance(step, Draw) and step.state.depth_compare != "always"
        # An edge is thin: few of its pixels have a wrong one both below them and to their right.
        inner = np.count_nonzero(wrong[:-1, :-1] & wrong[1:, :-1] & wrong[:-1, 1:])
        causes = list(event["doubts"])
        if inner * 10 <= np.count_nonzero(wrong):
            causes += ["rounding along edges"] + ["depths that nearly tie"] * tests_depth
        if causes:
            return ", or ".join(causes)
        if tests_depth and self._doubt_about_depth:
            return self._doubt_about_depth
        if tests_depth:
            return "depths that nearly tie, or depths from before the frame"
        return "something in this step that the capture does not record"
