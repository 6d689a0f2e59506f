"""How a search ended, in words."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from stencillab._search.deepening import Outcome
from stencillab._search.solutions import Solution
from stencillab._search.task import Task
from stencillab._wording import counted

_MOST_LISTED = 16


def summary(
    task: Task,
    outcome: Outcome,
    found: Sequence[Solution],
    conflict: Sequence[tuple[int, int]],
    space: str,
    any_order: bool,
) -> str:
    order = "every order of each draw's triangles" if any_order else "the triangles' given order"
    if found:
        low, high = found[0].cost, found[-1].cost
        costs = f"cost {low}" if low == high else f"costs {low} to {high}"
        line = f"{counted(len(found), 'solution')} of {costs}, for {order}."
        return line + (
            " Time ran out, so others, even simpler ones, may exist." if outcome.timed_out else ""
        )
    searched = textwrap.indent(space or "nothing, since every field is known", "  ")
    if not conflict and outcome.needs_other_refs:
        return (
            "Out of time: no solution has only the usual references, but one may exist with "
            "others.\nRaise timeout, or list the references to try, as in ref=range(8). This space "
            f"was not exhausted:\n{searched}"
        )
    if not conflict:
        return (
            f"Out of time: a solution may still exist, at a cost of {outcome.searched_below} or "
            f"more.\nRaise timeout, or fix more fields to shrink this space:\n{searched}"
        )
    masks = [name for name in ("read_mask", "write_mask") if task.leaves_open(name)]
    lines = [f"No solution for {order}. {_conflict_heading(task, outcome)}"]
    if masks and not outcome.conflict_is_inherent:
        heading = f"No solution with those masks, for {order}. {_conflict_heading(task, outcome)}"
        lines = [_about_masks(task, masks[0]), heading]
    lines += [f"  {_goal_text(task, x, y)}" for x, y in conflict[:_MOST_LISTED]]
    if len(conflict) > _MOST_LISTED:
        lines.append(f"  and {len(conflict) - _MOST_LISTED:,} more")
    return "\n".join([*lines, "This space was exhausted:", searched])


def _about_masks(task: Task, field: str) -> str:
    step = next(index for index, fields in task.fields.items() if fields.get(field) is ...)
    how = f"Pass(..., {field}=range(256))"
    if not task.examples:
        how = f"unknown={{{step}: {{{field!r}: range(256), ...}}, ...}}"
    return (
        "Only some masks were tried, so a solution may exist with others. To try more, list them, "
        f"as in {how}."
    )


def _conflict_heading(task: Task, outcome: Outcome) -> str:
    thing = "example" if task.examples else "pixel"
    if len(outcome.conflict) == 1:
        why = ", whatever the unknown fields are" if outcome.conflict_is_inherent else ""
        return f"This {thing} cannot be met{why}:"
    if not outcome.conflict_is_minimal:
        return f"These {thing}s conflict, and time ran out while narrowing them down:"
    if outcome.conflict_is_inherent:
        return f"These {thing}s look alike to the passes, so no stencil state can part them:"
    return f"These {thing}s conflict, though without any one of them the rest can be met:"


def _goal_text(task: Task, x: int, y: int) -> str:
    if task.examples:
        return repr(task.examples[x])
    wanted = task.want[..., y, x]
    should = "should" if wanted.all() else "should partly" if wanted.any() else "should not"
    return f"({x}, {y}) {should} show {task.label(len(task.steps) - 1)}"
