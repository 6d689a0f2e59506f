"""The explorer's state, and its answer to each request from the page. It knows no widget."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stencillab import _arguments as check
from stencillab._explorer import panels
from stencillab._explorer.checker import Checker
from stencillab._explorer.edits import differs, edited
from stencillab._explorer.tiles import packed, tile_for
from stencillab._render.framebuffer import PLANES
from stencillab._render.scene import Scene
from stencillab._render.steps import Step
from stencillab.display._buffers import commonest
from stencillab.display._orbit import find_orbit
from stencillab.display._pictures import furthest, value_counts
from stencillab.display._words import step_name

_PAGE = 50  # steps listed at a time


class Session:
    """`shown` holds all that the page shows. Pictures are brought up to date at once; a history
    and the findings, which can take longer, when the page is next idle and asks for them.
    """

    def __init__(self, scene: Scene, step: int | str = -1) -> None:
        self._originals = check.instance("scene", scene, Scene).steps
        self.step = scene._step_index(step)
        self.pixel: tuple[int, int] | None = None
        self.scene = self._unturned = scene.with_steps(self._originals)
        self._trace = self.scene.trace()
        self._orbit = find_orbit(scene)
        self._angles = (0.0, 0.0)
        self._edited: set[int] = set()
        self._sample = 0
        self._at_end = False
        self._window: check.Rectangle | None = None
        self._language = scene._api
        self._checker = Checker()
        self._stale = {"findings"}
        self.shown: panels.Data = {
            "constants": panels.constants(scene, orbits=self._orbit is not None),
            "history": {},
            "findings": {},
        }
        self._draw()
        self._describe()

    def answer(self, request: dict[str, Any]) -> None:
        """Carries out {"do": name, **arguments}. What goes wrong is shown, not raised."""
        arguments, before = dict(request), vars(self).copy()
        try:
            name = check.choice("do", arguments.pop("do", None), _REQUESTS)
            _REQUESTS[name](self, **arguments)
        except BaseException as error:
            vars(self).update(before)  # so that the state is that of the pictures which still show
            self._describe(panels.failure(error))
            if not isinstance(error, Exception):
                raise
        else:
            # The page's own requests must not wipe away a complaint before it is read.
            self._describe(self.shown["status"]["error"] if name in ("history", "findings") else "")

    def _select(self, step: int | str) -> None:
        self.step = self.scene._step_index(step)
        self._draw()

    def _show_end(self, on: bool) -> None:
        self._at_end = check.flag("on", on)
        self._draw()

    def _look(self, window: object) -> None:
        self._window = check.rectangle("window", window)
        self._pack()

    def _edit(self, step: int, field: str, value: object, faces: str = "both") -> None:
        index = self.scene._step_index(step)
        self._replace({index: edited(self._unturned.steps[index], field, value, faces)})

    def _reset(self, step: int | None = None) -> None:
        places = self._edited if step is None else [self.scene._step_index(step)]
        self._replace({index: self._originals[index] for index in places})

    def _turn(self, azimuth: float, elevation: float) -> None:
        self._angles = check.number("azimuth", azimuth), check.number("elevation", elevation)
        self._replace({})

    def _pick(self, x: int, y: int, sample: int = 0) -> None:
        self.shown["history"] = panels.history(self.scene.explain(x, y, sample), self._originals)
        self.pixel, self._sample = (x, y), sample
        self._stale.discard("history")

    def _translate(self, language: str) -> None:
        self._language = check.choice("language", language, panels.LANGUAGES)

    def _refresh_history(self) -> None:
        self._stale.discard("history")  # first, so that one that fails is not asked for again
        if self.pixel is not None:
            self._pick(*self.pixel, self._sample)

    def _refresh_findings(self) -> None:
        try:
            found = self._checker.poll(self.scene)
        except Exception as error:
            self.shown["findings"] = {"error": panels.failure(error)}
        else:
            if found is None:
                return
            self.shown["findings"] = panels.findings(found)
        self._stale.discard("findings")

    def _replace(self, changes: dict[int, Step]) -> None:
        steps = list(self._unturned.steps)
        for index, step in changes.items():
            steps[index] = step
        self._edited = {
            i for i in {*self._edited, *changes} if differs(steps[i], self._originals[i])
        }
        self.scene = self._unturned = self._unturned.with_steps(steps)
        if self._orbit is not None:
            self.scene = self._orbit.turned(self._unturned, *self._angles)
        self._trace = self.scene.trace()
        self._stale = {"findings"} if self.pixel is None else {"findings", "history"}
        self._draw()

    def _draw(self) -> None:
        traced = self._trace[self.step]
        buffer = self.scene.render() if self._at_end else traced.after
        self._planes: dict[str, list[NDArray[Any]]] = {
            name: [buffer._resolved(name), buffer._by_sample[name]] for name in PLANES
        }
        self._planes["color"] = [each.view(np.uint32)[..., 0] for each in self._planes["color"]]
        self._planes["outcome"] = [outcome := furthest(traced.outcome), traced.outcome]
        counts = value_counts(buffer.stencil)
        self._legends = {
            "values": commonest(counts),
            "distinct": int(np.count_nonzero(counts)),
            "outcomes": value_counts(outcome)[: len(self._trace.OUTCOMES)].tolist(),
        }
        self._pack()

    def _pack(self) -> None:
        self._tile = tile_for(self.scene.width, self.scene.height, self.scene.samples, self._window)
        self.shown |= {name: packed(a, b, self._tile) for name, (a, b) in self._planes.items()}

    def _describe(self, error: str = "") -> None:
        steps, first = self._unturned.steps, self.step // _PAGE * _PAGE
        self.shown["steps"] = [
            {
                "step": index,
                "name": step_name(step),
                "gist": panels.gist(step),
                "edited": index in self._edited,
            }
            for index, step in enumerate(steps[first : first + _PAGE], first)
        ]
        self.shown["status"] = {
            "step": self.step,
            "name": step_name(steps[self.step]),
            "fields": panels.fields(steps[self.step]),
            "language": self._language,
            "code": panels.code(steps[self.step], self._language, self.scene.height),
            "edits": len(self._edited),
            "atEnd": self._at_end,
            "angles": list(self._angles),
            "pixel": self.pixel and list(self.pixel),
            "sample": self._sample,
            "positions": panels.sample_positions(self.scene.samples, steps, self.step),
            "tile": self._tile._asdict(),
            "legends": self._legends,
            "stale": sorted(self._stale, reverse=True),
            "error": error,
        }


_REQUESTS: dict[str, Callable[..., None]] = {
    "select": Session._select,
    "end": Session._show_end,
    "look": Session._look,
    "edit": Session._edit,
    "reset": Session._reset,
    "turn": Session._turn,
    "pick": Session._pick,
    "translate": Session._translate,
    "history": Session._refresh_history,
    "findings": Session._refresh_findings,
}
