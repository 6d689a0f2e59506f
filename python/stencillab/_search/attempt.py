"""One task, solved: first with the usual references, and with the others before it gives up."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from stencillab import _core
from stencillab._clock import Clock, OutOfTimeError
from stencillab._pipeline.state import DEFAULT_STATE
from stencillab._render.steps import Draw, Step
from stencillab._search.deepening import Outcome, Rows, Search
from stencillab._search.fields import (
    STENCIL_FIELDS,
    cost_of,
    stencil_from_bytes,
    to_bytes,
    with_faces,
)
from stencillab._search.recording import record, state_of
from stencillab._search.solutions import Solution, Solutions
from stencillab._search.space import Space, usual_values
from stencillab._search.summary import summary
from stencillab._search.task import Task
from stencillab._search.verify import verify

MAX_UNKNOWN_PASSES = 4
# Counts are small, and searching these first finds them far sooner than searching all.
_WIDER_REFS = (range(9), range(256))
_MOST_COUNTED = 16


@dataclass(frozen=True, kw_only=True)
class Options:
    any_order: bool
    two_sided: bool
    limit: int | None
    clock: Clock


class Problem:
    """A task in the core's terms. `more_refs` are tried beside the usual ones."""

    def __init__(self, task: Task, options: Options, more_refs: range = range(0)) -> None:
        self._task, self._options = task, options
        self.spaces = _spaces(task, options, more_refs)
        self._first = min(self.spaces)
        start = task.scene.with_steps(task.steps[: self._first]).render()
        recording = record(start, task.steps[self._first :])
        packed = [space.to_core() for space in self.spaces.values()]
        self._core = _core.Problem(recording, packed, options.any_order)
        self.pixel_of_goal = self._goals()

    def _goals(self) -> dict[int, tuple[int, int]]:
        """The distinct goals, each with the first pixel that has it."""
        task = self._task
        cared = np.flatnonzero(task.cares[:1] if task.examples else task.cares)
        classes = self._core.class_of_pixel().view(np.uint32)
        goals = 2 * classes[cared] + task.want.reshape(-1)[cared]
        distinct, firsts = np.unique(goals, return_index=True)
        rows, columns = np.divmod(cared[firsts], task.scene.width)
        pixels = zip(columns.tolist(), (rows % task.scene.height).tolist(), strict=True)
        return dict(zip(distinct.tolist(), pixels, strict=True))

    def search(self) -> Search:
        known = (
            self.spaces[index].state for index in self.spaces.keys() - self._task.fields.keys()
        )
        goals = list(self.pixel_of_goal)
        return Search(self._core, goals, self._options.clock, sum(map(cost_of, known)))

    def first_missed(self, solution: Solution) -> tuple[int, int] | None:
        """The first pixel that a solution for the same passes gets wrong, in any order."""
        given = dict(zip(self._task.fields, solution.states, strict=True))
        states = (given.get(index, space.state) for index, space in self.spaces.items())
        rows = [to_bytes(face, STENCIL_FIELDS) for state in states for face in state.faces]
        goals = sorted(self.pixel_of_goal, key=self.pixel_of_goal.__getitem__)
        missed = self._core.first_missed(np.array(rows, np.uint8), goals)
        return None if missed is None else self.pixel_of_goal[missed]

    def solution(self, rows: Rows) -> Solution:
        task, faces = self._task, rows.reshape(-1, 2, len(STENCIL_FIELDS))
        states = {
            index: with_faces(
                state_of(task.steps[index]), *map(stencil_from_bytes, faces[index - self._first])
            )
            for index in task.fields
        }
        verify(task, task.with_states(task.steps, states), self._options.any_order)
        return Solution(
            labels=tuple(map(task.label, states)),
            states=tuple(states.values()),
            scene=task.scene.with_steps(task.with_states(task.scene.steps, states)),
        )


def attempt(task: Task, options: Options) -> Solutions:
    problem = Problem(task, options)
    outcome = problem.search().run(options.limit)
    for refs in _WIDER_REFS if task.leaves_open("ref") else ():
        if not outcome.conflict or outcome.conflict_is_inherent:
            break
        problem = Problem(task, options, refs)
        outcome = _widened(problem.search(), outcome, options)
    if outcome.solutions and not outcome.needs_other_refs and task.leaves_open("ref"):
        problem, outcome = _simplest(task, problem, outcome, options)

    found = tuple(map(problem.solution, outcome.solutions))
    pixels = sorted(problem.pixel_of_goal[goal] for goal in outcome.conflict)
    searched = "\n".join(
        f"{task.label(index)}: {space}" for index, space in problem.spaces.items() if space.options
    )
    return Solutions(
        _found=found,
        status="solved" if found else "none" if pixels else "out of time",
        timed_out=outcome.timed_out,
        space=searched,
        conflict=tuple(task.examples[x] if task.examples else (x, y) for x, y in pixels),
        summary=summary(task, outcome, found, pixels, searched, options.any_order),
    )


def _widened(search: Search, narrow: Outcome, options: Options) -> Outcome:
    """The few goals that conflicted are tried first: if they still do, that settles it."""
    options.clock.activity = "no solution yet; trying more references"
    try:
        if search.conflict(narrow.conflict):
            return narrow
    except OutOfTimeError:
        return Outcome(timed_out=True, needs_other_refs=True)
    wide = search.run(options.limit)
    wide.needs_other_refs = True
    return wide


def _simplest(
    task: Task, problem: Problem, narrow: Outcome, options: Options
) -> tuple[Problem, Outcome]:
    """With few references, a trick may stand in for a plain count. If so, the count is better."""
    most = max((len(each._faces) for each in task.examples), default=_WIDER_REFS[0][-1])
    wider = Problem(task, options, range(min(most, _MOST_COUNTED) + 1))
    if narrow.timed_out or all(wider.spaces[i].size == s.size for i, s in problem.spaces.items()):
        return problem, narrow
    search = wider.search()
    # One that is only a little cheaper is more likely to count past the examples and so misfit.
    if not search.has_solution_within(problem.solution(narrow.solutions[0]).cost * 2 // 3):
        return problem, narrow
    wide = search.run(options.limit)
    return (wider, wide) if wide.solutions else (problem, narrow)


def _spaces(task: Task, options: Options, more_refs: range) -> dict[int, Space]:
    """By step, from the first whose outcome the search has to follow."""
    usual = usual_values(task.mentioned_values())
    first = next(
        index
        for index, step in enumerate(task.steps)
        if index in task.fields or (options.any_order and _order_may_matter(step))
    )
    spaces = {
        index: Space.of(
            state_of(step), task.fields.get(index, {}), usual, options.two_sided, more_refs
        )
        for index, step in enumerate(task.steps[first:], first)
    }
    count = sum(space.size > 1 for space in spaces.values())
    if count > MAX_UNKNOWN_PASSES:
        raise ValueError(
            f"{count} passes have unknown fields, and at most {MAX_UNKNOWN_PASSES} may; give the "
            "others their stencil state, which for a pass that ignores the stencil is sl.Stencil()"
        )
    return spaces


def _order_may_matter(step: Step) -> bool:
    """Whether the stencil or depth that a known step leaves could depend on triangle order."""
    if not isinstance(step, Draw):
        return False
    last_one_wins = step.state.depth_write and step.state.depth_compare in ("always", "not-equal")
    return last_one_wins or step.state.faces != DEFAULT_STATE.faces
