"""Answers a page's messages with what has changed since it last heard."""

from __future__ import annotations

import threading
import weakref
from collections.abc import Iterator
from typing import Any

from stencillab import _arguments as check
from stencillab._explorer import panels
from stencillab._explorer.pictures import Pictures, driver_plane
from stencillab._explorer.session import CHORES, Session
from stencillab._explorer.tiles import cut, runs, tile_for

_PICTURE_KEYS = {"view", "color", "stencil", "depth", "outcome", "result", "driver"}
# A notebook keeps every explorer that it has shown. So only the one that was used last keeps its
# buffers, and the others draw theirs again when they are next used.
_used_last: weakref.WeakKeyDictionary[Session, Pictures] = weakref.WeakKeyDictionary()


class Answers:
    """Answers are numbered, so several pages can share a session: each says which it saw last."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._lock = threading.Lock()  # messages may come while a cell runs
        self._serial = 0
        self._sent: dict[str, tuple[int, object]] = {}  # when each key changed, and to what
        self._error = ""
        self._packed_from: object = None
        self._pictures().at(session.step)  # so that a scene that cannot be drawn raises here

    def answer(self, message: dict[str, Any]) -> tuple[panels.Data, list[bytes]]:
        """For {"request", "ticket", "seen", "coarseness"}: JSON, and the planes that it names.

        What goes wrong, an interrupt too, is shown and not raised, or the page would wait for ever.
        """
        with self._lock:
            since = message.get("seen", self._serial)
            since = since if isinstance(since, int) and since <= self._serial else 0
            before = vars(self.session).copy()
            try:
                request = message["request"]
                self.session.do(request)
                # The page's own requests must not wipe away a complaint before it is read.
                self._error = self._error if request["do"] in (*CHORES, "sharpen") else ""
                is_needed = request["do"] in ("show", "look", "sharpen") or since < self._serial
                coarseness = check.integer("coarseness", message.get("coarseness", 1), 1)
                shown = dict(self._planes(is_needed=is_needed, coarseness=coarseness))
            except (Exception, KeyboardInterrupt) as error:
                vars(self.session).update(before)  # the state of the pictures that still show
                self._error, self._packed_from, shown = panels.failure(error), None, {}
            shown |= self.session.shown() | {"error": self._error}
            # What has gone counts as new if it comes back, for a view that opened meanwhile.
            self._sent = {
                key: last
                for key, last in self._sent.items()
                if key in shown or (key in _PICTURE_KEYS and "view" not in shown)
            }
            self._serial += 1
            news = {key: value for key, value in shown.items() if self._changed(key, value) > since}
            planes = {key: value for key, value in news.items() if isinstance(value, bytes)}
            return {
                "ticket": message.get("ticket"),
                "since": since,
                "serial": self._serial,
                "values": {key: value for key, value in news.items() if key not in planes},
                "planes": list(planes),
            }, list(planes.values())

    def _changed(self, key: str, value: object) -> int:
        mark = hash(value) if isinstance(value, bytes) else value
        if key not in self._sent or self._sent[key][1] != mark:
            self._sent[key] = self._serial, mark
        return self._sent[key][0]

    def _pictures(self) -> Pictures:
        pictures = _used_last.get(self.session)
        if pictures is None or pictures.scene is not self.session.scene:
            _used_last.clear()
            pictures = _used_last[self.session] = Pictures(self.session.scene)
        return pictures

    def _planes(self, *, is_needed: bool, coarseness: int) -> Iterator[tuple[str, object]]:
        """New pictures go first with no more pixels than the screen shows, which is far quicker."""
        session, scene = self.session, self.session.scene
        if not is_needed and self._packed_from == (scene, session.step):
            return
        size = scene.width, scene.height, scene.samples, session.window
        tile = tile_for(*size, 1 if is_needed else coarseness)
        planes, legends = self._pictures().at(session.step)
        if session.driver_picture is not None:
            planes = planes | {"driver": driver_plane(session.driver_picture, scene.samples)}
        view = {"tile": tile._asdict(), "legends": legends, "hasResult": "result" in planes}
        yield "view", view | {"isRough": tile != tile_for(*size)}
        yield from ((name, runs(cut(*plane, tile))) for name, plane in planes.items())
        self._packed_from = scene, session.step
