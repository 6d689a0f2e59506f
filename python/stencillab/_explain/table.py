"""A history as a table of plain text. The notebook's table is made of the same cells."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from stencillab._explain.folding import Fold, folded
from stencillab._wording import aligned, listed

if TYPE_CHECKING:
    from stencillab._explain.history import Bytes4, History, PixelEvent
    from stencillab._render.steps import Step

SYMBOLS = {
    "less": "<",
    "equal": "==",
    "less-equal": "<=",
    "greater": ">",
    "not-equal": "!=",
    "greater-equal": ">=",
}
COLUMNS = ("step", "fragment", "outcome", "stencil", "depth", "colour")
_LONGEST_LABEL = 40


def step_name(step: int, label: str | None) -> str:
    """Such as `2 'mask'`: on one line and short, whatever the label holds."""
    if not label:
        return str(step)
    short = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 3] + "..."
    return f"{step} {short!r}"


def step_names(places: Sequence[int], steps: Sequence[Step]) -> str:
    """Such as `step 2 'mask'`, or `steps 2, 3 and 4 'mask'`."""
    labels = {steps[place].label for place in places}
    if len(labels) > 1 and len(places) == 2:
        return listed("step", (step_name(place, steps[place].label) for place in places))
    *rest, last = places
    label = labels.pop() if len(labels) == 1 else None
    return listed("step", [*rest, step_name(last, label)])


def _byte(value: int | None) -> str:
    return f"{value} (0b{value:08b})"


def _depth(value: float | None) -> str:
    # The fewest digits that tell one float32 from the next, so that a near miss is not a tie.
    return np.format_float_positional(np.float32(value), trim="-")


def _color(color: Bytes4) -> str:
    return "#" + bytes(color).hex()


def _change(before: str, after: str) -> str:
    return before if before == after else f"{before} -> {after}"


def cells(event: PixelEvent) -> tuple[str, ...]:
    """One string for each of COLUMNS."""
    instance = f" of instance {event.instance}" if event.instance else ""
    return (
        step_name(event.step, event.label),
        "clear" if event.face is None else f"{event.face} {event.triangle}{instance}",
        event.outcome,
        _change(str(event.stencil_before), str(event.stencil_after)),
        _change(_depth(event.depth_before), _depth(event.depth_after)),
        _change(_color(event.color_before), _color(event.color_after)),
    )


def arithmetic(event: PixelEvent) -> list[str]:
    """The tests, the op and the write mask of an event, a line for each."""
    lines = []
    if (face := event.stencil) is not None:
        test = face.compare
        if test in SYMBOLS:
            mask = "" if face.read_mask == 0xFF else f" & 0x{face.read_mask:02X}"
            ref, stored = (
                (f" {value}{mask} =" if mask else "") + f" {_byte(masked)}"
                for value, masked in (
                    (face.ref, event.masked_ref),
                    (event.stencil_before, event.masked_stored),
                )
            )
            test = f"ref{ref} {SYMBOLS[test]} stored{stored}"
            if event.written_by is not None:
                lines.append(f"stored: {event.stencil_before}, written by step {event.written_by}")
        lines.append(f"stencil test: {test}: {_verdict(event, 'stencil-failed')}")
    if (test := event.depth_compare or "always") != "always":
        if test in SYMBOLS:
            test = (
                f"fragment {_depth(event.fragment_depth)} {SYMBOLS[test]} "
                f"stored {_depth(event.depth_before)}"
            )
        lines.append(f"depth test: {test}: {_verdict(event, 'depth-failed')}")
    if event.op is not None:
        result = "" if event.op == "keep" else f" gives {_byte(event.op_result)}"
        lines.append(f"{event.reason}: {event.op}{result}")
    elif event.reason:
        lines.append(event.reason)
    if event.kept_bits:
        lines.append(
            f"write mask 0b{event.write_mask:08b} protects bits 0b{event.kept_bits:08b}: "
            f"{_byte(event.op_result)} is stored as {_byte(event.stencil_after)}"
        )
    return lines


def _verdict(event: PixelEvent, failure: str) -> str:
    return "fails" if event.outcome == failure else "passes"


def explain_call(pixel: tuple[int, int], sample: int = 0) -> str:
    return f"explain({pixel[0]}, {pixel[1]}" + (f", sample={sample})" if sample else ")")


def summary(history: History) -> str:
    stencil = f"stencil {_byte(history.stencil)}" if history.has_stencil else "no stencil buffer"
    whose = f"Sample {history.sample} of pixel" if history.stencils else "Pixel"
    return (
        f"{whose} ({history.x}, {history.y}) ends with {stencil}, "
        f"depth {_depth(history.depth)}, colour {_color(history.color)}"
    )


def sample_differences(history: History) -> str:
    """Nothing, unless the pixel's samples differ."""
    if not history.differing:
        return ""
    values = ", ".join(map(str, history.stencils))
    ends = f" Their stencil values end as {values}." if history.has_stencil else ""
    others = listed("sample", history.differing)
    return f"This pixel's samples differ: {others} went another way.{ends}"


def about_samples(history: History) -> list[str]:
    """The same with the call that follows another sample, or no line."""
    calls = (explain_call((history.x, history.y), other) for other in history.differing[:1])
    return [f"{sample_differences(history)} See {call}." for call in calls]


def history_text(history: History) -> str:
    lines = [summary(history), *about_samples(history)]
    if not history.events:
        return "\n".join([*lines, "Nothing clears or covers it."])
    entries = list(folded(history))
    rows = iter(aligned([COLUMNS, *(cells(e) for e in entries if not isinstance(e, Fold))]))
    lines.append(next(rows))
    for entry in entries:
        if isinstance(entry, Fold):
            lines.append(f"  + {entry}")
        else:
            lines += [next(rows), *(f"    {line}" for line in arithmetic(entry))]
    return "\n".join(lines)
