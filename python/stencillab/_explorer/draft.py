"""A scene as the user has edited it. Each change makes a new draft, so undoing keeps the old."""

from __future__ import annotations

import dataclasses
import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field

from stencillab._edit.apply import NEW, apply_edits
from stencillab._edit.edit import Edit
from stencillab._explorer.fields import differs
from stencillab._explorer.panels import Data, step_row
from stencillab._render.scene import Scene
from stencillab._render.steps import Clear, Step

_keys = itertools.count()


@dataclass(frozen=True, eq=False)
class Entry:
    """A step, which keeps its key however it is changed or moved."""

    step: Step
    original: Step | None = None  # None if the user added it
    is_enabled: bool = True
    key: int = field(default_factory=_keys.__next__)

    @functools.cached_property
    def drawn(self) -> Step:
        """A disabled step leaves a clear of nothing, so that the others keep their numbers."""
        return self.step if self.is_enabled else Clear(label=self.step.label)

    @functools.cached_property
    def row(self) -> Data:
        if self.original is None:
            mark = "added"
        else:
            mark = "edited" if differs(self.step, self.original) else ""
        return step_row(self.step) | {"key": self.key, "mark": mark if self.is_enabled else "off"}

    def replace(self, *, step: Step | None = None, is_enabled: bool = True) -> Entry:
        return dataclasses.replace(self, step=step or self.step, is_enabled=is_enabled)


@dataclass(frozen=True, eq=False)
class Draft:
    blank: Scene  # with no steps
    entries: tuple[Entry, ...]

    @staticmethod
    def of(scene: Scene) -> Draft:
        return Draft(scene.with_steps([]), tuple(Entry(step, step) for step in scene.steps))

    def scene(self) -> Scene:
        return self.blank.with_steps(entry.drawn for entry in self.entries)

    def position(self, key: int) -> int | None:
        return next((i for i, entry in enumerate(self.entries) if entry.key == key), None)

    def spliced(self, start: int, removed: int, *added: Entry) -> Draft:
        return Draft(self.blank, self.entries[:start] + added + self.entries[start + removed :])

    def with_edits(self, edits: Sequence[Edit]) -> Draft:
        scene, origins = apply_edits(self.scene(), edits)
        entries: list[Entry] = []
        for step, origin in zip(scene.steps, origins, strict=True):
            old = None if origin == NEW else self.entries[origin]
            if old is None:
                entries.append(Entry(step))
            elif step is old.drawn:
                entries.append(old)
            elif old.is_enabled:
                entries.append(old.replace(step=step))
            else:  # the edit has made a real clear of what a disabled step left
                entries += [old, Entry(step.replace(label=None))]
        return Draft(scene.with_steps([]), tuple(entries))

    def is_like(self, other: Draft) -> bool:
        def summary(draft: Draft) -> object:
            return draft.blank.has_stencil, [(e.key, e.row["mark"]) for e in draft.entries]

        return summary(self) == summary(other)
