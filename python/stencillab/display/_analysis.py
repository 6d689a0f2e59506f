"""Pixel histories, traces and findings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from stencillab._explain import History, PixelEvent, Trace
from stencillab._explain.folding import Fold, folded
from stencillab._explain.outcomes import OUTCOMES
from stencillab._explain.table import (
    COLUMNS,
    about_samples,
    arithmetic,
    cells,
    explain_call,
    summary,
)
from stencillab._images.palette import outcome_palette
from stencillab._render.steps import Clear
from stencillab._wording import counted
from stencillab.display._buffers import chip, legend, value_chip
from stencillab.display._html import (
    Markup,
    View,
    aside,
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
_MOST_UNFOLDED = 8


def _listed(history: History) -> Iterator[PixelEvent | Fold | str]:
    """What gets a row, with a remark in place of the middle of a long history."""
    entries, half = list(folded(history)), _MOST_EVENTS // 2
    if len(entries) <= _MOST_EVENTS + 1:
        yield from entries
    else:
        yield from entries[:half]
        call = explain_call((history.x, history.y), history.sample)
        yield f"… {len(entries) - _MOST_EVENTS:,} more; scene.{call} has all"
        yield from entries[-half:]


def _outcome_chip(outcome: str) -> Markup:
    if outcome not in OUTCOMES:
        return dim(outcome)
    return chip(outcome, outcome_palette()[OUTCOMES.index(outcome)])


def _change(before: Markup, after: Markup) -> Markup:
    return before if before == after else joined(before, "\xa0→\xa0", after)


def _swatch(color: tuple[int, ...]) -> Markup:
    name = f"#{bytes(color).hex()}"
    return tag("span", "\xa0\xa0", class_="sl-chip", style=f"background-color:{name}", title=name)


def _why(event: PixelEvent) -> Markup:
    return joined(*(tag("div", code(line)) for line in arithmetic(event)))


def _event_row(event: PixelEvent) -> list[object]:
    _, fragment, _, _, depth, _ = cells(event)
    colors = _change(_swatch(event.color_before), _swatch(event.color_after))
    return [
        joined(event.step, "\xa0", one_line(event.label or "")),
        fragment.replace(" ", "\xa0", 1),
        _outcome_chip(event.outcome),
        _change(value_chip(event.stencil_before), value_chip(event.stencil_after)),
        depth.replace("->", "→") if "->" in depth else dim(depth),
        joined(colors, "\xa0", code(bytes(event.color_after).hex())),
    ]


def _fold(fold: Fold) -> Markup:
    parts = [
        tag("div", cells(each)[1], " ", _outcome_chip(each.outcome), _why(each))
        for each in fold.events[:_MOST_UNFOLDED]
    ]
    if rest := fold.events[_MOST_UNFOLDED:]:
        parts.append(dim(f"… {len(rest):,} more"))
    return tag("details", tag("summary", dim(fold)), *parts)


def _history_rows(history: History) -> Iterator[list[object]]:
    """The arithmetic has a row of its own, since a column would leave it a few words wide."""
    for entry in _listed(history):
        if isinstance(entry, str):
            yield [dim(entry)]
        elif isinstance(entry, Fold):
            yield [aside(_fold(entry))]
        else:
            yield _event_row(entry)
            if why := _why(entry):
                yield [aside(why)]


def history_view(history: History) -> View:
    title = [heading(summary(history)), *map(note, about_samples(history))]
    if not history.events:
        return View([*title, dim("Nothing clears or covers it.")])
    return View([*title, table(COLUMNS, _history_rows(history), wrap=True)])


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
