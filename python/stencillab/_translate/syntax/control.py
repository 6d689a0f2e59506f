"""Branches, loops and jumps, and the order in which a text's functions are walked."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence

from stencillab._translate.syntax.functions import Definitions, anonymous_function
from stencillab._translate.syntax.listener import Listener
from stencillab._translate.syntax.memory import SCOPE
from stencillab._translate.syntax.operands import Operand
from stencillab._translate.syntax.statements import Statements
from stencillab._translate.syntax.tokens import Cursor, Token, split
from stencillab._translate.syntax.values import Literal, Unknown, Value, as_number

_Branch = Callable[[], Value | None]
_COMPOUNDS = {"if", "match", "switch", "function", "async", "move", "{", "[", "(", "|", "||"}
_SKIPPED = ("else", "do", "try", "finally", "unsafe", "defer", "export", "public", "private")


def walk(tokens: Sequence[Token], listener: Listener, language: str) -> None:
    """Top-level code, then `main`, then each function that nothing has called, in text order."""
    definitions = Definitions(tokens)
    walker = _Walker(listener, language, definitions)
    cursor = Cursor(tokens)
    while cursor:
        walker.statement(cursor)
        walker.leaving = ""  # a snippet may be cut from several functions
    while waiting := [f for named in definitions.by_name.values() for f in named if not f.runs]:
        waiting.sort(key=definitions.rank)
        listener.memory.spend(waiting[0].body.line, len(definitions.by_name))
        for function in waiting:
            if not function.runs:
                listener.gap(function.body.line)
                with listener.memory.repeated():
                    walker.run(function, None)


class _Walker(Statements):
    def compound(self, cursor: Cursor, type_name: str) -> Operand | None:
        token = cursor.peek()
        if token.text not in _COMPOUNDS and cursor.peek(1).text != "=>":
            return None
        unknown = Unknown(f"depends on the condition on line {token.line}", token.line)
        if token.text == "if" and self.language != "python":
            return self._if(cursor) or unknown
        if token.text in ("match", "switch") and self._switch(cursor):
            return unknown
        if token.text == "{" and any(item.text == ";" for item in token.items):
            return self.scoped(cursor.take()) or unknown
        if function := anonymous_function(cursor, self.language):  # a callback: it runs from here
            function.scopes = self.memory.scopes
            with self.memory.repeated():
                self.run(function, None)
            return Unknown("is a function", token.line)
        if token.text == "[" and (result := self.message(token)) is not None:
            cursor.take()
            return result
        return None

    def control(self, cursor: Cursor) -> bool:
        token, after = cursor.peek(), cursor.peek(1)
        word = token.text
        if token.doubt not in (0, self.doubt):
            self._undecided_directive(cursor)
        elif token.kind != "name" or after.text in ("=", ".", ","):
            return False
        elif word == "if":
            last = self._if(cursor)
            if last is not None and not cursor and self.language == "rust":
                self.frame.results.append(last)
        elif word in ("for", "foreach", "while", "loop", "with"):
            self._loop(cursor)
        elif word in ("catch", "except"):
            cursor.until("{", ";")
            cursor.take()
        elif word == "guard":
            cursor.take()
            self.block(cursor.until("else", ";"))
            cursor.at += 2
        elif word in ("return", "throw", "raise", "break", "continue"):
            cursor.take()
            if word == "return" and cursor and after.text != ";":
                self.frame.results.append(
                    self.value_of(self.expression(cursor, self.frame.result_type))
                )
            self.leaving = "break" if word in ("break", "continue") else "return"
        elif word in ("global", "nonlocal") and self.language == "python":
            names = cursor.until(";")
            self.memory.found_varying.update(
                (s.line, n.text) for s in self.memory.scopes for n in names
            )
        elif word in ("import", "use", "from", "typedef") and after.text != "(":
            cursor.until(";", within_line=True)
        else:
            return cursor.skip(*_SKIPPED)
        return True

    def _undecided_directive(self, cursor: Cursor) -> None:
        start, doubt, outer = cursor.at, cursor.peek().doubt, self.doubt
        while cursor.peek().doubt == doubt:
            cursor.take()
        self.doubt = doubt
        self._choose([lambda: self.block(cursor.tokens[start : cursor.at]), lambda: None], doubt)
        self.doubt = outer

    def _header(self, cursor: Cursor) -> Sequence[Token]:
        """What stands between a keyword and its body."""
        cursor.skip("constexpr")
        first, after = cursor.peek(), cursor.peek(1)
        goes_on = after.kind == "sign" and after.text not in (";", "*", "++", "--", "::")
        if first.text == "(" and self.language == "c" and not goes_on:
            return cursor.take().items
        return cursor.until("{", ";")

    def _body(self, cursor: Cursor) -> _Branch:
        """Takes a block or a single statement without walking it."""
        start = cursor.at
        if cursor.peek().text == "{":
            return functools.partial(self.scoped, cursor.take())
        while cursor.skip("if", "for", "while") and cursor.peek().text == "(":
            cursor.take()
        if not cursor.skip("{"):
            cursor.until(";", "else", within_line=True)
            while cursor.peek().text in (".", "(") or cursor.peek(-1).text in ("=", "|"):
                if not cursor.until(";", "else", within_line=True):
                    break
            cursor.skip(";")
        self.memory.spend(cursor.peek(-1).line, cursor.at - start)
        return functools.partial(self.block, cursor.tokens[start : cursor.at])

    def _if(self, cursor: Cursor) -> Value | None:
        line = cursor.take().line
        branches: list[_Branch] = []
        settled = False
        while True:
            header = self._header(cursor)
            truth: float | None = 0
            if not settled:
                truth = self._truth(header)
            body = self._body(cursor)
            if truth != 0:
                branches.append(body)
                settled = truth is not None
            if cursor.peek().text == "else" and cursor.peek(1).text == "if":
                cursor.at += 2
            elif not cursor.skip("elif"):
                break
        otherwise = self._body(cursor) if cursor.skip("else") else lambda: None
        return self._choose(branches if settled else [*branches, otherwise], line)

    def _truth(self, condition: Sequence[Token]) -> float | None:
        if any(token.text in ("let", "var", ";", ",", "=") for token in condition):
            self.block(condition)
            return None
        return as_number(self.evaluate(condition))

    def _switch(self, cursor: Cursor) -> bool:
        start = cursor.at
        line = cursor.take().line
        for _ in range(16):
            if cursor.peek().text in ("{", ";", "=", ""):
                break
            cursor.take()
        if cursor.peek().text != "{" or cursor.at == start + 1:
            cursor.at = start
            return False
        self.block(cursor.tokens[start + 1 : cursor.at])
        arms = split(cursor.take().items, "case", "default", "=>")
        self._choose([functools.partial(self._arm, arm) for arm in arms], line)
        return True

    def _arm(self, tokens: Sequence[Token]) -> None:
        self.block(tokens)
        self.leaving = self.leaving.replace("break", "")

    def _choose(self, branches: Sequence[_Branch], line: int) -> Value | None:
        """Walks each branch from the same start. Afterwards only what all agree on is known."""
        if len(branches) == 1:
            return branches[0]()
        outcomes, values = [], []

        def run(branch: _Branch) -> None:
            values.append(branch())
            self.listener.branch_ends(line)

        for branch in branches:
            writes = self.memory.attempt(functools.partial(run, branch))
            if self.leaving:
                self.frame.early_exits.append((writes, line))
            else:
                outcomes.append(writes)
            self.leaving = ""
        self.memory.merge(outcomes, line)
        if all(value is None for value in values):
            return None
        if all(isinstance(value, Literal) and value == values[0] for value in values):
            return values[0]
        return Unknown(f"depends on the condition on line {line}", line)

    def _unrolled(self, counters: Sequence[Token], source: Sequence[Token], body: _Branch) -> bool:
        """Walks a loop over a short list that is written out, such as one of the two faces."""
        is_list = len(source) == 1 and source[0].kind == "group" and len(source[0].items) < 48
        if not (is_list and counters and counters[-1].kind == "name") or "," in [
            t.text for t in counters
        ]:
            return False
        memory, outer = self.memory, self.memory.scopes
        for item in filter(None, split(source[0].items, ",")):
            value = self.evaluate(item)
            if self.language != "python":
                memory.scopes = [*outer, memory.new(item[0].line, SCOPE)]
            memory.scopes[-1].fields[counters[-1].text] = value
            body()
            memory.scopes, self.leaving = outer, ""
        return True

    def _loop(self, cursor: Cursor) -> None:
        """The body is walked once, knowing nothing of whatever differs from turn to turn."""
        keyword, memory = cursor.take(), self.memory
        header = self._header(cursor)
        body, outer = self._body(cursor), memory.scopes
        if keyword.text == "with":
            self.block(header)
            body()
            return
        counters = Cursor(header).until("in", "of", ":", ";") if "for" in keyword.text else ()
        if self._unrolled(counters, header[len(counters) + 1 :], body):
            return
        scope = memory.new(keyword.line, SCOPE)
        names = [item for token in counters for item in (token, *token.items)]
        with memory.repeated():
            if keyword.text == "while":
                self.block(header)
            for name, before in zip(names, [keyword, *names], strict=False):
                if name.kind == "name" and before.text != "=":
                    why = (
                        f"depends on {name.text}, which changes in the loop on line {keyword.line}"
                    )
                    scope.fields[name.text] = Unknown(why, name.line)
            if self.language == "python":
                memory.scopes[-1].fields.update(scope.fields)
            else:
                memory.scopes = [*outer, scope]
            body()
        memory.scopes, self.leaving = outer, ""
