"""Text files as people save them. Nothing here needs NumPy."""

from __future__ import annotations

import codecs

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in its ASCII characters: every other byte is zero.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > len(data[:4096]) / 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode_text(data: bytes, source: str) -> str:
    """The text, with no byte-order mark and with "\\n" line ends. `source` names it in errors.

    Bytes that are not Unicode are read as Windows-1252. In code and mesh files the keywords and
    numbers are ASCII, so a wrong code page can garble only comments and names.
    """
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(
                f"{source} starts as {encoding.upper()} text but is damaged at byte "
                f"{error.start:,}; save it again as UTF-8"
            ) from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.rstrip("\0\x1a")  # a C string's terminator, or DOS's end-of-file mark
    if "\0" in text:
        raise ValueError(f"{source} is not text: it holds zero bytes. Save it as UTF-8 text")
    # Joining files leaves marks in the middle too.
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")
