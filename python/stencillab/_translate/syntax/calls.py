"""Calls: to the API, to a constructor or setter, to a function in the text, or to anything else."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Sequence

from stencillab._translate.syntax.functions import Definitions, Function, parameters_of
from stencillab._translate.syntax.initialisers import Initialisers
from stencillab._translate.syntax.listener import Call, Listener
from stencillab._translate.syntax.memory import SCOPE, SELF, Writes
from stencillab._translate.syntax.operands import NUMBER_TYPE, Operand, converted
from stencillab._translate.syntax.tokens import Cursor, Token
from stencillab._translate.syntax.values import Literal, Place, Struct, Unknown, Value
from stencillab._translate.vocabulary import plain

# Calls that give back their argument, and methods that give back their object.
_WRAPPERS = {"some", "ok", "staticcast", "freeze", "fromref", "move", "iidppvargs", "from"}
_WRAPPERS |= {"colorcomponentflags", "cullmodeflags", "transferptr"}
_UNWRAPPERS = {"into", "build", "get", "unwrap", "expect", "init", "autorelease", "asref"}
_ADDRESS_TAKERS = ("addressof", "address", "data", "asptr", "put")
_CONSTRUCTORS = {"default", "new", "alloc", "builder", "init"}
_MATERIAL = re.compile(r"[A-Z]\w*Material")
_MAX_IDLE_RUNS = 4  # a function that has shown this often that it sets no state is not followed


@dataclasses.dataclass
class Frame:
    result_type: str = ""
    results: list[Value] = dataclasses.field(default_factory=list)
    early_exits: list[tuple[Writes, int]] = dataclasses.field(default_factory=list)


class Calls(Initialisers):
    def __init__(self, listener: Listener, language: str, definitions: Definitions) -> None:
        super().__init__(listener, language)
        self.definitions = definitions
        self.frame = Frame()
        self.leaving = ""  # "return" or "break", from that statement to the end of what it leaves

    def block(self, tokens: Sequence[Token]) -> Value | None:
        """Walks statements. Returns the value of the last, if no semicolon ends it."""
        raise NotImplementedError

    def call(self, callee: Place, arguments: Token) -> Operand:
        name = callee.path[-1]
        for type_name in (name, ".".join(callee.path[-2:])):
            if type_name in self.listener.layouts:
                return self.construct(type_name, arguments)
        struct, places = self.items(arguments, "")
        struct.used = True  # a list of arguments is no state, whatever its labels
        return self.dispatch(Call(plain(name), callee, struct, places))

    def construct(self, type_name: str, arguments: Token) -> Value:
        if len(arguments.items) < 3 and any("DEFAULT" in item.text for item in arguments.items):
            return self.memory.new(arguments.line, type_name)
        struct = self.initialiser(arguments, type_name)
        only = next(iter(struct.fields.values())) if len(struct.fields) == 1 else None
        if isinstance(only, Struct) and only.fields and len(arguments.items) == 1:
            struct.used = True
            return only  # a copy constructor
        if type_name.startswith(("D3D", "Vk")):
            struct.rest = "zero"
        return struct

    def message(self, group: Token) -> Operand | None:
        """Objective-C's `[receiver selector:argument ...]`, if that is what the brackets hold."""
        tokens = group.items
        starts = (
            index
            for index in range(1, min(len(tokens), 16))
            if tokens[index].kind == "name" and tokens[index - 1].kind in ("name", "group")
        )
        start = next(starts, 0) if self.listener.objects else 0
        if not start:
            return None
        receiver = self.expression(Cursor(tokens[:start]))
        listed: list[Token] = []
        for token, following in zip(tokens[start:], [*tokens[start + 1 :], group], strict=True):
            if token.kind == "name" and following.text == ":":
                listed.append(Token("sign", ",", token.line))
            listed.append(token)
        arguments = Token("group", "(", group.line, items=listed if len(listed) > 1 else ())
        return self.call(self._member(receiver, tokens[start].text, group.line), arguments)

    def dispatch(self, call: Call) -> Operand:
        callee, listener = call.callee, self.listener
        owner = dataclasses.replace(callee, path=callee.path[:-1])
        receiver = self.value_of(owner) if owner.path or owner.root else None
        field = call.name if call.name in listener.fields else call.name.removeprefix("set")
        is_setter = receiver is not None and field in listener.fields and len(call.values) == 1
        is_descriptor = isinstance(receiver, Struct) and receiver.type in listener.layouts
        function = self._function(callee)
        is_shadowed = function is not None and receiver is None and not call.name.startswith("gl")
        if listener.knows(call) and not (is_shadowed or (is_setter and is_descriptor)):
            self.memory.activity += 1
            return listener.call(call) or self._result_of(call)
        if function is not None:
            return self.run(function, call)
        if is_setter:
            target = self.memory.struct_at(owner)
            self.assign(Place((field,), call.line, target), call.places.get(0, call.values[0]))
            return target
        built_in = self._built_in(call, owner, receiver)
        if built_in is not None:
            return built_in
        listener.other_call(call)
        for place in call.places.values():
            if place.address and isinstance(self.value_of(place), Literal):
                self.memory.store(place, Unknown(f"may be set by {callee.path[-1]}()", call.line))
        return self._result_of(call)

    def _result_of(self, call: Call) -> Struct:
        why = f"comes from {call.callee.path[-1][:60]}(), which is not run"
        return self.memory.new(call.line, rest=Unknown(why, call.line))

    def _built_in(self, call: Call, owner: Place, receiver: Value | None) -> Operand | None:
        name, values, memory = call.name, call.values, self.memory
        owner_name = owner.path[-1] if owner.path else ""
        if not values:
            if name in _CONSTRUCTORS and owner_name[:1].isupper():
                known = name == "default" or owner_name in self.listener.layouts
                if not known:
                    return None
                fresh = memory.new(call.line, owner_name)
                memory.descriptors[fresh] = None
                return fresh
            if name in ("empty", "all") and owner_name.startswith(("Color", "Cull")):
                return Literal(15 * (name == "all"), call.line)
            if name in ("colorcomponentflags", "cullmodeflags"):
                return Literal(0, call.line)
            if name in ("clone", "copy") and receiver is not None:
                if isinstance(receiver, Struct):
                    receiver.used = True
                return memory.copy(receiver)
        if receiver is not None and name in _UNWRAPPERS and (not values or name == "expect"):
            return owner
        if receiver is not None and name.endswith(_ADDRESS_TAKERS) and not values:
            return dataclasses.replace(owner, address=True)
        if receiver is not None and name in self.listener.children and not values:
            return memory.struct_at(call.callee)  # a getter
        if len(values) == 1 and name in _WRAPPERS:
            return call.places.get(0, values[0])
        if len(values) == 1 and NUMBER_TYPE.fullmatch(name):
            return converted(name, values[0])
        if len(values) == 1 and name in ("object", "objectat", "objectatindexedsubscript"):
            return memory.struct_at(Place(("0",), call.line, memory.struct_at(owner)))
        if name in ("memset", "zeromemory", "securezeromemory") and 0 in call.places:
            target = memory.struct_at(call.places[0])
            for key in list(target.fields):
                memory.write(target, key, None)
            target.rest, target.declared = "zero", True
            return target
        if name == "dict":
            fields = call.arguments.fields
            struct = memory.new(call.line, rest=call.arguments.rest)
            if "0" in fields and "=0" not in fields:
                self.spread(struct, fields["0"], overriding=True)
            for key in filter(str.isidentifier, fields):
                memory.write(struct, key, fields[key])
            return struct
        return self._merged(call, owner)

    def _merged(self, call: Call, owner: Place) -> Struct | None:
        """JavaScript's ways to pour objects into another."""
        sources = call.values
        if _MATERIAL.fullmatch(call.callee.path[-1]):
            target = self.memory.new(call.line, "Material")
        elif call.name == "assign" and owner.path == ("Object",) and sources:
            first = sources.pop(0)
            target = self.memory.struct_at(call.places.get(0, Place((), call.line, first)))
        elif call.name in ("setvalues", "update") and owner.path and not self.listener.copies:
            if not all(isinstance(source, Struct) and source.rest == "zero" for source in sources):
                return None
            target = self.memory.struct_at(owner)
        else:
            return None
        for source in sources:
            self.spread(target, source, overriding=True)
        return target

    def _function(self, callee: Place) -> Function | None:
        found = self.definitions.by_name.get(callee.path[-1], [])
        if len(found) != 1 or found[0].running or found[0].idle_runs >= _MAX_IDLE_RUNS:
            return None
        on_self = callee.root is None and all(name in SELF for name in callee.path[:-1])
        return found[0] if on_self or found[0].is_method else None

    def run(self, function: Function, call: Call | None) -> Value:
        """Walks a function's body. Without a call, nothing is known of its arguments."""
        memory, line = self.memory, function.body.line
        outer = memory.scopes, self.frame, self.doubt, memory.activity
        scope = memory.new(line, SCOPE)
        memory.scopes = [*(function.scopes or [memory.globals]), scope]
        self.frame, self.doubt = Frame(function.result_type), function.body.doubt
        function.running, function.runs = True, function.runs + 1
        self._bind(function, call, scope)
        last = self.block(function.body.items)
        results = self.frame.results + ([last] if last is not None else [])
        for writes, exit_line in self.frame.early_exits if call else ():
            memory.merge([writes, {}], exit_line)
        function.running, self.leaving = False, ""
        function.idle_runs += memory.activity == outer[3] and not isinstance(last, Literal)
        memory.scopes, self.frame, self.doubt = outer[:3]
        results = [result for result in results if result != Literal(None, 0)]
        if results and all(result == results[0] for result in results):
            return results[0]
        return Unknown(f"depends on which way {function.name[:60]}() returns", line)

    def _bind(self, function: Function, call: Call | None, scope: Struct) -> None:
        self.memory.spend(function.body.line, len(function.parameters))
        for position, parameter in parameters_of(function.parameters):
            name, value = parameter.name, None
            if call is not None:
                given = call.arguments.fields
                source = (
                    given.get(str(position), call.arguments)
                    if parameter.unpacked
                    else call.arguments
                )
                if isinstance(source, Struct):
                    value = source.fields.get(plain(name))
                    if (
                        value is None
                        and not parameter.unpacked
                        and not _is_labelled(call, position)
                    ):
                        value = given.get(str(position))
                    if value is None and parameter.default and not isinstance(source.rest, Unknown):
                        value = self.evaluate(parameter.default)
            if value is None:
                why = f"depends on {name}, a parameter whose value the text does not give"
                value = Unknown(why, function.body.line)
            elif self.listener.copies and not (parameter.by_reference or self.listener.objects):
                value = self.memory.copy(value)
            scope.fields[name] = value


def _is_labelled(call: Call, position: int) -> bool:
    """A keyword argument belongs to its name, unless the label is only Swift's outer name."""
    return f"={position}" in call.arguments.fields
