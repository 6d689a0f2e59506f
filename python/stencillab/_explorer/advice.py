"""The findings in a scene, and the fixes for what the user says it should have drawn."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from stencillab import _arguments as check
from stencillab._explorer import panels
from stencillab._explorer.background import Background
from stencillab._render.scene import Scene

if TYPE_CHECKING:
    from stencillab._check import Finding
    from stencillab._edit import Edit
    from stencillab._fix import Fix, Fixes

_T = TypeVar("_T", bound="Sequence[Finding | Fix]")


class Wish(NamedTuple):
    step: int
    x: int
    y: int
    show: bool


class Advice:
    """`shown` has "findings" and "fixes". Each `refresh` says whether its answer has come."""

    def __init__(self) -> None:
        self.shown: dict[str, panels.Data] = {"findings": {}, "fixes": {}}
        self._checker: Background[list[Finding]] = Background()
        self._fixer: Background[Fixes] = Background()
        self._offered: dict[str, tuple[Scene, Sequence[Finding | Fix]]] = {}

    def refresh_findings(self, scene: Scene) -> bool:
        poll = functools.partial(self._checker.poll, scene, scene.check)
        return self._take("findings", scene, poll, panels.findings)

    def refresh_fixes(self, scene: Scene, wishes: Sequence[Wish]) -> bool:
        def search() -> Fixes:
            show, hide = ([w[:3] for w in wishes if w.show == on] for on in (True, False))
            return scene.fix(show=show, hide=hide, progress=self._fixer.stop_if_dropped)

        poll = functools.partial(self._fixer.poll, (scene, wishes), search)
        return self._take("fixes", scene, poll, panels.fixes)

    def edits(self, kind: str, number: int, scene: Scene) -> Sequence[Edit]:
        about, offered = self._offered.get(kind, (scene, ()))
        if about is not scene:
            raise ValueError("the scene has changed since that fix was found; wait for new ones")
        if check.integer("number", number) not in range(len(offered)) or not offered[number].edits:
            raise ValueError("there is no such fix to apply")
        return offered[number].edits

    def _take(
        self,
        kind: str,
        scene: Scene,
        poll: Callable[[], _T | None],
        describe: Callable[[_T], panels.Data],
    ) -> bool:
        try:
            if (found := poll()) is None:
                return False
            self.shown[kind], self._offered[kind] = describe(found), (scene, found)
        except Exception as error:
            self.shown[kind], self._offered[kind] = {"error": panels.failure(error)}, (scene, ())
        return True
