"""Finds the functions that a text defines, so that a call can be followed into its body."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from stencillab._translate.syntax.memory import SELF
from stencillab._translate.syntax.tokens import END, Cursor, Token, split
from stencillab._translate.syntax.values import Struct

CONTROL = {"if", "elif", "else", "guard", "for", "foreach", "while", "switch", "match", "catch"}
CONTROL |= {"with", "except", "return", "using", "lock"}
CLASSES = {"class", "struct", "enum", "namespace", "impl", "extension", "mod", "interface", "union"}
_IN_RESULT_TYPES = {"->", ":", "::", "&", "*", "?", "!", ".", "'", "|", "(", "["}


@dataclass(eq=False)
class Function:
    name: str
    parameters: Sequence[Token]
    body: Token
    is_method: bool = False
    result_type: str = ""
    scopes: Sequence[Struct] = ()  # those around its definition, once the walk has passed it
    runs: int = 0
    idle_runs: int = 0
    running: bool = False


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Sequence[Token]
    by_reference: bool
    unpacked: bool = False  # one of JavaScript's `{a, b}`


def parameters_of(tokens: Sequence[Token]) -> Iterator[tuple[int, Parameter]]:
    """Each with its position. C puts the name after the type; the others, before a colon."""
    pieces = [piece for piece in split(tokens, ",") if piece and piece[-1].text != "self"]
    for position, piece in enumerate(pieces):
        unpacked = piece[0].text == "{"
        for part in split(piece[0].items, ",") if unpacked else [piece]:
            cursor = Cursor(part)
            head = cursor.until("=")
            names = [token.text for token in Cursor(head).until(":") if token.kind == "name"]
            by_reference = any(token.text in ("&", "*", "inout") for token in head)
            if names:
                yield position, Parameter(names[-1], part[cursor.at + 1 :], by_reference, unpacked)


class Definitions:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self.by_start: dict[Token, tuple[Function, int]] = {}  # with its length in tokens
        self.by_name: dict[str, list[Function]] = {}
        self.called: set[str] = set()  # by a bare name, or on `this`
        self.called_on_others: set[str] = set()
        self._search(tokens, in_class=False)

    def add(self, function: Function) -> None:
        self.by_name.setdefault(function.name, []).append(function)

    def rank(self, function: Function) -> tuple[bool, bool, bool, int]:
        """Sorts first the functions that nothing else is likely to call."""
        name = function.name
        return (
            name != "main",
            name in self.called,
            name in self.called_on_others,
            function.body.line,
        )

    def _search(self, tokens: Sequence[Token], in_class: bool) -> None:
        cursor, start, words = Cursor(tokens), 0, set[str]()
        while cursor:
            token, before = cursor.peek(), cursor.peek(-1)
            if before.text in (";", "{", ",") or (token.starts_line and token.text != "{"):
                start, words = cursor.at, set()
            function = None if words & CONTROL else _definition(cursor, in_class)
            if function:
                self.add(function)
                self.by_start[tokens[start]] = function, cursor.at - start
                self._search(function.body.items, in_class=False)
                continue
            if token.text in CONTROL or token.text in CLASSES:
                words.add(token.text)
            if token.text == "(" and before.kind == "name":
                on_other = cursor.peek(-2).text in (".", "->") and cursor.peek(-3).text not in SELF
                (self.called_on_others if on_other else self.called).add(before.text)
            if token.items:
                self._search(token.items, in_class=bool(words & CLASSES))
            cursor.take()


def _definition(cursor: Cursor, in_class: bool) -> Function | None:
    """The function whose name is next, if there is one; the cursor then moves past its body."""
    name, before = cursor.peek(), cursor.peek(-1)
    if name.text in ("-", "+") and name.starts_line and cursor.peek(1).text == "(":
        return _objective_c_method(cursor)
    if name.kind != "name" or cursor.peek(1).text != "(" or name.text in CONTROL:
        return None
    if name.text == "function" or before.text in (".", "->", "=", "new", "?.", ":"):
        return None
    initialisers = cursor.peek(2).text == ":"
    for ahead in range(2, 48):
        token = cursor.peek(ahead)
        if token.text == "{":
            parameters = cursor.peek(1).items
            cursor.at += ahead + 1
            return Function(
                name.text, parameters, token, in_class or before.text == "::", before.text
            )
        fits = token.kind == "name" or token.text in _IN_RESULT_TYPES
        if (
            token is END
            or token.text in CONTROL
            or not (fits or (initialisers and token.text == ","))
        ):
            break
        if token.starts_line and not initialisers and token.text != "->":
            break
    return None


def _objective_c_method(cursor: Cursor) -> Function | None:
    parameters: list[Token] = []
    for ahead in range(2, 48):
        token = cursor.peek(ahead)
        if token.text == "{":
            name = cursor.peek(2).text
            cursor.at += ahead + 1
            return Function(name, parameters, token, is_method=True)
        if token.text == ":":
            parameters += [cursor.peek(ahead + 2), Token("sign", ",", token.line)]
        elif token.kind != "name" and token.text != "(":
            break
    return None


def anonymous_function(cursor: Cursor, language: str) -> Function | None:
    """Takes `function (a) {}`, `(a) => ...`, `[&](a) {}` or `|a| ...`, if one is next."""
    start = cursor.at
    cursor.skip("async", "move")
    first, second, third = cursor.peek(), cursor.peek(1), cursor.peek(2)
    parameters: Sequence[Token]
    if first.text == "function":
        cursor.at += 2 + (second.kind == "name")
        parameters = cursor.peek(-1).items
    elif second.text == "=>" and first.kind in ("group", "name") and language == "c":
        cursor.at += 2
        parameters = first.items if first.kind == "group" else [first]
    elif first.text == "(" and second.text == ":" and cursor.peek(3).text == "=>":
        cursor.at += 4
        parameters = first.items
    elif first.text == "[" and second.text == "(" and third.text in ("{", "->", "mutable"):
        cursor.until("{", ";", ",")
        parameters = second.items
    elif first.text in ("|", "||") and language == "rust":
        cursor.take()
        parameters = cursor.until("|", ";") if first.text == "|" else ()
        cursor.skip("|")
    else:
        cursor.at = start
        return None
    if cursor.peek().text in (":", "->"):
        cursor.until("{", ";", ",")
    if cursor.peek().text == "{":
        return Function("", parameters, cursor.take())
    body = list(cursor.until(";", ",", within_line=True))
    while cursor.peek().text in (".", "?", ":"):
        body += cursor.until(";", ",", within_line=True)
    return Function("", parameters, Token("group", "{", first.line, doubt=first.doubt, items=body))
