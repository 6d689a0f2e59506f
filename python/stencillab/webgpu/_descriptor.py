"""Reading a descriptor whose keys are in JavaScript's spelling or in wgpu-py's."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, TypeVar

from stencillab import _arguments as check
from stencillab._front_end.names import nearest_name

_T = TypeVar("_T")
UINT32_MAX = 2**32 - 1

# Format -> its aspects.
FORMATS = {
    "stencil8": ("stencil",),
    "depth24plus-stencil8": ("depth", "stencil"),
    "depth32float-stencil8": ("depth", "stencil"),
    "depth16unorm": ("depth",),
    "depth24plus": ("depth",),
    "depth32float": ("depth",),
}


class ValidationError(ValueError):
    """A descriptor or a call that WebGPU refuses."""


def validated(checker: Callable[..., _T], name: str, value: object, *limits: Any) -> _T:
    """Runs one of the core's argument checks, and gives its complaint as WebGPU's error."""
    try:
        return checker(name, value, *limits)
    except (TypeError, ValueError) as error:
        raise ValidationError(str(error)) from None


def sample_count(name: str, value: object) -> int:
    if (count := validated(check.integer, name, value)) not in (1, 4):
        raise ValidationError(f"{name} must be 1 or 4 in WebGPU, not {check.shown(count)}")
    return count


def _snake_case(key: str) -> str:
    return re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), key)


class Descriptor:
    """A dictionary that is asked in JavaScript's spelling, and complains in the user's.

    `keys` are all those it may have, between spaces. A value of None counts as left out.
    """

    def __init__(self, value: object, keys: str, path: str, snake_case: bool = False) -> None:
        if not isinstance(value, Mapping):
            raise ValidationError(f"{path} must be a dict, not {check.shown(value)}")
        known = {spelt: key for key in keys.split() for spelt in (key, _snake_case(key))}
        compound = [key for key in map(str, value) if "_" in key or key != key.lower()]
        self.snake_case = all("_" in key for key in compound) if compound else snake_case
        self._path = path
        self._values: dict[str, Any] = {}
        for spelt, item in value.items():
            if spelt not in known:
                raise self._unknown(spelt, keys.split())
            if item is not None and known[spelt] in self:
                raise ValidationError(f"{path} has {known[spelt]} in both spellings; keep one")
            if item is not None:
                self._values[known[spelt]] = item

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def spelt(self, key: str) -> str:
        return _snake_case(key) if self.snake_case else key

    def name(self, key: str) -> str:
        return f"{self._path}.{self.spelt(key)}".removeprefix("descriptor.")

    def get(self, key: str, default: Any = None) -> Any:
        return self._values.get(key, default)

    def read(self, key: str, default: object, checker: Callable[..., _T], *limits: Any) -> _T:
        """The checked value. With a default of None, the key is required."""
        if default is None and key not in self:
            raise ValidationError(f"{self.name(key)} is required")
        return validated(checker, self.name(key), self.get(key, default), *limits)

    def choice(self, key: str, options: Collection[str], default: str | None = None) -> str:
        if default is None and key not in self:
            listed = ", ".join(map(repr, options))
            raise ValidationError(f"{self.name(key)} is required; choose from {listed}")
        return self.read(key, default, check.choice, options)

    def child(self, key: str, keys: str) -> Descriptor:
        return Descriptor(self.get(key, {}), keys, self.name(key), self.snake_case)

    def only_entry(self, key: str, keys: str) -> Descriptor | None:
        """The first of a list of colour targets or attachments, whose other slots must be empty."""
        entries = self.get(key)
        if isinstance(entries, str) or not isinstance(entries, Sequence):
            raise ValidationError(f"{self.name(key)} must be a list, not {check.shown(entries)}")
        if any(entry is not None for entry in entries[1:]):
            raise NotImplementedError(
                f"stencillab has one colour buffer; keep only {self.name(key)}[0]"
            )
        if not entries or entries[0] is None:
            return None
        return Descriptor(entries[0], keys, f"{self.name(key)}[0]", self.snake_case)

    def _unknown(self, key: object, keys: list[str]) -> ValidationError:
        options = [self.spelt(each) for each in keys]
        return ValidationError(
            f"{self._path} has no key {check.shown(key)}. {nearest_name(str(key), options)}"
            f"Its keys are {', '.join(options)}."
        )


def merged(descriptor: object, entries: dict[str, Any], keys: str) -> Descriptor:
    """JavaScript passes one dictionary, and wgpu-py passes its entries as keywords."""
    if descriptor is not None and entries:
        raise TypeError("give the descriptor as one dict or as keywords, not both")
    return Descriptor(entries if descriptor is None else descriptor, keys, "descriptor")
