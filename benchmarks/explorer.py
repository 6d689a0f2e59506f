"""From an edit in the explorer to new pixels, for every recipe at 512x512.

The edit switches the last stencil test of the recipe off and on. It is timed in Python alone, and
through JupyterLab in headless Chromium from the change of the menu to the end of the next frame.
A request that draws nothing shows how much of that is the notebook's own. The pixels are those at
the screen's resolution; the whole pictures follow when the page is idle.
"""

from __future__ import annotations

import itertools
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from harness import Result, seconds

import stencillab as sl
from stencillab._explorer.answers import Answers
from stencillab._explorer.session import Session
from stencillab.recipes._demos import DEMOS

SIDE = 512
MOST_OVER_ROUND_TRIP = 40  # milliseconds
TIME_ONE_CHOICE = """async (root, [label, value]) => {
    const pixels = () => root.querySelector("canvas[data-plane=outcome]").toDataURL();
    while (root.querySelector(".sx-stale")) await new Promise((resume) => setTimeout(resume, 20));
    const before = pixels();
    await new Promise((resume) => setTimeout(resume, 40 + 17 * Math.random()));
    const answered = new Promise((resume) => {
        const watcher = new MutationObserver(() => {
            if (root.ariaBusy === "true") return;
            watcher.disconnect();
            requestAnimationFrame(() => setTimeout(resume));
        });
        watcher.observe(root, { attributeFilter: ["aria-busy"] });
    });
    const menu = root.querySelector(`select[aria-label=${label}]`);
    const start = performance.now();
    menu.value = value;
    menu.dispatchEvent(new Event("change"));
    await answered;
    const elapsed = performance.now() - start;
    if (label === "compare" && pixels() === before) throw new Error("the edit changed no pixels");
    return elapsed;
}"""


def _edit(scene: sl.Scene) -> tuple[int, Iterator[str]]:
    """The last step whose stencil test rejects something, and comparisons to give it in turn."""
    trace = scene.trace()
    rejected = trace.OUTCOMES.index("stencil-failed")
    index = max(each.index for each in trace if (each.outcome == rejected).any())
    return index, itertools.cycle(["always", scene.steps[index].state.stencil.compare])


def _in_python(scene: sl.Scene, step: int, compares: Iterator[str]) -> float:
    answers = Answers(Session(scene, step))
    request = {"do": "edit", "key": answers.session.draft.entries[step].key, "field": "compare"}

    def edit() -> None:
        message = {"request": request | {"value": next(compares)}, "coarseness": 2}
        answer, planes = answers.answer(message)
        assert planes, answer

    return 1000 * seconds(edit)


def _in_browser(scenes: dict[str, sl.Scene]) -> Iterator[Result]:
    sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
    from support.jupyterlab import open_lab

    def timed(label: str, values: Iterator[str]) -> float:
        times = [widget.evaluate(TIME_ONE_CHOICE, [label, next(values)]) for _ in range(10)]
        return statistics.median(times[1:])

    medians = {}
    with open_lab() as lab:
        lab.python("from stencillab.recipes._demos import DEMOS")
        for name, scene in scenes.items():
            step, compares = _edit(scene)
            widget = lab.explore(f"DEMOS[{name!r}](None, {SIDE}, {SIDE}, 1), step={step}")
            medians[name] = timed("compare", compares)
        floor = timed("API", itertools.repeat("stencillab"))
    yield Result("explorer round trip that draws nothing, JupyterLab", floor, "ms")
    yield from _results("JupyterLab", medians, floor + MOST_OVER_ROUND_TRIP)


def _results(way: str, times: dict[str, float], target: float | None = None) -> Iterator[Result]:
    title, slowest = f"explorer edit to pixels, {way}", max(times, key=times.__getitem__)
    middle = statistics.median(times.values())
    yield Result(f"{title}, median recipe", middle, "ms", at_most=target)
    yield Result(f"{title}, slowest recipe", times[slowest], "ms", at_most=target, note=slowest)


def run() -> Iterator[Result]:
    scenes = {name: make(None, SIDE, SIDE, 1) for name, make in DEMOS.items()}
    in_python = {name: _in_python(scene, *_edit(scene)) for name, scene in scenes.items()}
    yield from _results("Python", in_python)
    yield from _in_browser(scenes)
