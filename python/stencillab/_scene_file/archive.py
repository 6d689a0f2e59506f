"""The ZIP file around a scene's description and arrays."""

from __future__ import annotations

import io
import textwrap
import zipfile
import zlib
from collections.abc import Iterable
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from stencillab._scene_file.limits import Refusal, check_description_size
from stencillab._scene_file.schema import Fields
from stencillab._scene_file.validate import parse_description

_DESCRIPTION = "scene.json"
_DATA = "arrays.bin"
_CHUNK = 1 << 20
# Besides its own error, zipfile lets out whichever one a bad offset or flag leads to.
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, OverflowError)
_OTHER_FILES = {
    b"\x89PNG": "it is a PNG picture",
    b"\x80": "it looks like a pickle",
    b"version https://git-lfs": "it is a Git LFS pointer (run `git lfs pull`)",
}


def write_archive(file: BinaryIO, description: bytes, arrays: Iterable[NDArray[Any]]) -> None:
    # Members opened by name are dated 1980, so saving the same scene again gives the same bytes.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open(_DESCRIPTION, "w") as member:
            member.write(description)
        with archive.open(_DATA, "w") as member:
            for array in arrays:
                data = array.reshape(-1).view(np.uint8).data
                for start in range(0, len(data), _CHUNK):
                    member.write(data[start : start + _CHUNK])


class _BoundedReader(io.BufferedReader):
    """`zipfile` reads an archive's whole list of members at once, however long it claims to be."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > _CHUNK:
            raise Refusal("it is not a scene file: it is a ZIP archive with far too many members")
        return super().read(size)


def read_archive(path: str) -> tuple[Fields, bytearray]:
    """The checked description, and the bytes of its arrays."""
    with _BoundedReader(io.FileIO(path)) as file:
        _check_signature(file.read(32))
        try:
            with zipfile.ZipFile(file) as archive:
                return _read_members(archive)
        except _ZIP_ERRORS as error:
            cause = textwrap.shorten(str(error), 100) or "it ends early"  # it may quote the file
            raise ValueError(
                f"its ZIP archive is cut short or corrupt ({cause}). "
                "Copy it again as a binary file, or save the scene again."
            ) from None


def _check_signature(start: bytes) -> None:
    if start.startswith(b"PK"):
        return
    known = (what for mark, what in _OTHER_FILES.items() if start.startswith(mark))
    cause = next(known, "it is not a ZIP archive" if start else "it is empty")
    raise Refusal(f"it is not a scene file: {cause}. Scene.save writes scene files.")


def _read_members(archive: zipfile.ZipFile) -> tuple[Fields, bytearray]:
    sizes = {member.filename: member.file_size for member in archive.infolist()}
    if _DESCRIPTION not in sizes:
        raise Refusal(f"it is not a scene file, or is damaged: it holds no {_DESCRIPTION}")
    check_description_size(sizes[_DESCRIPTION])
    # The version is read before the arrays are missed, since a newer file may keep them elsewhere.
    description = parse_description(bytes(_read(archive, _DESCRIPTION)), sizes.get(_DATA, 0))
    if _DATA not in sizes:
        raise ValueError(f"it holds no {_DATA}")
    return description, _read(archive, _DATA)


def _read(archive: zipfile.ZipFile, name: str) -> bytearray:
    entry = archive.getinfo(name)
    # zipfile puts no bound on what one read of the other methods expands to.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or entry.flag_bits & 1:
        raise ValueError(f"{name} must be stored or deflated, with no password")
    data = bytearray(entry.file_size)
    filled = 0
    with archive.open(entry) as member:
        while chunk := member.read(_CHUNK):
            data[filled : filled + len(chunk)] = chunk
            filled += len(chunk)
    if filled != entry.file_size:
        raise EOFError(f"{name} has {filled:,} of its {entry.file_size:,} bytes")
    return data
