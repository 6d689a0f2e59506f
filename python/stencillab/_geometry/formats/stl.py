"""STL, binary and text."""

from __future__ import annotations

import itertools
import re
from pathlib import Path

import numpy as np

from stencillab import _arguments as check
from stencillab._geometry.formats import common
from stencillab._geometry.formats.common import Array, Surface
from stencillab._geometry.formats.numbers import plain_text, read_rows

_HEADER = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("unused", "<u2")])
_NAME = re.compile(r"(?m)^[^\S\n]*(end ?)?solid\b.*")
_VERTEX = re.compile(r"\bvertex\b((?:\s+\S+){0,3})")


def _binary_length(data: bytes) -> int:
    return _HEADER + _FACET.itemsize * int.from_bytes(data[_HEADER - 4 : _HEADER], "little")


def is_binary(data: bytes) -> bool:
    """The first word cannot tell, as binary files often start with "solid" too. Some are padded."""
    end = _binary_length(data)
    is_padded = _HEADER < end < len(data) and not data[end:].strip(b"\0\x1a\xff \r\n")
    return is_padded or 0 <= len(data) - end < _FACET.itemsize


def _is_a_facet(data: bytes) -> bool:
    """Whether these bytes start with a believable triangle, as padding and text do not."""
    if len(data) < _FACET.itemsize:
        return False
    corners = np.frombuffer(data, _FACET, 1)["corners"][0]
    sizes = np.abs(corners[corners != 0])
    return bool((corners != corners[0]).any() and ((sizes > 1e-20) & (sizes < 1e9)).all())


def _binary_corners(data: bytes) -> Array:
    end = _binary_length(data)
    count = (end - _HEADER) // _FACET.itemsize
    if len(data) < end:
        raise ValueError(
            f"it is not text, and as binary STL it should have {end:,} bytes, not {len(data):,}; "
            f"{common.CUT_SHORT}"
        )
    if _is_a_facet(data[end : end + _FACET.itemsize]):
        raise ValueError(f"its header lists {count:,} facets, but more follow; export it again")
    return np.frombuffer(data, _FACET, count, _HEADER)["corners"].reshape(-1, 3)


def _as_text(data: bytes) -> str | None:
    try:
        text = plain_text(data).lower()
    except ValueError:
        return None
    # Padded binary can pass for UTF-16.
    return text if len(data) < _binary_length(data) or "vertex" in text else None


def _check_ending(text: str) -> None:
    """A solid that has begun must end."""
    last_end = max(text.rfind("endsolid"), text.rfind("end solid"))
    rest = text[last_end:].partition("\n")[2].split() if last_end >= 0 else text.split(None, 1)
    has_begun = bool(rest) and "solid".startswith(rest[0])
    if has_begun or "facet" in rest or (last_end < 0 and "facet" in text):
        raise ValueError(
            f"it does not end in 'endsolid'; {common.CUT_SHORT}. If it is whole, add that line"
        )


def _text_corners(text: str) -> Array:
    _check_ending(text)
    text = _NAME.sub("", text)  # a name may hold "vertex"
    points = [point.replace("\n", " ") for point in _VERTEX.findall(text)]
    rows, bad_word = read_rows("\n".join(points))
    if bad_word or len(rows.values) < 3 * len(points):
        whole = int(np.count_nonzero(rows.lengths == 3))
        at = next(itertools.islice(_VERTEX.finditer(text), whole, None)).start(1)
        line, found = text.count("\n", 0, at) + 1, text[at:].partition("\n")[0].strip()
        raise ValueError(
            f"line {line}: a vertex needs 3 numbers such as -1.5, not {check.shown(found)}"
        )
    if points and len(points) != 3 * (facets := text.count("endfacet")):
        raise ValueError(
            f"its {facets:,} facets have {len(points):,} vertices, not 3 each; "
            "export it again as triangles"
        )
    return rows.values.reshape(-1, 3)


def read(data: bytes, folder: Path) -> Surface:
    text = None if is_binary(data) else _as_text(data)
    return Surface(_binary_corners(data) if text is None else _text_corners(text), None)
