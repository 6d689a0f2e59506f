"""Lines of numbers in a text file, which the core reads all at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from stencillab import _core
from stencillab._geometry.formats.common import Array
from stencillab._text import decode_text

# What Unicode counts as a space, beyond ASCII.
_WIDE_SPACES = (0x85, 0xA0, 0x1680, *range(0x2000, 0x200B), 0x2028, 0x2029, 0x202F, 0x205F, 0x3000)


class Rows(NamedTuple):
    """Rows of any lengths."""

    values: Array  # end to end
    lengths: Array

    @classmethod
    def from_core(cls, arrays: tuple[Array, Array], dtype: DTypeLike = np.float64) -> Rows:
        return cls(arrays[0].view(dtype), arrays[1].view(np.int64))

    @property
    def starts(self) -> Array:
        return np.asarray(np.cumsum(self.lengths) - self.lengths)

    def columns(self, count: int) -> Array:
        """The first values of each row. A shorter row is filled up with zeros."""
        if (self.lengths == count).all():
            return self.values.reshape(-1, count)
        table, starts = np.zeros((len(self.lengths), count), self.values.dtype), self.starts
        for column in range(count):
            present = self.lengths > column
            table[present, column] = self.values[starts[present] + column]
        return table


def plain_text(data: bytes) -> str:
    """A file's text, with only the spaces that the core knows."""
    text = decode_text(data, "it")
    if not text.isascii():
        for space in _WIDE_SPACES:
            text = text.replace(chr(space), " ")
    return text


def read_rows(text: str) -> tuple[Rows, str | None]:
    """A row for each line that is not blank, up to the first word that is no number; and that."""
    arrays, bad_word = _core.read_rows(text)
    return Rows.from_core(arrays), bad_word
