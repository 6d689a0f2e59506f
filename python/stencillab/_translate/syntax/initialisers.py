"""Lists in brackets: structures, objects, arrays and the arguments of calls."""

from __future__ import annotations

from stencillab._translate.syntax.expressions import Expressions
from stencillab._translate.syntax.operands import Operand
from stencillab._translate.syntax.tokens import Cursor, Token
from stencillab._translate.syntax.values import Place, Struct, Symbol, Unknown, Value, unresolved
from stencillab._translate.vocabulary import plain


def label(cursor: Cursor) -> tuple[str, ...]:
    """Takes `name:`, `"name":`, `name =` or `.name.field =`, if one is next."""
    first = cursor.peek()
    if first.kind in ("name", "string") and cursor.peek(1).text in (":", "="):
        cursor.at += 2
        return (first.text[first.kind == "string" :],)
    path: list[str] = []
    for ahead in range(0, 16, 2):
        step, name = cursor.peek(ahead), cursor.peek(ahead + 1)
        if step.text == "=" and path:
            cursor.at += ahead + 1
            return tuple(path)
        if step.text != "." or name.kind != "name":
            break
        path.append(name.text)
    return ()


class Initialisers(Expressions):
    def initialiser(self, group: Token, type_name: str) -> Struct:
        if group.text == "[":
            type_name = ""
        return self.items(group, type_name)[0]

    def items(self, group: Token, type_name: str) -> tuple[Struct, dict[int, Place]]:
        """The list as a structure, and those of its items that were written as variables."""
        listener, memory = self.listener, self.memory
        zeroed = group.text == "{" and not type_name.startswith("CD3D")
        struct = memory.new(group.line, type_name, "zero" if zeroed else "default")
        layout = listener.layouts.get(type_name, ())
        is_argument = group.text == "(" and not type_name
        places: dict[int, Place] = {}
        cursor, position = Cursor(group.items), 0
        while cursor:
            first = cursor.peek()
            if cursor.skip(",", ";"):
                continue
            if cursor.skip("...", "**", ".."):
                if cursor and cursor.peek().text != "," and not cursor.peek().starts_line:
                    base = self.value_of(self.whole(cursor, self.expression(cursor)))
                    self.spread(struct, base, overriding=first.text != "..")
                continue
            path = label(cursor)
            if path and is_argument and cursor.peek(-1).text == "=":
                struct.fields[f"={position}"] = None  # Python's keyword, which no position binds
            if not path and position < len(layout):
                path = tuple(layout[position].split("."))
            inner = listener.children.get(plain(path[-1]), "") if path else ""
            element = type_name.removesuffix("[]") if type_name.endswith("[]") else ""
            operand = self._item(cursor, inner or element)
            if isinstance(operand, Place):
                places[position] = operand
                is_c = listener.copies and self.language == "c"
                if group.text == "{" and not (path or is_c) and operand.path == (first.text,):
                    path = operand.path  # `{ front, back }` is short for `{ front: front, ... }`
            value = self.value_of(operand) if is_argument else self.stored(operand, in_field=True)
            if first.doubt not in (0, self.doubt):
                value = Unknown(f"depends on the condition on line {first.doubt}", first.line)
            if path:
                memory.store(Place(path, first.line, struct), value)
            if not layout and (not path or is_argument):
                struct.fields[str(position)] = value
            position += 1
        return struct, places

    def _item(self, cursor: Cursor, type_name: str) -> Operand:
        operand = self.expression(cursor, type_name)
        following = cursor.peek()
        if following.starts_line and (following.text == "..." or cursor.peek(1).text == ":"):
            return operand  # an example that leaves out commas or lines
        return self.whole(cursor, operand)

    def spread(self, struct: Struct, base: Value, *, overriding: bool) -> None:
        """JavaScript's `...base` overrides what came before it; Rust's `..base` fills in."""
        if isinstance(base, Struct):
            self.memory.spend(base.line, len(base.fields))
            base.used = True
            for key, value in list(base.fields.items()):
                if overriding or key not in struct.fields:
                    self.memory.write(struct, key, value)
            if not isinstance(base.rest, Unknown):
                return
        struct.rest = unresolved(base)
        if isinstance(base, Symbol):
            struct.rest = Unknown(
                f"may come from {base.path[-1]}, which is not in the text", base.line
            )
        given = base.fields if isinstance(base, Struct) else {}
        self.memory.spend(base.line, len(struct.fields))
        for key in struct.fields.keys() - given.keys() if overriding else ():
            self.memory.write(struct, key, struct.rest)
