"""Why a pixel came out wrong, in a few sentences drawn from its history."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from stencillab import Clear, Draw, History, PixelEvent
from stencillab._explain.folding import furthest_event
from stencillab._explain.history import OP_FIELDS
from stencillab._explain.table import SYMBOLS, step_name
from stencillab.course._aim import COLOR_TOLERANCE, Aim

Steps = Sequence[Clear | Draw]

_MOST_WRITES = 4


def cause(aim: Aim, history: History, steps: Steps) -> str:
    own = _of_sample(aim, history, steps)
    if not history.differing:
        return own
    values = ", ".join(map(str, history.stencils))
    return f"The pixel's samples differ, and store {values}. Take sample {history.sample}. {own}"


def _of_sample(aim: Aim, history: History, steps: Steps) -> str:
    if aim.kind == "stencil":
        return _origin(history.events, steps)
    if aim.kind == "shows":
        event = _of_last_step(history, len(steps) - 1)
    else:
        event = _behind_color(history, aim.wanted[history.y, history.x].tolist())
    if event is None:
        return f"{'The last draw does not cover' if aim.kind == 'shows' else 'Nothing paints'} it."
    # The stored value matters only if the stencil test read it, and had the last word.
    is_read = event.stencil is not None and event.stencil.compare in SYMBOLS
    if not is_read or event.outcome == "depth-failed":
        return _fate(event, history)
    return f"{_fate(event, history)} {_origin(_before(event, history), steps)}"


def _before(event: PixelEvent, history: History) -> Sequence[PixelEvent]:
    return history.events[: history.events.index(event)]


def _painters(events: Sequence[PixelEvent]) -> list[PixelEvent]:
    return [each for each in events if each.color_before != each.color_after]


def _of_last_step(history: History, last: int) -> PixelEvent | None:
    own = [each for each in history if each.step == last]
    return furthest_event(_painters(own) or own) if own else None


def _behind_color(history: History, wanted: Sequence[int]) -> PixelEvent | None:
    """The fragment that was stopped and should not have been; or else the last to paint."""

    def has_wanted_color(event: PixelEvent) -> bool:
        if event.fragment_color is None:
            return event.outcome == "cleared" and list(event.color_after) == wanted
        off = np.abs(np.multiply(event.fragment_color, 255) - wanted)
        return bool(off.max() <= COLOR_TOLERANCE)

    fitting = [each for each in history if has_wanted_color(each)]
    if fitting and not any(each.outcome in ("passed", "cleared") for each in fitting):
        return fitting[-1]
    painters = _painters(history.events)
    if painters and painters[-1].face is not None:
        return painters[-1]
    return _of_last_step(history, history[-1].step) if history.events else None


def _step(event: PixelEvent) -> str:
    return f"step {step_name(event.step, event.label)}"


def _stencil_test(event: PixelEvent) -> str:
    face = event.stencil
    if face is None:
        return "there is no stencil buffer"
    if face.compare not in SYMBOLS:
        return f"its comparison is '{face.compare}'"
    truth = "false" if event.outcome == "stencil-failed" else "true"
    test = f"ref {event.masked_ref} {SYMBOLS[face.compare]} stored {event.masked_stored} is {truth}"
    if face.read_mask == 0xFF:
        return test
    masked = f"{face.ref} and {event.stencil_before}"
    return f"{test}, after the read mask 0x{face.read_mask:02X} has cut down {masked}"


def _fate(event: PixelEvent, history: History) -> str:
    if event.face is None:
        return f"The last thing to reach it is the clear in {_step(event)}."
    who = f"A {event.face} face of {_step(event)}"
    if event.outcome == "stencil-failed":
        return f"{who} fails the stencil test: {_stencil_test(event)}."
    if event.outcome == "depth-failed":
        writers = [e for e in _before(event, history) if e.depth_before != e.depth_after]
        source = f", against the depth that {_step(writers[-1])} wrote" if writers else ""
        return f"{who} fails the depth test '{event.depth_compare}'{source}."
    if event.outcome != "passed":
        return f"{who} is {event.outcome}: {event.reason}."
    if event.color_before == event.color_after:
        return f"{who} passes, but leaves the colour as it was."
    return f"{who} passes and paints it: {_stencil_test(event)}."


def _writes(events: Sequence[PixelEvent]) -> str:
    """Of one op, or one clear, of one step."""
    first, after = events[0], events[-1].stencil_after
    is_masked = any(each.kept_bits for each in events)
    masked = f" under the write mask 0x{first.write_mask:02X}" * is_masked
    if first.op is None:
        return f"{_step(first)} cleared it{masked}{', leaving' if masked else ' to'} {after}"
    times = f" {len(events):,} times" * (len(events) > 1)
    return f"{_step(first)} ran {first.op}{times}{masked}, leaving {after}"


def _origin(events: Sequence[PixelEvent], steps: Steps) -> str:
    """How the stencil value came to be what these events leave."""
    writes = [each for each in events if each.op_result is not None and each.op != "keep"]
    clears = [at for at, each in enumerate(writes) if each.op is None and not each.kept_bits]
    writes = writes[max(clears, default=0) :]
    told = [_writes(list(run)) for _, run in itertools.groupby(writes, lambda e: (e.step, e.op))]
    story = "; then ".join(told[-_MOST_WRITES:]) or "no step wrote it"
    story = "after earlier writes, " * (len(told) > _MOST_WRITES) + story
    later = [each for each in events if not writes or each.step > writes[-1].step]
    return f"The stored value: {story}.{_missed_write(later, steps)}"


def _missed_write(events: Sequence[PixelEvent], steps: Steps) -> str:
    """The first draw that has an op to write with, and yet ran none."""
    for place, own in itertools.groupby(events, lambda each: each.step):
        step = steps[place]
        faces = step.state.faces if isinstance(step, Draw) else ()
        if any(getattr(face, op) != "keep" for face in faces for op in OP_FIELDS.values()):
            event = furthest_event(own)
            keep = ", and that is keep" * (event.op is not None)
            return f" Step {step_name(place, event.label)} wrote nothing: {event.reason}{keep}."
    return ""
