"""Planes as PNG files that give back their exact values, with no need for Pillow.

Colour is RGBA. Stencil is indexed: each index is the stored value, and the palette is only there
for people, so a change of palette spoils no snapshot. Every row uses PNG's filter 2.
"""

from __future__ import annotations

import struct
import zlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from stencillab._images.palette import stencil_palette
from stencillab._images.png import _chunk

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_HEADER = struct.Struct(">IIBBBBB")
_INDEXED, _RGBA = 3, 6
_FROM_ROW_ABOVE = 2


def encode_plane(plane: NDArray[np.uint8]) -> bytes:
    height, width = plane.shape[:2]
    indexed = plane.ndim == 2
    rows = np.diff(plane.reshape(height, -1), axis=0, prepend=np.uint8(0))
    chunks = [
        _chunk(b"IHDR", _HEADER.pack(width, height, 8, _INDEXED if indexed else _RGBA, 0, 0, 0)),
        _chunk(b"PLTE", stencil_palette().tobytes()) if indexed else b"",
        _chunk(b"IDAT", zlib.compress(np.insert(rows, 0, _FROM_ROW_ABOVE, axis=1).tobytes())),
        _chunk(b"IEND", b""),
    ]
    return _SIGNATURE + b"".join(chunks)


def read_plane(path: Path, shape: tuple[int, ...]) -> NDArray[np.uint8]:
    """The plane in a file. If there is none of this shape, ValueError says what the file is."""
    data = path.read_bytes()
    try:
        chunks = _chunks(data)
        width, height, *form = _HEADER.unpack(chunks[b"IHDR"])
        if (height, width) != shape[:2]:
            raise ValueError(f"is {width}x{height}, but the plane is {shape[1]}x{shape[0]}")
        size = shape[0] * (1 + int(np.prod(shape[1:])))
        flat = np.frombuffer(zlib.decompressobj().decompress(chunks[b"IDAT"], size), np.uint8)
    except (KeyError, struct.error, zlib.error):
        raise ValueError("is damaged, or is not a PNG file") from None
    if form == [8, _INDEXED if len(shape) == 2 else _RGBA, 0, 0, 0] and len(flat) == size:
        rows = flat.reshape(height, -1)
        if (rows[:, 0] == _FROM_ROW_ABOVE).all():
            return np.cumsum(rows[:, 1:], axis=0, dtype=np.uint8).reshape(shape)
    raise ValueError("has been saved again by another program, such as an image optimiser")


def _chunks(data: bytes) -> dict[bytes, bytes]:
    """The chunks up to the first damaged one, with those of one kind joined."""
    chunks: dict[bytes, bytes] = {}
    at = len(_SIGNATURE) if data.startswith(_SIGNATURE) else len(data)
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        body = data[at + 8 : at + 8 + size]
        if not data.startswith(_chunk(kind, body), at):
            break
        chunks[kind] = chunks.get(kind, b"") + body
        at += size + 12
    return chunks
