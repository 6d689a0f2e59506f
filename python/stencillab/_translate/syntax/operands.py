"""Names, numbers, members and casts. What is not recognised is an Unknown, and the walk goes on."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Sequence

from stencillab._translate.syntax.listener import Listener
from stencillab._translate.syntax.tokens import Cursor, Token
from stencillab._translate.syntax.values import (
    BINARY,
    NULL_NAMES,
    Literal,
    Place,
    Struct,
    Unknown,
    Value,
    as_number,
    combine,
    parse_number,
    unresolved,
)
from stencillab._translate.vocabulary import plain

Operand = Value | Place

NUMBER_TYPE = re.compile(
    r"(gl)?(u?int\d*t?|u?byte|boolean|bool|bool32|enum|float|double|unsigned|char|long)"
    r"|[uif](8|16|32|64)|nsuinteger|number"
)
_BYTE_TYPE = re.compile(r"(gl)?(uint8t?|ubyte|byte|u8)")
_PREFIXES = {"-", "+", "~", "!", "not", "&", "*", "@", "::", "new", "await", "try", "mut", "move"}
_PREFIXES |= {"async", "unsafe", "++", "--"}
_MAX_PATH = 16


def converted(type_name: str, value: Value) -> Value:
    number = as_number(value)
    if isinstance(number, int) and _BYTE_TYPE.fullmatch(plain(type_name)):
        return Literal(number & 0xFF, value.line)
    return value


class Operands:
    """The walk's first layer. The later ones supply operators, lists, calls and blocks."""

    def __init__(self, listener: Listener, language: str) -> None:
        self.listener, self.memory, self.language = listener, listener.memory, language
        self.doubt = 0

    def expression(self, cursor: Cursor, type_name: str = "") -> Operand:
        raise NotImplementedError

    def initialiser(self, group: Token, type_name: str) -> Struct:
        raise NotImplementedError

    def call(self, callee: Place, arguments: Token) -> Operand:
        raise NotImplementedError

    def compound(self, cursor: Cursor, type_name: str) -> Operand | None:
        """A block, function, `if` or message that stands as an expression, if one is next."""
        raise NotImplementedError

    def value_of(self, operand: Operand) -> Value:
        if not isinstance(operand, Place):
            return operand
        value = self.memory.load(operand)
        known = None if isinstance(value, Struct) else getattr(value, "path", None)
        if known and (fields := self.listener.constants.get(".".join(known[-2:]))):
            value = self.memory.new(operand.line)
            for path, word in fields.items():
                place = Place(tuple(path.split(".")), operand.line, value)
                self.memory.store(place, Literal(word, operand.line))
        return value

    def evaluate(self, tokens: Sequence[Token]) -> Value:
        """The value of tokens that should be one whole expression."""
        cursor = Cursor(tokens)
        return self.value_of(self.whole(cursor, self.expression(cursor)))

    def whole(self, cursor: Cursor, operand: Operand) -> Operand:
        """`operand`, unless more follows before the next comma. That is walked for its calls."""
        while cursor and cursor.peek().text not in (",", ";"):
            token = cursor.peek()
            operand = Unknown(f"is not understood from {token.text[:40]!r} on", token.line)
            self.expression(cursor)
        return operand

    def stored(self, operand: Operand, *, in_field: bool) -> Value:
        """What an assignment of `operand` leaves: a copy, in the languages that copy."""
        value = self.value_of(operand)
        copies = self.listener.copies and (in_field or not self.listener.objects)
        if (
            copies
            and isinstance(operand, Place)
            and isinstance(value, Struct)
            and not operand.address
        ):
            value.used |= in_field
            return self.memory.copy(value)
        return value

    def assign(self, place: Place, operand: Operand) -> Value:
        if self.language == "python" and len(place.path) == 1 and place.root is None:
            place = dataclasses.replace(place, root=self.memory.scopes[-1])
        value = self.stored(operand, in_field=len(place.path) > 1 or place.root is not None)
        self.memory.store(place, value, through_pointers=self.listener.copies)
        return value

    def operand(self, cursor: Cursor, type_name: str) -> Operand:
        prefixes = []
        while True:
            if cursor.peek().text in _PREFIXES:
                prefixes.append(cursor.take().text)
                if prefixes[-1] == "try":
                    cursor.skip("!", "?")
            elif cast := self._cast(cursor):
                prefixes.append(type_name := cast)
            else:
                break
        operand = self._postfix(cursor, self._primary(cursor, type_name))
        for prefix in reversed(prefixes):
            operand = self._prefixed(prefix, operand)
        return operand

    def _cast(self, cursor: Cursor) -> str:
        group = cursor.peek()
        if group.text != "(" or len(group.items) > 5 or (after := cursor.peek(1)).starts_line:
            return ""
        names = [token.text for token in group.items if token.text not in ("*", "::", "const")]
        if not names or not all(name.isidentifier() for name in names):
            return ""
        starts_operand = after.kind in ("name", "number") or after.text in ("~", "(", "{")
        signed = after.text in ("-", "!", "&") and NUMBER_TYPE.fullmatch(plain(names[-1]))
        if after.text in (*BINARY, "as", "if", "else") and not signed:
            return ""
        if not (starts_operand or signed):
            return ""
        cursor.take()
        return "uint8" if names == ["unsigned", "char"] else names[-1]

    def _prefixed(self, prefix: str, operand: Operand) -> Operand:
        if prefix == "&" and isinstance(operand, Place):
            return dataclasses.replace(operand, address=True)
        if prefix in ("++", "--") and isinstance(operand, Place) and operand.path:
            step = Literal(1, operand.line)
            return self.assign(operand, combine(prefix[0], self.value_of(operand), step))
        if prefix not in ("-", "~", "!", "not"):
            is_byte = _BYTE_TYPE.fullmatch(plain(prefix))
            return converted(prefix, self.value_of(operand)) if is_byte else operand
        value = self.value_of(operand)
        if prefix == "-":
            return combine("-", Literal(0, value.line), value)
        number = as_number(value)
        if prefix == "~" or (self.language == "rust" and not isinstance(number, bool)):
            return combine("^", value, Literal(-1, value.line))
        return unresolved(value) if number is None else Literal(not number, value.line)

    def _primary(self, cursor: Cursor, type_name: str) -> Operand:
        token = cursor.peek()
        self.memory.spend(token.line)
        if (compound := self.compound(cursor, type_name)) is not None:
            return compound
        if token.text not in (",", ";"):
            cursor.take()
        if token.doubt not in (0, self.doubt):
            return Unknown(f"depends on the condition on line {token.doubt}", token.line)
        if token.kind == "number":
            return parse_number(token.text, token.line, octal=self.language == "c")
        if token.kind == "string":
            return Literal(token.text[1:], token.line)
        if token.text in NULL_NAMES:
            return Literal(None, token.line)
        if token.text in ("true", "false"):
            return Literal(token.text == "true", token.line)
        if token.kind == "name":
            return Place((token.text,), token.line)
        if token.text == "." and cursor.peek().kind == "name":  # Swift's `.keep`
            return Place(("", cursor.take().text), token.line)
        if token.text == "(" and not any(item.text == "," for item in token.items):
            inner = Cursor(token.items)
            return self.whole(inner, self.expression(inner, type_name))
        if token.kind == "group":
            return self.initialiser(token, type_name)
        line = self.memory.line
        return Unknown(f"is missing or not understood{token.text and f' at {token.text!r}'}", line)

    def _postfix(self, cursor: Cursor, operand: Operand) -> Operand:
        while True:
            token, after = cursor.peek(), cursor.peek(1)
            if token.text in (",", ";", ""):
                return operand
            named = isinstance(operand, Place) and bool(operand.path)
            self.memory.spend(token.line)
            if token.text in (".", "->", "::", "?.") and after.kind == "name":
                cursor.at += 2
                operand = self._member(operand, after.text, after.line)
            elif token.text == "[" and not token.starts_line:
                index = self.evaluate(cursor.take().items)
                key = str(index.value) if isinstance(index, Literal) else "?"
                operand = self._member(operand, key, token.line)
            elif token.text == "(" and isinstance(operand, Place) and named:
                if token.starts_line and self.language == "python":
                    return operand
                operand = self.call(operand, cursor.take())
            elif token.text == "{" and isinstance(operand, Place) and named:
                name = operand.path[-1]
                if not name[:1].isupper() or any(item.text == ";" for item in token.items):
                    return operand
                operand = self.initialiser(cursor.take(), name)
            elif token.text in ("as", "satisfies") and not token.starts_line:
                cursor.take()
                cursor.skip("!", "?")
                operand = self._prefixed(cursor.take().text, operand)
            elif token.text in ("++", "--") and not token.starts_line:
                before = self.value_of(operand)
                self._prefixed(cursor.take().text, operand)
                operand = before
            elif token.text in ("!", "?") and not token.spaced and _ends_operand(token, after):
                cursor.take()  # unwraps an optional, or marks a macro
            else:
                return operand

    def _member(self, owner: Operand, name: str, line: int) -> Place:
        if isinstance(owner, Place) and len(owner.path) < _MAX_PATH:
            return Place((*owner.path, name), line, owner.root)
        return Place((name,), line, self.value_of(owner))


def _ends_operand(sign: Token, after: Token) -> bool:
    return sign.text == "!" or after.starts_line or after.text in (";", ",", ".")
