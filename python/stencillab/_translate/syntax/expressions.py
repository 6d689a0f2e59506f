"""Binary operators, conditions and assignments."""

from __future__ import annotations

from collections.abc import Callable

from stencillab._translate.syntax.memory import Writes
from stencillab._translate.syntax.operands import Operand, Operands
from stencillab._translate.syntax.tokens import Cursor
from stencillab._translate.syntax.values import (
    BINARY,
    Place,
    Unknown,
    Value,
    as_number,
    combine,
)
from stencillab._translate.vocabulary import plain

_ASSIGNMENTS = {"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="}
_SHORT_CIRCUITS = ("&&", "||", "and", "or", "??")


class Expressions(Operands):
    def expression(self, cursor: Cursor, type_name: str = "") -> Operand:
        """Takes at least one token. `type_name` is the type that bare braces would have."""
        line = cursor.peek().line
        with self.memory.deeper(line):
            left = self._binary(cursor, type_name)
            sign = cursor.peek()
            if sign.text in _ASSIGNMENTS and isinstance(left, Place) and left.path:
                cursor.take()
                right = self.expression(
                    cursor, self.listener.children.get(plain(left.path[-1]), "")
                )
                right = self.ended(cursor, right)
                if sign.text != "=":
                    right = combine(sign.text[:-1], self.value_of(left), self.value_of(right))
                self.assign(left, right)
                return left  # so that `a = b = c` gives each its own copy
            if sign.text == "?":
                cursor.take()
                first, writes = self._tentatively(lambda: self.expression(cursor, type_name))
                cursor.skip(":")
                second, others = self._tentatively(lambda: self.expression(cursor, type_name))
                truth = as_number(self.value_of(left))
                outcomes = [writes, others] if truth is None else [writes if truth else others]
                self.memory.merge(outcomes, line)
                return self._either(left, first, second, line)
            if sign.text == "if" and not sign.starts_line and self.language == "python":
                cursor.take()
                condition = self._binary(cursor, "")
                cursor.skip("else")
                return self._either(condition, left, self.expression(cursor), line)
            return left

    def ended(self, cursor: Cursor, operand: Operand) -> Operand:
        """`operand`, unless the line goes on with something that could change its value."""
        token = cursor.peek()
        if token.starts_line or token.text in (";", ",", "else", ":", "{"):
            return operand
        return Unknown(f"is not understood from {token.text[:40]!r} on", token.line)

    def _tentatively(self, walk: Callable[[], Operand]) -> tuple[Operand, Writes]:
        """An operand that may not be evaluated at all, and what it would write."""
        results: list[Operand] = []
        writes = self.memory.attempt(lambda: results.append(walk()))
        return results[0], writes

    def _either(self, condition: Operand, first: Operand, second: Operand, line: int) -> Operand:
        truth = as_number(self.value_of(condition))
        if truth is None and self.value_of(first) != self.value_of(second):
            return Unknown(f"depends on the condition on line {line}", line)
        return first if truth else second

    def _binary(self, cursor: Cursor, type_name: str) -> Operand:
        first = self.operand(cursor, type_name)
        if cursor.peek().text not in BINARY:
            return first
        values: list[Value] = []
        signs: list[str] = []

        def reduce(down_to: int) -> None:
            while signs and BINARY[signs[-1]][0] >= down_to:
                right = values.pop()
                values.append(combine(signs.pop(), values.pop(), right))

        while (sign := cursor.peek()).text in BINARY:
            is_method = cursor.peek(1).text == "(" and cursor.peek(2).kind == "name"
            could_be_prefix = sign.text in ("-", "+", "*", "&") and not cursor.peek(1).spaced
            if sign.starts_line and (could_be_prefix or is_method):
                break  # a new statement without a semicolon, or Objective-C's `- (void)name`
            values = values or [self.value_of(first)]
            reduce(BINARY[sign.text][0])
            signs.append(cursor.take().text)
            if sign.text in _SHORT_CIRCUITS:
                right, writes = self._tentatively(lambda: self.operand(cursor, ""))
                self.memory.merge([writes, {}], sign.line)
            else:
                right = self.operand(cursor, "")
            values.append(self.value_of(right))
        reduce(0)
        return values[0] if values else first
