"""Writes docs/api.md from the package's signatures and docstrings. A test keeps it current."""

from __future__ import annotations

import enum
import importlib
import inspect
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import stencillab as sl

PAGE = Path(__file__).with_name("api.md")
HEAD = """# API reference

Every public name, with its first paragraph and its arguments. `help()` has the rest, and the types.
Whatever is not listed here is private, and so is the constructor of a class shown without one.
`docs/make_api_reference.py` writes this page.
"""
# A module, and the pages that teach it.
MODULES = {
    "stencillab": "drawing shading meshes capture explain check sweep prove solve translate "
    "scene-files",
    "stencillab.recipes": "recipes",
    "stencillab.gl": "opengl",
    "stencillab.webgpu": "webgpu",
    "stencillab.testing": "testing",
    "stencillab.testing.strategies": "testing",
    "stencillab.display": "jupyter figures",
    "stencillab.course": "course",
}
# These are handed to the user, so their constructors are private.
RESULTS = {"BitPlanes", "Equivalence", "Finding", "Fragments", "History", "PixelEvent", "Settings"}
RESULTS |= {"RenderPass", "RenderPipeline", "Solution", "Solutions", "StepTrace", "Sweep", "Trace"}
RESULTS |= {"Capture", "CapturedTarget", "Figure", "StepMatch", "Verdict", "VolumeScene"}
GL_NOTE = (
    "Each call is also a function in its C spelling, such as `glStencilFunc(GL_EQUAL, 1, 0xFF)`."
)


def default_text(value: object) -> str:
    for name, made in {
        "State()": sl.State(),
        "Stencil()": sl.Stencil(),
        "Phong()": sl.Phong(),
    }.items():
        if type(value) is type(made) and value == made:
            return name
    text = repr(value)
    return "..." if value is ... or "<" in text or len(text) > 40 else text


def signature_text(function: Any) -> str:
    parts = []
    for name, parameter in inspect.signature(function).parameters.items():
        if name == "self" or name.startswith("_"):
            continue
        if parameter.kind is parameter.KEYWORD_ONLY and not any(p[0] == "*" for p in parts):
            parts.append("*")
        stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
        has_default = parameter.default is not parameter.empty
        parts.append(stars + name + (f"={default_text(parameter.default)}" if has_default else ""))
    return f"({', '.join(parts)})"


def summary(value: Any) -> str:
    return " ".join((inspect.getdoc(value) or "").split("\n\n")[0].split())


def arguments(value: Any, indent: str) -> Iterator[str]:
    """The entries of a docstring's "Args:" section."""
    _, _, listed = (inspect.getdoc(value) or "").partition("\nArgs:\n")
    for name, text in re.findall(r"(?m)^    (\w+): (.*(?:\n {8}.*)*)", listed):
        yield f"{indent}- `{name}`: {' '.join(text.split())}"


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def entry(name: str, value: Any) -> str:
    if isinstance(value, enum.EnumType):
        return f"`{name}`: {summary(value)} Members: {quoted(value.__members__)}."
    if name in RESULTS:
        fields = [field for field in inspect.get_annotations(value) if field[0] != "_"]
        return f"`{name}`: {summary(value)}" + (f" Fields: {quoted(fields)}." if fields else "")
    is_error = isinstance(value, type) and issubclass(value, Exception)
    call = signature_text(value) if callable(value) and not is_error else ""
    has_text = callable(value) or hasattr(value, "__get__")
    return f"`{name}{call}`" + (f": {summary(value)}" if has_text and summary(value) else "")


def members(kind: type) -> Iterator[str]:
    """Methods and properties. A record's fields are its constructor's arguments."""
    seen = set()
    for owner in kind.__mro__:
        if owner is not kind and owner.__name__ in sl.__all__:
            break  # it has an entry of its own
        for name, value in vars(owner).items() if owner.__module__.startswith("stencillab") else ():
            is_method = (
                inspect.isfunction(value) or hasattr(value, "fget") or hasattr(value, "attrname")
            )
            if is_method and name not in seen and not re.match("_|GL_|gl[A-Z]", name):
                seen.add(name)
                yield f"  - {entry(f'.{name}', value)}"
                yield from arguments(value, "    ") if kind is not sl.Scene else ()  # as above


def section(name: str, pages: str) -> Iterator[str]:
    module = importlib.import_module(name)
    links = ", ".join(f"[{page}]({page}.md)" for page in pages.split())
    yield f"\n## `{name}`\n\nSee {links}." + (f" {GL_NOTE}" if name.endswith(".gl") else "") + "\n"
    for public in module.__all__:
        value = getattr(module, public)
        if re.match("GL_|gl[A-Z]", public) or inspect.ismodule(value):
            continue
        yield f"- {entry(public, value)}"
        yield from arguments(value, "  ")
        if isinstance(value, type):
            yield from members(value)


def reference() -> str:
    return HEAD + "".join(f"{line}\n" for item in MODULES.items() for line in section(*item))


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
