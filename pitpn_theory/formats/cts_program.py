"""Roméo's declarations and statements. A function is written out where it is called."""

from collections import ChainMap
from collections.abc import Container, Iterable, Sequence, Set
from itertools import islice

from attrs import define, evolve

from pitpn_theory.arithmetic import new_parameter
from pitpn_theory.expression_parser import Node
from pitpn_theory.formats import cts_types
from pitpn_theory.formats.cts_expressions import MAX_OPERATIONS, Binding, Expressions
from pitpn_theory.formats.cts_types import (
    MAX_CELLS,
    SCALARS,
    ArrayType,
    RecordType,
    Type,
    depth_above,
    size_of,
)
from pitpn_theory.formats.cts_values import Machine, folded
from pitpn_theory.programs import SKIP, Code, Expression, chain, mentioned, parts, variable_of
from pitpn_theory.scanner import MAX_NESTING, located
from rewrite import Unsupported, suggestion
from rewrite.symbolic import Linear


@define
class _Call:
    function: str
    result: Binding
    last: Node | None  # the function's last statement: a `return` there has nothing to skip
    done: str = ""  # the cell that says that it has returned, once one is needed


class Program(Expressions):
    """The types, constants, functions and variables of a file, in which code is then read."""

    def __init__(self) -> None:
        super().__init__()
        self.type_names = set(SCALARS)  # for the parser, which runs ahead
        self.state: dict[str, str] = {}  # the scalar type of each cell that can change
        self.machine = Machine()
        self.has_places = False  # whether the file tells places from other integers
        self.drawn: dict[str, int] = {}  # the places of an XML file, with their first tokens
        self._types: dict[str, Type] = {name: name for name in SCALARS}
        self._functions: dict[str, Node] = {}
        self._calls: list[_Call] = []
        self._in_bounds: dict[str, Node] = {}  # the variables that bounds use, and where
        self._typed_places: dict[str, Node] = {}  # the names with the type `place` in them

    def define(self, items: Iterable[Node]) -> None:
        """Declarations and functions, and the statements that give the first values."""
        for item in items:
            if item.kind == "function":
                if self._functions.setdefault(item.parts[1].text, item) is not item:
                    raise item.error(f"two functions are named {item.parts[1].text}")
            elif item.kind == "initially":
                self.define(item.parts[0].parts)
            else:
                self.begin()
                self._statement(item)
                self._run(item)

    def _run(self, node: Node) -> None:
        with located(node):
            self.machine.value(chain("seq", *self.before))
        self.before.clear()

    def expression(self, node: Node) -> Expression:
        self.begin()
        value = self.value(node)
        code = Code("after", (chain("seq", *self.before), value)) if self.before else value
        return _within_limit(node, code)

    def in_bound(self, node: Node) -> Linear:
        """An operand of a bound. A name that is not declared is a parameter."""
        if node.kind == "NAME" and self.scope.get(node.text) is self.given.get(node.text):
            return new_parameter(evolve(node, token=evolve(node.token, text=node.text)))
        code = self.expression(node)
        for name in {*map(variable_of, mentioned(code))} & {*self.globals, *self.drawn}:
            self._in_bounds.setdefault(name, node)
        with located(node):
            return Linear.of(self.machine.value(code))

    def require_constant_bounds(self, changing: Set[str]) -> None:
        """A variable may stand in a bound only if nothing changes it."""
        for name, node in self._in_bounds.items():
            if name in changing:
                message = f"a bound that depends on the variable {name} is not supported"
                raise node.error(message, kind=Unsupported)

    def warnings(self, places: Container[str]) -> tuple[str, ...]:
        """One for each name that has the type `place` in it, and yet is none of the places."""
        return tuple(
            f"{node.location}: {name} is read as a variable, not as places: "
            "it may go below 0, and only the file's own queries count it in `bounded`"
            for name, node in self._typed_places.items()
            if name not in places
        )

    def statements(self, node: Node) -> Expression:
        self.begin()
        return _within_limit(node, self._block(node))

    def _block(self, node: Node) -> Expression:
        with self.apart() as statements, self.inner():
            self._statement(node)
        return chain("seq", *statements)

    def _statement(self, node: Node) -> None:
        with self.counted(node):
            match node.kind, node.parts:
                case "list", statements:
                    self._sequence(statements)
                case "block", [body]:
                    self.before.append(self._block(body))
                case "if", [condition, then, *otherwise]:
                    test = self.value(condition)
                    branches = self._block(then), self._block(*otherwise) if otherwise else SKIP
                    self.before.append(Code("branch", (test, *branches)))
                case "while", [condition, body]:
                    self._loop(condition, body)
                case "do", [body, condition]:
                    self._loop(condition, body, runs_once=True)
                case "for", [start, condition, step, body]:
                    with self.inner():
                        self._statement(start)
                        self._loop(condition, body, step)
                case "set", [target, source]:
                    values = self.values(source)
                    self._store(node, self._target(target), values)
                case "change" | "++" | "--", [target, *change]:
                    op = change[0].text if change else node.kind
                    amount = self.value(change[1]) if change else 1
                    binding = self._target(target, is_number=True)
                    self._store(node, binding, [folded(op[0], binding.cell, amount)])
                case "return", _:
                    self._return(node)
                case "call", _:
                    self.called(node)
                case "typedef", [meaning, name]:
                    self.has_places |= name.text == "place"
                    of_type = self._type(meaning)
                    is_place = (name.text, of_type) == ("place", "int")
                    self._types[name.text] = "place" if is_place else of_type
                case "declare" | "const", [base, declarators]:
                    of_type = self._type(base)
                    for each in declarators.parts:
                        self._declare(each, of_type, is_constant=node.kind == "const")

    def _sequence(self, statements: Iterable[Node]) -> None:
        for each in statements:
            if self._calls and (done := self._calls[-1].done):
                with self.apart() as rest:
                    self._statement(each)
                self.before.append(_unless(done, chain("seq", *rest)))
            else:
                self._statement(each)

    def _loop(self, condition: Node, body: Node, *step: Node, runs_once: bool = False) -> None:
        with self.apart() as calls:
            test = self.value(condition)
        with self.apart() as statements:
            statements.append(self._block(body))
            self._sequence(step)
        again = chain("seq", *calls)
        if self._calls and (done := self._calls[-1].done):
            test = folded("and", folded("==", done, 0), test)
            again = _unless(done, again) if calls else SKIP
        whole = chain("seq", *statements, again)
        self.before += [whole if runs_once else again, Code("while", (test, whole))]

    def _target(self, node: Node, *, is_number: bool = False) -> Binding:
        binding = self.cell(node)
        if binding.is_constant:
            raise node.error("a constant cannot be changed")
        if isinstance(binding.type, str):
            return binding
        if is_number:
            raise node.error("one number is needed here")
        return binding._replace(cell=self.pinned(binding.cell))

    def _store(self, node: Node, target: Binding, values: Sequence[Expression]) -> None:
        if len(values) != (size := size_of(target.type)):
            raise node.error(f"{len(values)} numbers are given where there is room for {size}")
        for (cell, scalar), value in zip(cts_types.cells(*target[:2]), values, strict=True):
            self.before.append(Code("set", (cell, cts_types.converted(value, scalar))))

    def _declare(self, node: Node, base: Type, *, is_constant: bool) -> None:
        name, sizes, *first = node.parts
        of_type, is_global = self._array(base, sizes), self.scope.maps[0] is self.globals
        if name.text in self.scope.maps[0]:
            raise name.error(f"`{name.text}` is declared twice")
        if base == "void" or (is_constant and not first):
            raise name.error(f"`{name.text}` has no value")
        with self.counted(node, size_of(of_type)):
            values = self.values(*first) if first else [0] * size_of(of_type)
        if is_global and name.text in self.drawn:  # people draw a place to watch a variable
            if is_constant or of_type not in ("int", "place") or values != [self.drawn[name.text]]:
                raise name.error(f"`{name.text}` is also a place, with another type or first value")
            return
        binding = Binding(name.text if is_global else self.local(name.text), of_type, is_constant)
        is_local_constant = is_constant and not is_global
        if is_local_constant and isinstance(of_type, str) and isinstance(values[0], int):
            binding = binding._replace(cell=cts_types.converted(values[0], of_type))
        else:
            self._store(node, binding, values)
        self.scope[name.text] = binding
        if is_global:
            self._run(node)
            for cell, scalar in cts_types.cells(name.text, of_type):
                if is_constant:
                    self.constants[str(cell)] = self.machine.cells[str(cell)]
                else:
                    self.state[str(cell)] = scalar
                    if scalar == "place":
                        self.has_places, self._typed_places[name.text] = True, name
            if len(self.state) + len(self.constants) > MAX_CELLS:
                raise node.error(f"the variables are over the limit of {MAX_CELLS:,} numbers")

    def _type(self, node: Node) -> Type:
        base, sizes = node.parts
        with self.counted(node):
            if base.kind == "enum":
                for value, name in enumerate(base.parts[0].parts):
                    self._enumerate(name, value)
                return self._array("int", sizes)
            if base.kind == "struct":
                return self._array(self._record(base.parts[0].parts), sizes)
        if base.text not in self._types:
            raise base.error(f"the type {base.text} is not defined here")
        return self._array(self._types[base.text], sizes)

    def _enumerate(self, name: Node, value: int) -> None:
        if name.kind != "NAME" or name.text in self.scope.maps[0]:
            raise name.error("a new name is needed here")
        self.scope[name.text] = Binding(value, is_constant=True)
        if self.scope.maps[0] is self.globals:
            self.constants[name.text] = value

    def _record(self, declarations: list[Node]) -> RecordType:
        fields: dict[str, Type] = {}
        for base, declarators in (each.parts for each in declarations):
            of_type = self._type(base)
            for name, sizes, *first in (each.parts for each in declarators.parts):
                if first or name.text in fields:
                    raise name.error("a field has a name of its own, and no first value")
                fields[name.text] = self._array(of_type, sizes)
        return RecordType(fields, sum(map(size_of, fields.values())), depth_above(*fields.values()))

    def _array(self, of_type: Type, sizes: Node) -> Type:
        for size in reversed(sizes.parts):
            if (length := self.constant(size, "the size of an array")) < 1:
                raise size.error("an array has at least one member")
            of_type = ArrayType(of_type, length, length * size_of(of_type), depth_above(of_type))
        if size_of(of_type) > MAX_CELLS or depth_above(of_type) > MAX_NESTING:
            limits = f"{MAX_CELLS:,} numbers, {MAX_NESTING} deep"
            raise sizes.error(f"this type is over the limit of {limits}")
        return of_type

    def called(self, call: Node) -> Binding:
        name, arguments = call.parts[0].text, call.parts[1].parts
        if name not in self._functions:
            if name in ("min", "max") and len(arguments) == 2:
                return Binding(folded(name, *map(self.value, arguments)))
            hint = suggestion(name, self._functions)
            raise call.error(f"there is no function {name} of {len(arguments)} arguments", hint)
        if any(each.function == name for each in self._calls):
            raise call.error(f"{name} calls itself, which is not supported", kind=Unsupported)
        result_type, _, formals, body = self._functions[name].parts
        if len(arguments) != len(formals.parts):
            raise call.error(f"{name} takes {len(formals.parts)} arguments")
        names = dict(map(self._passed, formals.parts, arguments))
        result = Binding(self.local(name), self._global_type(result_type))
        if result.type != "void":
            self._store(call, result, [0] * size_of(result.type))
        outer, self.scope = self.scope, ChainMap(names, *self.scope.maps[-2:])
        self._calls.append(ours := _Call(name, result, body.parts[-1] if body.parts else None))
        statements = self._block(body)
        self._calls.pop()
        self.scope = outer
        self.before += [Code("set", (ours.done, 0)), statements] if ours.done else [statements]
        return result

    def _global_type(self, node: Node, *sizes: Node) -> Type:
        """The names in a function's heading are not those of its caller."""
        outer, self.scope = self.scope, ChainMap({}, *self.scope.maps[-2:])
        of_type = self._array(self._type(node), *sizes) if sizes else self._type(node)
        self.scope = outer
        return of_type

    def _passed(self, formal: Node, argument: Node) -> tuple[str, Binding]:
        name, sizes, *_ = formal.parts[1].parts
        of_type = self._global_type(formal.parts[0], sizes)
        if formal.kind == "copy":
            values, binding = self.values(argument), Binding(self.local(name.text), of_type)
            self._store(argument, binding, values)
            return name.text, binding
        binding = self.cell(argument)
        if size_of(binding.type) != size_of(of_type):
            raise argument.error(f"this does not have the type of {name.text}")
        return name.text, binding._replace(cell=self.pinned(binding.cell))

    def _return(self, node: Node) -> None:
        if not self._calls:
            raise node.error("`return` stands outside a function")
        call = self._calls[-1]
        if node.parts and call.result.type != "void":
            self._store(node, call.result, self.values(*node.parts))
        if node is not call.last:
            call.done = call.done or self.local("done")
            self.before.append(Code("set", (call.done, 1)))


def _unless(cell: str, statement: Expression) -> Code:
    return Code("branch", (folded("==", cell, 0), statement, SKIP))


def _within_limit(node: Node, code: Expression) -> Expression:
    """A part may stand in several places, so this can be far more than was counted on the way."""
    if next(islice(parts(code), MAX_OPERATIONS, None), None) is not None:
        raise node.error(f"this code is over the limit of {MAX_OPERATIONS:,} operations")
    return code
