"""How the process draws. Neither setting changes a single byte of any result."""

from __future__ import annotations

from typing import NamedTuple

from stencillab import _arguments as check
from stencillab import _core

MAX_THREADS = 256


class Settings(NamedTuple):
    """The settings in force, and the instruction sets that this processor has, the best first."""

    threads: int
    instruction_set: str
    instruction_sets: tuple[str, ...]


def configure(*, threads: int | None = None, instruction_set: str | None = None) -> Settings:
    """Changes the settings given, for the whole process, and returns those now in force.

    `instruction_set` is "avx512", "avx2" or "baseline".
    """
    available = tuple(_core.instruction_sets())
    if threads is not None:
        threads = check.integer("threads", threads, 1, MAX_THREADS)
    if instruction_set is not None:
        name = check.choice("instruction_set", instruction_set, ("avx512", "avx2", "baseline"))
        if name not in available:
            raise ValueError(f"this processor lacks {name}; choose from {', '.join(available)}")
        _core.set_instruction_set(name)
    if threads is not None:
        _core.set_thread_count(threads)
    return Settings(_core.thread_count(), _core.instruction_set(), available)
