"""Finding the statement that puts an unknown where only a constant can go."""

from rewrite.core.statements import Statement, built_terms
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import operators_in, subterms
from rewrite.engine.module import Module
from rewrite.errors import Unsupported
from rewrite.symbolic.dialect import Dialect

_OPERATORS = "unknowns can go under + - * / quo rem min max abs floor ceiling, and comparisons"


class MisplacedUnknown(Unsupported):
    """A term has a symbolic value as an argument that its operator cannot take."""

    def __init__(self, term: Term, value: Term | None = None) -> None:
        self.term, self.value = term, value
        if value is None or term.op.builtins:
            message = f"{term} cannot be part of an SMT constraint"
            super().__init__(f"{message}: {term.op.name} takes only known values", hint=_OPERATORS)
        else:
            message = f"{term.op.name} cannot take the symbolic value {value} in {term}"
            hint = f"declare that argument of {term.op.name} with an SMT sort, such as IntExpr"
            super().__init__(message, hint=hint)


def blamed(error: MisplacedUnknown, module: Module, dialect: Dialect, state: Term) -> Unsupported:
    """The same error at the statement that most likely built the term, and in its variables."""
    op, present = error.term.op, operators_in(state)
    if error.term in subterms(state):
        return error
    found: list[tuple[bool, bool, int, Statement, Term]] = []
    statements: list[Statement] = [*module.rules, *module.equations, *module.memberships]
    for statement in statements:
        for term in (each for part in built_terms(statement) for each in subterms(part)):
            if term.op is op and not term.ground and _may_become(term, error.term, dialect):
                absent = [x for x in subterms(statement.lhs) if x.args and x.op not in present]
                found.append((bool(absent), not term.sort.is_kind, len(found), statement, term))
    if not found:
        return error
    *_, statement, term = min(found)
    alike = (x for x in term.args if error.value and x.sort.kind is error.value.sort.kind)
    value = error.value and next((x for x in alike if not dialect.is_constant(x)), term)
    written = MisplacedUnknown(term, value)
    return Unsupported(written.message, statement.location, written.hint)


def _may_become(written: Term, built: Term, dialect: Dialect) -> bool:
    return all(each in built.args for each in written.args if dialect.is_constant(each))
