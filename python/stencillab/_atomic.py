"""Writing a file wholly or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import re
import shutil
from collections.abc import Iterator
from typing import BinaryIO

_NOT_REPLACEABLE = (errno.EACCES, errno.EPERM, errno.EBUSY, errno.EROFS)
_MOST_LINKS = 40


@contextlib.contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Like `open(path, "wb")` in its links and permissions, but a failure leaves the old file."""
    path = os.fsdecode(path)
    target = os.path.realpath(path)
    exists = os.path.exists(target)
    if os.path.isdir(target) or path.endswith(os.sep):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
    if exists and not os.path.isfile(target):  # renaming would destroy a device or a pipe
        raise ValueError(f"{path!r} is not an ordinary file; give the path of one")
    if exists and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)
    # tempfile's files are private to their owner, whereas open() follows the umask.
    draft = os.path.join(os.path.dirname(target), f".stencillab-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if exists:
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, path) from None  # name the file, not the draft
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """As `atomic_write`, but it also serves the places that no new file can be put in."""
    path = os.fsdecode(path)
    if _is_stream(path):
        with open(path, "wb") as stream:
            stream.write(data)
        return
    try:
        with atomic_write(path) as file:
            file.write(data)
    except OSError as error:
        # The folder is read-only, the file is a mount point, or on Windows a viewer has it open.
        if error.errno not in _NOT_REPLACEABLE or not os.path.isfile(path):
            raise
        _overwrite(path, data)


def _is_stream(path: str) -> bool:
    """A device or a pipe; or a name such as /dev/stdout for a file that is already open."""
    if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
        return True
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(os.path.dirname(path))
        if re.fullmatch(r"/dev/fd|/proc/.+/fd", folder):
            return True
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return False


def _overwrite(path: str, data: bytes) -> None:
    """Writes in place, and puts the old bytes back if that fails."""
    with open(path, "rb") as file:
        old = file.read(len(data))
        size = file.seek(0, os.SEEK_END)
    try:
        with open(path, "r+b") as file:
            file.write(data)
            file.truncate()
    except BaseException:
        with contextlib.suppress(OSError), open(path, "r+b") as file:
            file.truncate(size)
            file.write(old)
        raise
