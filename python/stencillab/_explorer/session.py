"""The explorer's state, and what each request from the page does to it. It knows no host."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from stencillab import _arguments as check
from stencillab._explorer import panels
from stencillab._explorer.advice import Advice, Wish
from stencillab._explorer.draft import Draft, Entry
from stencillab._explorer.fields import edited
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Draw
from stencillab.display._orbit import find_orbit

MOST_UNDOS = 500
MOST_WISHES = 20
CHORES = ("history", "fixes", "findings")  # what the page asks for when it is idle, in this order

_Moment = tuple[Draft, int]


class Session:
    """A request only rebinds attributes, so a copy of them is enough to take it back."""

    def __init__(self, scene: Scene, step: int | str = -1) -> None:
        self.step = check.instance("scene", scene, Scene)._step_index(step)
        self.draft = self._original = Draft.of(scene)
        self.scene = self.draft.scene()
        self.driver_picture = scene._driver_picture
        self.pixel: tuple[int, int] | None = None
        self.window: check.Rectangle | None = None
        self._undos: tuple[_Moment, ...] = ()
        self._redos: tuple[_Moment, ...] = ()
        self._orbit = find_orbit(scene)
        self._angles = (0.0, 0.0)
        self._sample = 0
        self._language = scene._api
        self._history: panels.Data = {}
        self._wishes: tuple[Wish, ...] = ()  # with keys in place of positions
        self._advice = Advice()
        self._stale = frozenset({"findings"})
        self._constants = panels.constants(scene, orbits=self._orbit is not None)

    def do(self, request: dict[str, Any]) -> None:
        """Carries out {"do": name, **arguments}."""
        arguments = dict(request)
        _REQUESTS[check.choice("do", arguments.pop("do", None), _REQUESTS)](self, **arguments)

    def shown(self) -> panels.Data:
        """All that the page shows but the pictures."""
        entries = self.draft.entries
        status = {
            "step": self.step,
            "count": len(entries),
            "warning": panels.warning(self.scene),
            "canUndo": bool(self._undos),
            "canRedo": bool(self._redos),
            "isEdited": not self.draft.is_like(self._original),
            "angles": list(self._angles),
            "pixel": self.pixel and list(self.pixel),
            "sample": self._sample,
            "wishes": [wish._asdict() for wish in self._placed_wishes()],
            "stale": [name for name in CHORES if name in self._stale],
        }
        return {
            "constants": self._constants,
            "status": status,
            "chosen": panels.chosen(self.scene, self.step, self._entry.step, self._language),
            "history": self._history,
            **self._advice.shown,
            **panels.row_pages([entry.row for entry in entries]),
        }

    @property
    def _entry(self) -> Entry:
        return self.draft.entries[self.step]

    def _select(self, step: int | str) -> None:
        self.step = self.scene._step_index(step)

    def _look(self, window: object) -> None:
        self.window = check.rectangle("window", window)

    def _turn(self, azimuth: float, elevation: float) -> None:
        self._angles = check.number("azimuth", azimuth), check.number("elevation", elevation)
        self._wishes = ()  # other things now lie at their pixels
        self._go_to(self.draft, self.step)

    def _translate(self, language: str) -> None:
        self._language = check.choice("language", language, panels.LANGUAGES)

    def _edit(self, key: int, field: str, value: object, faces: str = "both") -> None:
        if (index := self.draft.position(key)) is None:
            raise ValueError("that step has been deleted")
        entry = self.draft.entries[index]
        step = edited(entry.step, field, value, faces)
        new = entry.replace(step=step, is_enabled=entry.is_enabled)
        self._change(self.draft.spliced(index, 1, new))

    def _toggle(self) -> None:
        new = self._entry.replace(is_enabled=not self._entry.is_enabled)
        self._change(self.draft.spliced(self.step, 1, new))

    def _delete(self) -> None:
        if len(self.draft.entries) == 1:
            raise ValueError("the only step cannot be deleted; disable it")
        self._change(self.draft.spliced(self.step, 1))

    def _move(self, to: int) -> None:
        to = check.integer("the step's new position", to, 0, len(self.draft.entries) - 1)
        if to != self.step:
            self._change(self.draft.spliced(self.step, 1).spliced(to, 0, self._entry), to)

    def _duplicate(self) -> None:
        self._change(self.draft.spliced(self.step + 1, 0, Entry(self._entry.step)), self.step + 1)

    def _add_clear(self) -> None:
        self._change(self.draft.spliced(self.step, 0, Entry(Clear(stencil=0))), self.step)

    def _reset_step(self) -> None:
        self._change(
            self.draft.spliced(self.step, 1, self._entry.replace(step=self._entry.original))
        )

    def _reset(self) -> None:
        self._change(self._original)

    def _apply(self, kind: str, number: int) -> None:
        draft = self.draft.with_edits(self._advice.edits(kind, number, self.scene))
        kept = {id(entry) for entry in self.draft.entries}
        new = (index for index, entry in enumerate(draft.entries) if id(entry) not in kept)
        self._change(draft, next(new, None))

    def _undo(self) -> None:
        if self._undos:
            self._redos += ((self.draft, self.step),)
            moment, self._undos = self._undos[-1], self._undos[:-1]
            self._go_to(*moment)

    def _redo(self) -> None:
        if self._redos:
            self._undos += ((self.draft, self.step),)
            moment, self._redos = self._redos[-1], self._redos[:-1]
            self._go_to(*moment)

    def _change(self, draft: Draft, step: int | None = None) -> None:
        """Unless a step is given, the chosen one stays chosen, wherever it has gone."""
        if step is None and (step := draft.position(self._entry.key)) is None:
            step = min(self.step, len(draft.entries) - 1)
        self._undos, self._redos = (*self._undos, (self.draft, self.step))[-MOST_UNDOS:], ()
        self._go_to(draft, step)

    def _go_to(self, draft: Draft, step: int) -> None:
        self.draft, self.step, self.scene = draft, step, draft.scene()
        if self._orbit is not None:
            self.scene = self._orbit.turned(self.scene, *self._angles)
        self._stale = frozenset(CHORES) - {"history"} if self.pixel is None else frozenset(CHORES)
        self._wishes_changed()

    def _pick(self, x: int, y: int, sample: int = 0) -> None:
        self._history = panels.history(self.scene.explain(x, y, sample), self.scene.steps)
        self.pixel, self._sample = (x, y), sample
        self._stale -= {"history"}

    def _wish(self, step: int, show: bool) -> None:
        entry = self.draft.entries[self.scene._step_index(step)]
        if self.pixel is None or not isinstance(entry.drawn, Draw):
            raise ValueError("first choose a pixel, and a draw that covers it")
        others = [each for each in self._wishes if each[:3] != (entry.key, *self.pixel)]
        self._wishes = (*others, Wish(entry.key, *self.pixel, check.flag("show", show)))
        self._wishes = self._wishes[-MOST_WISHES:]
        self._wishes_changed()

    def _forget_wishes(self) -> None:
        self._wishes = ()
        self._wishes_changed()

    def _wishes_changed(self) -> None:
        self._stale = self._stale | {"fixes"} if self._placed_wishes() else self._stale - {"fixes"}

    def _placed_wishes(self) -> list[Wish]:
        """Less those about draws that are now deleted or disabled."""
        placed = ((self.draft.position(wish.step), wish) for wish in self._wishes)
        entries = self.draft.entries
        return [w._replace(step=i) for i, w in placed if i is not None and entries[i].is_enabled]

    def _refresh_history(self) -> None:
        try:
            if self.pixel is not None:
                self._pick(*self.pixel, self._sample)
        except Exception as error:  # or the page would ask for it again and again
            self._history = {"summary": panels.failure(error)}
        self._stale -= {"history"}

    def _refresh_fixes(self) -> None:
        if not (wishes := self._placed_wishes()) or self._advice.refresh_fixes(self.scene, wishes):
            self._stale -= {"fixes"}

    def _refresh_findings(self) -> None:
        if self._advice.refresh_findings(self.scene):
            self._stale -= {"findings"}


_REQUESTS: dict[str, Callable[..., None]] = {
    **dict.fromkeys(("show", "sharpen"), lambda _: None),  # which only ask for pictures
    "select": Session._select,
    "look": Session._look,
    "turn": Session._turn,
    "translate": Session._translate,
    "edit": Session._edit,
    "toggle": Session._toggle,
    "delete": Session._delete,
    "move": Session._move,
    "duplicate": Session._duplicate,
    "add-clear": Session._add_clear,
    "reset-step": Session._reset_step,
    "reset": Session._reset,
    "apply": Session._apply,
    "undo": Session._undo,
    "redo": Session._redo,
    "pick": Session._pick,
    "wish": Session._wish,
    "forget-wishes": Session._forget_wishes,
    "history": Session._refresh_history,
    "fixes": Session._refresh_fixes,
    "findings": Session._refresh_findings,
}
