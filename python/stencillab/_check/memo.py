"""Lets a rule ask the same question for each of thousands of draws, and pay for it once."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])


def per_scene(function: _Function) -> _Function:
    """Keeps results in the `memo` of the first argument, a `SceneIndex`. Do not change them."""

    @functools.wraps(function)
    def remembering(scene: Any, *arguments: Hashable) -> Any:
        key = function, arguments
        try:
            return scene.memo[key]
        except KeyError:
            pass
        scene.memo[key] = result = function(scene, *arguments)
        return result

    return cast("_Function", remembering)
