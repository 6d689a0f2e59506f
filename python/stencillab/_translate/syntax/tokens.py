"""Text to tokens. No pattern here rescans text, so the time is linear in its length."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass


@dataclass(slots=True, eq=False)
class Token:
    kind: str  # "name", "number", "string", "sign", "directive", or "group" for a bracket's
    text: str  # a string keeps its opening quote alone, so it never looks like a name or a sign
    line: int
    starts_line: bool = False
    spaced: bool = True
    indent: int = 0
    after_gap: bool = False  # follows a blank line or a line of comment
    doubt: int = 0  # the line of the undecided #if that it is under
    items: Sequence[Token] = ()


END = Token("end", "", 0, starts_line=True)

_PYTHON = re.compile(
    r"^[ \t]*+(?:(?:def|class|if|for|while|with)\b[^\n{;]{0,200}:[ \t]*+(?:#|$)"
    r"|from [\w.]++ import |def \w++\()",
    re.M,
)
_RUST = re.compile(
    r"\bfn \w++[(<]|\blet mut |\bSome\(|::default\(\)|\blet \w++ = &?\w++::|: wgpu::"
)
_DIRECTIVES = "define|undef|ifdef|ifndef|if|elif|elseif|else|endif|include|import|pragma|error"
_SIGNS = (
    r"\.\.\.|\.\.|::|->|=>|\?\.|\?\?|\+\+|--|&&|\|\||\*\*|[=!]==?|<<=?|>>>|>>=?|[-+*/%&|^<>]=|\S"
)
# What web pages and word processors do to code.
_TYPOGRAPHY = {0x2018: "'", 0x2019: "'", 0x201C: '"', 0x201D: '"', 0x2212: "-", 0xA0: " "}
_INVISIBLE = dict.fromkeys((0xFEFF, 0x200B, 0x200C, 0x200D, 0x2060, 0xAD, 0x1A))


def tidy(text: str) -> str:
    """Plain characters and line ends; of a web page, the scripts alone, each on its own lines."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").translate(_TYPOGRAPHY | _INVISIBLE)
    text = re.sub(r"\x1b\[[\d;]*+[mK]", "", text)  # a terminal's colours
    if not text.lstrip().startswith("<") or "<script" not in text:
        return text
    pieces = re.split(r"(<script\b[^<>]*+>|</script>)", text)
    for index, piece in enumerate(pieces.copy()):
        tag = pieces[index - 1] if index else ""
        if index % 2 == 0 and not (tag.startswith("<script") and "shader" not in tag):
            pieces[index] = "\n" * piece.count("\n")
    return "".join("\n" * p.count("\n") if i % 2 else p for i, p in enumerate(pieces))


def language_of(text: str) -> str:
    """Which rules for comments, quotes and blocks apply: "python", "rust", or "c" for the rest."""
    if len(_PYTHON.findall(text)) > text.count(";\n") / 4:
        return "python"
    return "rust" if _RUST.search(text) else "c"


@functools.cache
def _pattern(language: str) -> re.Pattern[str]:
    comment = r"#.*+"
    single = r"'''(?s:.*?)(?:'''|\Z)|'(?:[^'\\\n]|\\.)*+'?"
    double = r'"(?:[^"\\\n]|\\(?s:.))*+"?'
    if language != "python":
        comment = r"//.*+|/\*(?s:.*?)(?:\*/|\Z)|(?<!\.)#(?![\[!]|available|selector).*+"
    if language == "rust":
        single, double = r"'(?:\\[^']{1,9}|\\'|[^\\'])'", r'"(?:[^"\\]|\\(?s:.))*+"?'
    raw = r'R"\w{0,16}\((?s:.*?)(?:\)\w{0,16}"|\Z)|r#"(?s:.*?)(?:"#|\Z)|"""(?s:.*?)(?:"""|\Z)'
    parts = {
        "space": r"(?:\s|\\\n|```\w*+)++",
        "directive": rf"#[ \t]*+(?:{_DIRECTIVES})\b(?:\\\n|(?!/[*/]).)*+" * (language == "c"),
        "comment": comment,
        "string": rf"{raw}|{double}|{single}|(?<!\\)`(?:[^`\\]|\\(?s:.))*+`",
        "number": r"(?:\d|(?<![\w.)\]])\.\d)(?:[eE][-+]\d|\w|'(?=\w)|\.(?![.a-eg-zA-Z]|f\w))*+",
        "name": r"[\w$]++",
        "sign": _SIGNS,
    }
    return re.compile("|".join(f"(?P<{kind}>{part})" for kind, part in parts.items() if part))


def tokenize(text: str, language: str, line: int = 1) -> Iterator[Token]:
    starts_line, spaced, gap, indent = True, True, False, 0
    for found in _pattern(language).finditer(text):
        kind, word = str(found.lastgroup), found[0]
        if kind == "space":
            spaced = True
            if word.count("\n") > word.count("\\") or not found.start():
                starts_line, gap = True, gap or word.count("\n") > 1
                indent = len(word.rpartition("\n")[2].expandtabs())
        elif kind == "comment":
            if word.startswith("/*") and not word.endswith("*/"):
                raise ValueError(f"line {line}: this comment is never closed; add */")
            gap = gap or starts_line
        else:
            shown = word.removesuffix(word[0]) or word if kind == "string" else word
            yield Token(kind, shown, line, starts_line, spaced, indent, gap)
            starts_line = spaced = gap = False
        line += word.count("\n")


class Cursor:
    """A position in a row of tokens. Past either end there is only `END`."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens = tokens
        self.at = 0

    def __bool__(self) -> bool:
        return self.at < len(self.tokens)

    def peek(self, ahead: int = 0) -> Token:
        index = self.at + ahead
        return self.tokens[index] if 0 <= index < len(self.tokens) else END

    def take(self) -> Token:
        token = self.peek()
        self.at += 1
        return token

    def skip(self, *texts: str) -> bool:
        found = self.peek().text in texts
        self.at += found
        return found

    def until(self, *texts: str, within_line: bool = False) -> Sequence[Token]:
        start = self.at
        while self and (token := self.peek()).text not in texts:
            if within_line and token.starts_line and self.at > start:
                break
            self.at += 1
        return self.tokens[start : self.at]


def split(tokens: Sequence[Token], *separators: str) -> list[Sequence[Token]]:
    cursor, pieces = Cursor(tokens), []
    while cursor:
        pieces.append(cursor.until(*separators))
        cursor.take()
    return pieces
