"""Writing a file wholly or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
from collections.abc import Iterator
from typing import BinaryIO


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
