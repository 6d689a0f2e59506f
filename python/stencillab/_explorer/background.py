"""Runs a check or a search on a thread, so that it never holds up new pixels."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

_PATIENCE = 0.02  # seconds; most work on small scenes is over by then

_T = TypeVar("_T")


class Background(Generic[_T]):
    """It is polled and never calls back, since not every host lets a thread write to a widget."""

    def __init__(self) -> None:
        self._question: object = None
        self._is_dropped = False
        self._thread: threading.Thread | None = None
        self._result: Future[_T] = Future()

    def poll(self, question: object, work: Callable[[], _T]) -> _T | None:
        """The answer, or None if it is not ready. Raises what `work` raised.

        `work` is started once for each new question, when the last has ended.
        """
        self._is_dropped |= question != self._question
        if self._is_dropped and not (self._thread and self._thread.is_alive()):
            self._question, self._is_dropped, self._result = question, False, Future()
            self._thread = threading.Thread(
                target=_run, args=(work, self._result), name="stencillab explorer", daemon=True
            )
            self._thread.start()
            self._thread.join(_PATIENCE)
        return self._result.result() if self._result.done() and not self._is_dropped else None

    def stop_if_dropped(self, _progress: str) -> None:
        """For work that reports its progress."""
        if self._is_dropped:
            raise InterruptedError


def _run(work: Callable[[], _T], result: Future[_T]) -> None:
    try:
        result.set_result(work())
    except Exception as error:
        result.set_exception(error)
