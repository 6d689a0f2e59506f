"""Pixel histories, traces and findings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from stencillab._explain import History, PixelEvent, Trace
from stencillab._explain.outcomes import OUTCOMES
from stencillab._explain.table import about_samples, arithmetic, cells, explain_call, summary
from stencillab._images.palette import outcome_palette
from stencillab._render.steps import Clear
from stencillab._wording import counted
from stencillab.display._buffers import chip, legend, value_chip
from stencillab.display._html import (
    Markup,
    View,
    code,
    dim,
    figure,
    heading,
    image,
    joined,
    note,
    row,
    table,
    tag,
)
from stencillab.display._pictures import category_picture, sheet
from stencillab.display._scenes import MOST_FRAMES, frame_side, listed_steps, spread
from stencillab.display._words import clear_text, one_line, step_name

if TYPE_CHECKING:
    from stencillab._check import Finding

_MOST_EVENTS = 60


def listed_events(history: History) -> Iterator[PixelEvent | str]:
    """The events that get a row, with a remark in place of the middle of a long history."""
    events, half = history.events, _MOST_EVENTS // 2
    if len(events) <= _MOST_EVENTS + 1:
        yield from events
    else:
        yield from events[:half]
        call = explain_call((history.x, history.y), history.sample)
        yield f"… {len(events) - _MOST_EVENTS:,} more; scene.{call} has all"
        yield from events[-half:]


def _outcome_chip(outcome: str) -> Markup:
    if outcome not in OUTCOMES:
        return dim(outcome)
    return chip(outcome, outcome_palette()[OUTCOMES.index(outcome)])


def _change(before: Markup, after: Markup) -> Markup:
    return before if before == after else joined(before, "\xa0→\xa0", after)


def _swatch(color: tuple[int, ...]) -> Markup:
    name = f"#{bytes(color).hex()}"
    return tag("span", "\xa0\xa0", class_="sl-chip", style=f"background-color:{name}", title=name)


def _event_row(event: PixelEvent) -> list[object]:
    _, fragment, _, _, depth, _ = cells(event)
    colors = _change(_swatch(event.color_before), _swatch(event.color_after))
    lines = (tag("div", code(line)) for line in arithmetic(event))
    return [
        joined(event.step, " ", one_line(event.label or "")),
        fragment.replace(" ", "\xa0", 1),
        _outcome_chip(event.outcome),
        joined(*lines),
        _change(value_chip(event.stencil_before), value_chip(event.stencil_after)),
        depth.replace("->", "→") if "->" in depth else dim(depth),
        joined(colors, "\xa0", code(bytes(event.color_after).hex())),
    ]


def history_view(history: History) -> View:
    title = [heading(summary(history)), *map(note, about_samples(history))]
    if not history.events:
        return View([*title, dim("Nothing clears or covers it.")])
    header = ("step", "fragment", "outcome", "why", "stencil", "depth", "colour")
    rows = ([dim(e)] if isinstance(e, str) else _event_row(e) for e in listed_events(history))
    return View([*title, table(header, rows, wrap=True)])


def _count_row(trace: Trace, index: int) -> list[object]:
    each = trace[index]
    if isinstance(each.step, Clear):
        return [index, step_name(each.step), dim(clear_text(each.step))]
    counts = each.passed, each.stencil_failed, each.depth_failed, each.discarded
    return [index, step_name(each.step), *(f"{n:,}" if n else dim(0) for n in counts)]


def trace_view(trace: Trace) -> View:
    title = heading("Trace", f"{counted(len(trace), 'step')}: what became of each draw's fragments")
    draws = [each.index for each in trace if not isinstance(each.step, Clear)]
    stops = [draws[place] for place in spread(len(draws), MOST_FRAMES)]
    side, pictures, figures = frame_side(len(stops)), [], []
    for index, thumbnail in zip(stops, trace._thumbnails(stops, side), strict=True):
        pictures.append(category_picture(thumbnail, outcome_palette(), side))
        shown = image(pictures[-1], f"the outcome of step {index} at each pixel")
        figures.append(figure(f"{index} {step_name(trace[index].step)}", shown))
    keys = legend((_outcome_chip(outcome), "") for outcome in reversed(OUTCOMES))
    counts = table(
        ("#", "step", "passed", "stencil-failed", "depth-failed", "discarded"),
        (
            ["", dim(i)] if isinstance(i, str) else _count_row(trace, i)
            for i in listed_steps(len(trace))
        ),
    )
    return View(
        [title, row(figures), keys, counts],
        sheet(pictures, 6) if pictures else None,
        f"<Trace of {len(trace):,} steps>" if len(trace) > 100 else None,
    )


def _finding(finding: Finding) -> Markup:
    step = f" at step {finding.step} {one_line(finding.label or '')}"
    parts = [tag("p", tag("b", finding.code), step), tag("p", finding.message)]
    if finding.pixel is not None:
        call = code(f"scene.{explain_call(finding.pixel, finding.sample)}")
        parts.append(tag("p", dim("Evidence: "), counted(finding.pixels, "pixel"), "; see ", call))
    pieces = re.split("`([^`]+)`", finding.mend)
    fix = (code(piece) if index % 2 else piece for index, piece in enumerate(pieces))
    return note(*parts, tag("p", dim("Fix: "), *fix))


def finding_view(finding: Finding) -> View:
    return View([_finding(finding)])
