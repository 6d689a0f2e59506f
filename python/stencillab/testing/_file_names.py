"""Names for a test's files that every system allows, and that no other test gets."""

from __future__ import annotations

import json
import re
import zlib

_LONGEST_NAME = 100


def _plain(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.\[\]-]", "_", text)[:_LONGEST_NAME]


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode(errors='backslashreplace')):08x}"


def usual_name(test: str, snapshot: str = "") -> str:
    """What earlier releases called every test's files. A few pairs of tests share one."""
    whole = (f"{test}[{snapshot}]" if snapshot else test).replace("::", ".")
    plain, parameters = _plain(whole), whole.partition("[")[2]
    if plain == whole and parameters == parameters.lower():  # some systems ignore letter case
        return plain
    return f"{plain}-{_checksum(whole)}"


def file_name(test: str, snapshot: str = "", *, has_twin: bool = False) -> str:
    """A twin is another test whose name differs only in letter case."""
    parameters = test.partition("[")[2]
    name = usual_name(test, snapshot)
    # The usual name cannot tell "::" from ".", nor where the parameters end.
    if has_twin or any(mark in text for mark in ("::", "][") for text in (parameters, snapshot)):
        return f"{name[:_LONGEST_NAME]}-{_checksum(json.dumps([test, snapshot]))}"
    return name
