"""The ZIP file around a description and its arrays. Scene files and capture files share it."""

from __future__ import annotations

import contextlib
import gc
import io
import os
import stat
import textwrap
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any, BinaryIO, TypeVar

import numpy as np
from numpy.typing import NDArray

from stencillab._scene_file.limits import Refusal, check_description_size
from stencillab._scene_file.schema import DTYPES, Fields
from stencillab._scene_file.validate import FileKind

_T = TypeVar("_T")
_DATA = "arrays.bin"
_DTYPES = {name: np.dtype(code) for name, code in DTYPES.items()}
_CHUNK = 1 << 20
_NAME_OFFSET = 30  # in a member's header
# Besides its own error, zipfile lets out whichever one a bad offset or flag leads to.
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, OverflowError)
_OTHER_FILES = {
    b"\x89PNG": "it is a PNG picture",
    b"\x80": "it looks like a pickle",
    b"version https://git-lfs": "it is a Git LFS pointer (run `git lfs pull`)",
}


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """A description has many small objects and no cycles. Looking for some takes a fifth longer."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def write_archive(
    file: BinaryIO, member_name: str, description: bytes, arrays: Iterable[NDArray[Any]]
) -> None:
    # Members opened by name are dated 1980, so saving the same scene again gives the same bytes.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open(member_name, "w") as member:
            member.write(description)
        with archive.open(_DATA, "w") as member:
            for chunk in _chunks(arrays):
                member.write(chunk)


def _chunks(arrays: Iterable[NDArray[Any]]) -> Iterator[bytes]:
    """Small arrays are joined and large ones cut, since each write has a cost and makes a copy."""
    waiting = bytearray()
    for array in arrays:
        if array.nbytes < _CHUNK:
            waiting += array.tobytes()
        if array.nbytes >= _CHUNK or len(waiting) >= _CHUNK:
            yield bytes(waiting)
            waiting.clear()
        if array.nbytes >= _CHUNK:
            data = array.reshape(-1).view(np.uint8)
            yield from (data[at : at + _CHUNK].tobytes() for at in range(0, len(data), _CHUNK))
    yield bytes(waiting)


class _BoundedReader(io.BufferedReader):
    """`zipfile` reads an archive's whole list of members at once, however long it claims to be."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > _CHUNK:
            raise Refusal("it is a ZIP archive of another kind, with far too many members")
        return super().read(size)


def load_archive(
    path: str | os.PathLike[str], kind: FileKind, build: Callable[[Fields, bytearray], _T]
) -> _T:
    """What `build` makes of the checked description and the bytes of its arrays."""
    path = os.fsdecode(path)
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):  # opening a pipe could wait for ever
            raise Refusal(f"it is a folder, a pipe or a device, not a {kind.noun} file")
        with collector_paused():
            return build(*_read_archive(path, kind))
    except Refusal as error:
        raise ValueError(f"cannot load {path!r}: {error}") from None
    except (TypeError, ValueError) as error:
        raise ValueError(f"cannot load {path!r}: it is damaged: {error}") from None


def array_in(data: bytearray, value: Any) -> Any:
    """The array that a reference stands for. Any other value stays as it is."""
    if isinstance(value, dict) and "dtype" in value:
        return np.ndarray(value["shape"], _DTYPES[value["dtype"]], data, value["offset"])
    return value


def starts_as(path: str | os.PathLike[str], kind: FileKind) -> bool:
    """Whether the archive's first member is that kind's description. The rest may be damaged."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(_NAME_OFFSET + len(kind.member))[_NAME_OFFSET:] == kind.member.encode()


def _read_archive(path: str, kind: FileKind) -> tuple[Fields, bytearray]:
    with _BoundedReader(io.FileIO(path)) as file:
        _check_signature(file.read(32), kind)
        try:
            with zipfile.ZipFile(file) as archive:
                return _read_members(archive, kind)
        except _ZIP_ERRORS as error:
            cause = textwrap.shorten(str(error), 100) or "it ends early"  # it may quote the file
            raise ValueError(
                f"its ZIP archive is cut short or corrupt ({cause}). "
                f"Copy it again as a binary file, or save the {kind.noun} again."
            ) from None


def _check_signature(start: bytes, kind: FileKind) -> None:
    if start.startswith(b"PK"):
        return
    known = (what for mark, what in _OTHER_FILES.items() if start.startswith(mark))
    cause = next(known, "it is not a ZIP archive" if start else "it is empty")
    raise Refusal(f"it is not a {kind.noun} file: {cause}. {kind.writer} writes {kind.noun} files.")


def _read_members(archive: zipfile.ZipFile, kind: FileKind) -> tuple[Fields, bytearray]:
    sizes = {member.filename: member.file_size for member in archive.infolist()}
    if kind.member not in sizes:
        for noun in ("scene", "capture"):
            if f"{noun}.json" in sizes:
                raise Refusal(f"it is a {noun} file; open it with load_{noun}")
        raise Refusal(f"it is not a {kind.noun} file, or is damaged: it holds no {kind.member}")
    check_description_size(sizes[kind.member])
    # The version is read before the arrays are missed, since a newer file may keep them elsewhere.
    description = kind.parse(bytes(_read(archive, kind.member)), sizes.get(_DATA, 0))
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
