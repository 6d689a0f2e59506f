"""Checks a description's structure and size, without touching its arrays.

Saving and loading both come through here, so no file is written that could not be read. Ranges and
names are left to the classes that the values go into.
"""

from __future__ import annotations

import functools
import json
from collections.abc import Callable
from dataclasses import dataclass

from stencillab import _arguments as check
from stencillab._scene_file import schema
from stencillab._scene_file.limits import Budget, Refusal, check_description_size
from stencillab._scene_file.schema import Fields
from stencillab._scene_file.structure import Column, check_column, check_typed, check_value
from stencillab._scene_file.upgrade import upgrade


@dataclass(frozen=True)
class FileKind:
    noun: str
    version: int
    writer: str  # what makes such files
    check: Callable[[Fields, Budget], None]

    @property
    def member(self) -> str:
        return f"{self.noun}.json"

    def parse(self, text: bytes, data_size: int) -> Fields:
        """The description in `text`, whose arrays lie in `data_size` bytes."""
        check_description_size(len(text))
        budget = Budget(text, data_size)
        try:
            description: Fields = json.loads(text)
        except RecursionError:
            raise ValueError(f"{self.member} is nested too deeply") from None
        except ValueError as error:
            raise ValueError(f"{self.member} is not valid JSON ({error})") from None
        self._check_version(description)
        self.check(description, budget)
        return description

    def _check_version(self, description: object) -> None:
        if (
            not isinstance(description, dict)
            or description.get("format") != f"stencillab-{self.noun}"
        ):
            raise Refusal(
                f"it is not a {self.noun} file: its {self.member} belongs to another program"
            )
        version = description.get("version")
        if type(version) is not int or version < 1:
            raise ValueError(f"its version must be an integer from 1, not {check.shown(version)}")
        if version > self.version:
            raise Refusal(
                f"it is a version {check.shown(version)} {self.noun} file, from a newer "
                f"stencillab. This release reads up to version {self.version}; "
                "upgrade stencillab to open it."
            )


def _check_scene(description: Fields, budget: Budget) -> None:
    upgrade(description)
    check_value(description, schema.SCENE, "scene", budget)
    check.choice("api", description["api"], schema.APIS)
    for mesh in description["meshes"]:
        budget.add_mesh(mesh)
    steps = description["steps"]
    check_typed(steps, schema.STEPS, "scene.steps", budget)
    by_name: dict[str, list[int]] = {}
    for index, step in enumerate(steps):
        for name in step["notes"]:
            by_name.setdefault(name, []).append(index)
    for name, places in by_name.items():
        notes = Column(steps, "scene.steps[{}]".format).chosen(places).field("notes")
        values = [note[name] for note in notes.values]
        column = Column(values, functools.partial(_name_of_note, notes, name))
        check_column(column, schema.NOTES.get(name, (str, int, bool)), budget)


def _name_of_note(notes: Column, name: str, place: int) -> str:
    return f"{notes.name(place)}[{check.shown(name)}]"


SCENE_FILE = FileKind("scene", schema.VERSION, "Scene.save", _check_scene)
