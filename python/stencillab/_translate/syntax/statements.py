"""Declarations and blocks."""

from __future__ import annotations

from collections.abc import Sequence

from stencillab._translate.syntax.calls import Calls
from stencillab._translate.syntax.functions import CLASSES, anonymous_function
from stencillab._translate.syntax.initialisers import label
from stencillab._translate.syntax.listener import Call
from stencillab._translate.syntax.memory import SCOPE
from stencillab._translate.syntax.operands import Operand, converted
from stencillab._translate.syntax.tokens import Cursor, Token, split
from stencillab._translate.syntax.values import BINARY, Literal, Place, Struct, Unknown, Value
from stencillab._translate.vocabulary import plain

_NOT_TYPES = {*BINARY, "new", "await", "try", "throw", "delete", "yield", "unsafe", "as", "if"}
_QUALIFIERS = {"const", "mut", "static", "constexpr", "let", "var"}
_LOOSE_FIELDS = "<fields>"


class Statements(Calls):
    owner = ""  # the class or enum whose body is being walked
    is_enum = False

    def control(self, cursor: Cursor) -> bool:
        """Walks a branch, a loop or a jump, if one is next."""
        raise NotImplementedError

    def block(self, tokens: Sequence[Token]) -> Value | None:
        cursor, last = Cursor(tokens), None
        with self.memory.deeper(cursor.peek().line):
            while cursor and not self.leaving:
                last = self.statement(cursor)
        return last

    def scoped(self, group: Token) -> Value | None:
        outer = self.memory.scopes
        if self.language != "python":
            self.memory.scopes = [*outer, self.memory.new(group.line, SCOPE)]
        last = self.block(group.items)
        self.memory.scopes = outer
        return last

    def statement(self, cursor: Cursor) -> Value | None:
        token = cursor.peek()
        self.memory.spend(token.line)
        if token.after_gap:
            self.listener.gap(token.line)
        if token in self.definitions.by_start:
            function, length = self.definitions.by_start[token]
            function.scopes = self.memory.scopes
            cursor.at += length
        elif cursor.skip(";", ",") or self.control(cursor) or self._type_definition(cursor):
            pass
        elif token.text == "{" and not _is_object(token):
            return self.scoped(cursor.take())
        elif not (
            self._loose_field(cursor) or self._unpacking(cursor) or self._declaration(cursor)
        ):
            return self.value_of(self.expression(cursor))
        return None

    def _type_definition(self, cursor: Cursor) -> bool:
        """A class's members join the scope around it, and are also known as `Class.member`."""
        header: list[str] = []
        while len(header) < 24 and (token := cursor.peek(len(header))).text not in ("{", ""):
            if token.text in (";", "=") or (header and token.starts_line and token.text != ":"):
                return False
            header.append(token.text)
        keywords = [index for index, word in enumerate(header[:5]) if word in CLASSES]
        if not keywords or token.text != "{":
            return False
        cursor.at += len(header) + 1
        outer = self.owner, self.is_enum
        self.owner, self.is_enum = [*header, ""][keywords[-1] + 1], "enum" in header
        self.block(token.items)
        (self.owner, self.is_enum), self.leaving = outer, ""
        return True

    def _loose_field(self, cursor: Cursor) -> bool:
        """A line cut out of the middle of an initialiser, such as `stencilFront: {...},`."""
        start, first = cursor.at, cursor.peek()
        path = label(cursor)
        sign = cursor.peek(-1).text
        is_annotation = cursor.peek().kind == "name" and cursor.peek(1).text in ("=", ";")
        if path and plain(path[0]) in self.listener.fields and not self.owner:
            is_variable = sign == "=" and first.text != "."
            if not is_annotation or not (is_variable or sign == ":"):
                operand = self.expression(cursor, self.listener.children.get(plain(path[-1]), ""))
                value = self.stored(self.ended(cursor, operand), in_field=not is_variable)
                if is_variable:
                    self.assign(Place(path, first.line), value)
                if not is_variable or cursor.peek().text == "," or isinstance(value, Struct):
                    self._put_loose(path, value, first.line)
                return True
        cursor.at = start
        return False

    def _put_loose(self, path: tuple[str, ...], value: Value, line: int) -> None:
        """Loose fields gather in one structure, until one of them comes a second time."""
        holder = self.memory.globals.fields.get(_LOOSE_FIELDS)
        if holder is None or (len(path) == 1 and plain(path[0]) in holder.fields):
            holder = self.memory.globals.fields[_LOOSE_FIELDS] = self.memory.new(line)
            holder.declared = False
        self.memory.store(Place(path, line, holder), value)

    def _unpacking(self, cursor: Cursor) -> bool:
        """`const {a, b} = c`, `let (a, b) = (1, 2)` or Python's `a, b = 1, 2`."""
        first, pattern = cursor.peek(), cursor.peek(1)
        if first.text in ("const", "let", "var", "auto") and pattern.kind == "group":
            cursor.at += 2
            targets, keyed = split(pattern.items, ","), pattern.text == "{"
        elif self.language == "python" and first.kind == "name" and pattern.text == ",":
            targets, keyed = split(cursor.until("=", ";"), ","), False
        else:
            return False
        source: Operand = Unknown("is unpacked from something unknown", first.line)
        if cursor.skip("="):
            listed = cursor.until(";") if self.language == "python" else ()
            is_tuple = any(token.text == "," for token in listed)
            group = Token("group", "[", first.line, items=listed)
            source = (
                self.initialiser(group, "")
                if is_tuple
                else self.expression(Cursor(listed) or cursor)
            )
        for position, target in enumerate(filter(None, targets)):
            name = Cursor(target).until("=")[-1:] or target
            member = self._member(source, target[0].text if keyed else str(position), first.line)
            self.memory.write(self.memory.scopes[-1], name[0].text, self.value_of(member))
        return True

    def _declaration(self, cursor: Cursor) -> bool:
        """`Type name ...`, `let name ...` or `name: Type = ...`, with any further declarators."""
        words: list[str] = []
        ahead, by_reference = 0, False
        while ahead < 16 and not ((token := cursor.peek(ahead)).starts_line and ahead):
            if token.text in ("*", "&") and words:
                by_reference = True
            elif token.text == "::" and words:
                words.pop()
            elif token.kind == "name" and token.text not in _NOT_TYPES:
                words.append(token.text)
            else:
                break
            ahead += 1
        following = cursor.peek(ahead)
        annotated = following.text == ":" and len(words) == 1
        member = self.owner and following.text == "=" and self.memory.scopes[-1].line == 0
        if not words or cursor.peek(ahead - 1).text != words[-1]:
            return False
        if len(words) < 2 and not (annotated or member or self.is_enum):
            return False
        if following.text in (".", "->") or (following.text == "(" and self._is_call(words, token)):
            cursor.at += ahead - 1  # prose or a macro stands before a statement
            return ahead > 1
        cursor.at += ahead
        if annotated and not (cursor.peek(1).kind == "name" and cursor.peek(2).text in ("=", ".")):
            return cursor.skip(":")  # a label
        type_name = next((word for word in reversed(words[:-1]) if word not in _QUALIFIERS), "")
        self._declarator(cursor, words[-1], type_name, by_reference)
        while cursor.peek().text == "," and not self.is_enum:
            stars = cursor.peek(1).text in ("*", "&")
            name = cursor.peek(1 + stars)
            if name.kind != "name" or cursor.peek(2 + stars).text not in ("=", ",", ";", "{"):
                break
            cursor.at += 2 + stars
            self._declarator(cursor, name.text, type_name, stars)
        return True

    def _is_call(self, words: list[str], token: Token) -> bool:
        callee = Place((words[-1],), token.line)
        is_prototype = "void" in words or words[0].isupper()
        call = Call(plain(words[-1]), callee, self.memory.globals, {})
        return not is_prototype and words[-1].startswith(("gl", "vk")) and self.listener.knows(call)

    def _declarator(self, cursor: Cursor, name: str, type_name: str, by_reference: bool) -> None:
        line, memory, layouts = cursor.peek(-1).line, self.memory, self.listener.layouts
        while cursor.peek().text == "[" and not cursor.peek().starts_line:
            cursor.take()
            type_name += "[]"
        if cursor.skip(":"):
            annotation = cursor.until("=", ";", ",", "{", within_line=True)
            type_name = annotation[-1].text if annotation else ""
        value: Value
        if cursor.skip("="):
            if self.function_value(cursor, name):
                return
            operand = self.ended(cursor, self.expression(cursor, type_name))
            value = self.value_of(operand) if by_reference else self.stored(operand, in_field=False)
            value = converted(type_name, value)
        elif cursor.peek().text in ("(", "{") and (type_name or not cursor.peek().starts_line):
            group = cursor.take()
            if type_name in layouts:
                value = self.construct(type_name, group)
            elif group.text == "{" and not type_name:
                self.scoped(group)  # Swift's computed property
                return
            else:
                value = self.initialiser(group, type_name)
                if group.text == "(":
                    self.listener.other_call(Call("", Place((type_name,), line), value, {}))
                    value.rest = Unknown(f"comes from a {type_name}, which is not run", line)
        elif type_name.removesuffix("[]") in layouts and not by_reference:
            value = memory.new(line, type_name)
            if type_name.startswith(("D3D", "Vk")) and len(memory.scopes) > 1:
                value.rest = Unknown(f"is never set in {name}, which is not zeroed", line)
        else:
            memory.scopes[-1].fields.setdefault(name, None)
            return
        if isinstance(value, Struct) and not value.type and type_name in layouts:
            value.type = type_name
        if (
            isinstance(value, Struct)
            and list(value.fields) == ["0"]
            and not value.type.endswith("]")
        ):
            only = value.fields["0"]
            value = only if isinstance(only, Literal) and value.type else value  # `int ref{1}`
        memory.scopes[-1].fields.pop(name, None)
        memory.write(memory.scopes[-1], name, value)
        if self.owner:
            memory.globals.fields[f"{self.owner}.{name}"] = value

    def function_value(self, cursor: Cursor, name: str) -> bool:
        """Takes an anonymous function that is being given a name, if one is next."""
        function = anonymous_function(cursor, self.language)
        if function is not None:
            function.name, function.scopes = name, self.memory.scopes
            known = self.definitions.by_name.get(name, [])
            if len(known) == 1 and known[0].body.line == function.body.line:
                known[0].scopes = function.scopes  # the walk has been here before
            else:
                self.definitions.add(function)
        return function is not None


def _is_object(group: Token) -> bool:
    cursor = Cursor(group.items)
    labelled = cursor.skip("...") or bool(label(cursor))
    is_assignment = cursor.peek(-1).text == "=" and group.items[0].text != "."
    return labelled and not is_assignment and not any(item.text == ";" for item in group.items)
