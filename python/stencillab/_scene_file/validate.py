"""Checks a description's structure and size, without touching its arrays.

Saving and loading both come through here, so no file is written that could not be read. Ranges and
names are left to the classes that the values go into.
"""

from __future__ import annotations

import json
import math
from typing import Any

import numpy as np

from stencillab import _arguments as check
from stencillab._scene_file import schema
from stencillab._scene_file.limits import Budget, Refusal, check_description_size
from stencillab._scene_file.schema import Array, Fields

_NAMES = {
    type(None): "null",
    bool: "true or false",
    int: "an integer",
    float: "a number",
    str: "a string",
    list: "a list",
    dict: "an object",
}


def parse_description(text: bytes, data_size: int) -> Fields:
    """The description in `text`, whose arrays lie in `data_size` bytes."""
    check_description_size(len(text))
    budget = Budget(text, data_size)
    try:
        description: Fields = json.loads(text)
    except RecursionError:
        raise ValueError("scene.json is nested too deeply") from None
    except ValueError as error:
        raise ValueError(f"scene.json is not valid JSON ({error})") from None
    _check_version(description)
    _check(description, schema.SCENE, "scene", budget)
    check.choice("api", description["api"], schema.APIS)
    for mesh in description["meshes"]:
        budget.add_mesh(mesh)
    for index, step in enumerate(description["steps"]):
        where = f"scene.steps[{index}]"
        kind = check.choice(f"{where}.type", step.get("type"), schema.STEPS)
        _check(step, schema.STEPS[kind], where, budget)
        for name, note in step["notes"].items():
            allowed = schema.NOTES.get(name, (str, int, bool))
            _check(note, allowed, f"{where}.notes[{check.shown(name)}]", budget)
    return description


def _check_version(description: object) -> None:
    if not isinstance(description, dict) or description.get("format") != schema.FORMAT:
        raise Refusal("it is not a scene file: its scene.json belongs to another program")
    version = description.get("version")
    if type(version) is not int or version < 1:
        raise ValueError(f"its version must be an integer from 1, not {check.shown(version)}")
    if version > schema.VERSION:
        raise Refusal(
            f"it is a version {check.shown(version)} scene file, from a newer stencillab. This "
            f"release reads up to version {schema.VERSION}; upgrade stencillab to open it."
        )


def _json_type(kind: object) -> type:
    if isinstance(kind, Array):
        return dict
    return kind if isinstance(kind, type) else type(kind)


def _is_a(value: object, kind: object) -> bool:
    return type(value) is _json_type(kind) or (kind is float and type(value) is int)


def _check(value: Any, kinds: Any, where: str, budget: Budget) -> None:
    kinds = kinds if isinstance(kinds, tuple) else (kinds,)
    for kind in kinds:
        if _is_a(value, kind):
            break
    else:
        wanted = " or ".join(_NAMES[_json_type(kind)] for kind in kinds)
        raise ValueError(f"{where} must be {wanted}, not {check.shown(value)}")
    if isinstance(kind, list):
        for index, item in enumerate(value):
            _check(item, kind[0], f"{where}[{index}]", budget)
    elif isinstance(kind, dict):
        for name in sorted(value.keys() ^ kind.keys()):
            fault = "lacks the field" if name in kind else "has the unknown field"
            raise ValueError(f"{where} {fault} {check.shown(name)}")
        for name, item in value.items():
            _check(item, kind[name], f"{where}.{name}", budget)
    elif isinstance(kind, Array):
        _check(value, schema.REFERENCE, where, budget)
        _check_array(value, kind, where, budget)


def _check_array(reference: Fields, kind: Array, where: str, budget: Budget) -> None:
    shape = reference["shape"]
    if reference["dtype"] != kind.dtype or len(shape) not in kind.axes:
        axes = " or ".join(map(str, kind.axes))
        raise ValueError(f"{where} must be an array of {kind.dtype} with {axes} axes")
    for length in shape:
        check.integer(f"each length in {where}.shape", length, 0, 2**31)
    size = math.prod(shape) * np.dtype(kind.dtype).itemsize
    budget.add_array(size)
    if not 0 <= reference["offset"] <= budget.data_size - size:
        raise ValueError(f"{where} lies outside the {budget.data_size:,} bytes of arrays.bin")
