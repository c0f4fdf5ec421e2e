"""From the syntax of an expression to its code, with names looked up and constants worked out."""

from abc import ABC, abstractmethod
from collections import ChainMap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from attrs import evolve

from pitpn_theory.expression_parser import Node
from pitpn_theory.formats import cts_types
from pitpn_theory.formats.cts_types import ArrayType, RecordType, Type
from pitpn_theory.formats.cts_values import folded, tested
from pitpn_theory.programs import SKIP, Code, Expression, chain, variable_of
from pitpn_theory.scanner import MAX_NESTING
from rewrite import Unsupported, checkpoint, suggestion

MAX_OPERATIONS = 1_000_000  # in one guard or update, with its calls written out
_NO_PARAMETER = "a parameter can only stand in an interval or a constraint, in a linear sum"


class Binding(NamedTuple):
    """What a name, or a member of it, stands for."""

    cell: Expression  # or a number
    type: Type = "int"
    is_constant: bool = False


class Expressions(ABC):
    """Translates expressions. A call becomes statements in `self.before`, which run first."""

    def __init__(self) -> None:
        self.given: dict[str, Binding] = {}  # names that a declaration may hide
        self.globals: dict[str, Binding] = {}
        self.scope = ChainMap(self.globals, self.given)
        self.constants: dict[str, int] = {}  # by cell
        self.tables: dict[str, int] = {}  # those of them that are indexed when the code runs
        self.before: list[Expression] = []
        self._locals: dict[str, int] = {}
        self._depth = self._operations = 0

    @abstractmethod
    def called(self, call: Node) -> Binding: ...

    def begin(self) -> None:
        """A new guard or update, whose local variables are its own."""
        self.before, self._locals, self._operations = [], {}, 0

    def local(self, name: str) -> str:
        """A name for a new local variable."""
        stem = cell = name.lstrip("$")
        while cell in self._locals or cell in self.globals or cell in self.given:
            self._locals[stem] = self._locals.get(stem, 1) + 1
            cell = f"{stem}'{self._locals[stem]}"
        self._locals.setdefault(cell, 1)
        return cell

    @contextmanager
    def counted(self, node: Node, operations: int = 1) -> Iterator[None]:
        self._depth, self._operations = self._depth + 1, self._operations + operations
        if self._depth > MAX_NESTING or self._operations > MAX_OPERATIONS:
            limits = f"{MAX_OPERATIONS:,} operations, {MAX_NESTING} deep"
            raise node.error(f"with its calls written out, this code is over the limit of {limits}")
        checkpoint()
        yield
        self._depth -= 1

    @contextmanager
    def inner(self, names: dict[str, Binding] | None = None) -> Iterator[None]:
        outer, self.scope = self.scope, self.scope.new_child(names)
        yield
        self.scope = outer

    @contextmanager
    def apart(self) -> Iterator[list[Expression]]:
        """Collects statements that run only under some condition."""
        outer, self.before = self.before, []
        yield self.before
        self.before = outer

    def kept(self, value: Expression) -> Expression:
        """The value as it is now, whatever is set later."""
        if isinstance(value, int):
            return value
        self.before.append(Code("set", (cell := self.local("value"), value)))
        return cell

    def constant(self, node: Node, what: str) -> int:
        if not isinstance(value := self.value(node), int):
            raise node.error(f"{what} must be a constant", kind=Unsupported)
        return value

    def value(self, node: Node) -> Expression:
        with self.counted(node):
            match node.kind, node.parts:
                case "NUMBER", _:
                    return int(node.text)
                case "NAME" | "at" | "field" | "call" | "members", _:
                    values = self.values(node)
                    if len(values) != 1:
                        raise node.error(f"one number is needed here, and this has {len(values)}")
                    return values[0]
                case "not", [operand]:
                    return folded("==", self.value(operand), 0)
                case "negative" | "~", [operand]:
                    return folded("-", -(node.kind == "~"), self.value(operand))
                case "=>", [left, right]:
                    return self._junction("or", [evolve(node, kind="not", parts=[left]), right])
                case "and" | "or", operands:
                    return self._junction(node.kind, operands)
                case "forall" | "exists", [*_, body]:
                    cases = (body for _ in self.counting(node))
                    return self._junction("and" if node.kind == "forall" else "or", cases)
            return folded(node.kind, *[self.value(each) for each in node.parts])

    def counting(self, loop: Node) -> Iterator[int]:
        """The values of a `for`, `forall` or `exists`. Its name stands for each in turn."""
        name, first, last, _ = loop.parts
        low, high = (self.constant(end, f"a bound of {name.text}") for end in (first, last))
        for number in range(low, high + 1):
            with self.inner({name.text: Binding(number, is_constant=True)}):
                yield number

    def _junction(self, op: str, operands: Iterable[Node]) -> Expression:
        """An `and` or an `or`. A call in an operand runs only if the earlier ones leave it open."""
        values: list[Expression] = []
        for node in operands:
            with self.apart() as calls:
                value = self.value(node)
            if calls and values:
                self.before.append(Code("set", (cell := self.local("test"), folded(op, *values))))
                rest = chain("seq", *calls, Code("set", (cell, tested(value))))
                is_open = folded("!=" if op == "and" else "==", cell, 0)
                self.before.append(Code("branch", (is_open, rest, SKIP)))
                values = [cell]
            else:
                self.before += calls
                values.append(value)
        return folded(op, *values)

    def values(self, node: Node) -> list[Expression]:
        """The numbers of an array or a record in order, or else the one value."""
        if node.kind == "members":
            return [self.kept(x) for each in node.parts[0].parts for x in self.values(each)]
        if node.kind not in ("NAME", "at", "field", "call"):
            return [self.value(node)]
        cell, of_type, is_constant = self.called(node) if node.kind == "call" else self.cell(node)
        if of_type == "void":
            raise node.error("this has no value")
        with self.counted(node, cts_types.size_of(of_type)):
            cell = cell if isinstance(of_type, str) else self.pinned(cell)
            cells = [each for each, _ in cts_types.cells(cell, of_type)]
        return [
            self.constants.get(x, x) if is_constant and isinstance(x, str) else x for x in cells
        ]

    def pinned(self, cell: Expression) -> Expression:
        """The cell that it is now, even if an index changes later."""
        if not isinstance(cell, Code):
            return cell
        whole, *others = cell.args
        return Code(cell.op, (self.pinned(whole), *map(self.kept, others)), cell.text)

    def cell(self, node: Node) -> Binding:
        if node.kind == "NAME":
            if node.text in self.scope:
                return self.scope[node.text]
            hint = suggestion(node.text, self.scope) or _NO_PARAMETER
            raise node.error(f"`{node.text}` is not declared", hint)
        if node.kind not in ("at", "field"):
            raise node.error("a variable is needed here")
        whole, of_type, is_constant = self.cell(node.parts[0])
        if node.kind == "field":
            fields = of_type.fields if isinstance(of_type, RecordType) else {}
            if (name := node.parts[1].text) not in fields:
                raise node.parts[1].error(f"there is no field `{name}`", suggestion(name, fields))
            return Binding(cts_types.field(whole, name), fields[name], is_constant)
        if not isinstance(of_type, ArrayType):
            raise node.error("this is no array, so it takes no index")
        cell = cts_types.member(whole, self.value(node.parts[1]), of_type.length)
        if is_constant and isinstance(whole, str) and not isinstance(cell, str):
            self._add_table(variable_of(whole))
        return Binding(cell, of_type.member, is_constant)

    def _add_table(self, name: str) -> None:
        """All of a constant becomes a variable of the net, so that a writer can declare it."""
        if name in self.globals:
            cells = [str(each) for each, _ in cts_types.cells(name, self.globals[name].type)]
            self.tables |= {x: self.constants[x] for x in cells if x in self.constants}
