"""The SMT dialect of a module: which of its sorts and operators the solver understands.

There are two: SMT-EXPR, which extends the ordinary numbers, and the *stock* sorts of Maude's
`load smt`. An operator's *role* names its meaning in either, as "+" or "and". A *type* is what the
solver makes of a sort: a truth value, an integer or a real.
"""

from fractions import Fraction

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Term
from rewrite.errors import RewriteError, Unsupported

BOOLEAN, INTEGER, REAL = "b", "i", "r"  # the polyhedra use the same letters
MARK = "#"  # begins the name of each variable that the engine makes up
PARAMETERS = {"smt.boolean": BOOLEAN, "smt.integer": INTEGER, "smt.real": REAL}
_STOCK = "smt.stock "  # the role follows
ROLES = {
    **{f"bool.{name}": name for name in ("not", "and", "or", "xor", "implies")},
    **{f"number.{name}": name for name in ("min", "max", "abs", "quo", "rem", "floor", "ceiling")},
    **{name: name for name in ("true", "false", "negate", "successor")},
    **dict.fromkeys(PARAMETERS, "parameter"),
    "smt.equal": "=",
    "smt.unequal": "!=",
    "smt.choice": "?",
    "number.less": "<",
    "number.at-most": "<=",
    "number.greater": ">",
    "number.at-least": ">=",
    "number.add": "+",
    "number.subtract": "-",
    "number.multiply": "*",
    "divide": "/",
}


class Dialect:
    """A module without SMT sorts has one too, with no roles and no sorts."""

    def __init__(self, name: str, signature: Signature) -> None:
        self._name, self.signature = name, signature
        named = [(op, each) for op in signature.operators for each in op.builtins]
        stock = {op: each.removeprefix(_STOCK) for op, each in named if each.startswith(_STOCK)}
        self.parameters = {PARAMETERS[each]: op for op, each in named if each in PARAMETERS}
        if stock and self.parameters:
            raise Unsupported(f"{name} has both SMT-EXPR and the sorts of `load smt`")
        self.is_stock = bool(stock)
        self.roles: dict[Operator, str] = stock
        self.sorts: dict[str, Sort] = {}  # of each type, the widest first
        families: tuple[str, ...] = ()
        if stock:
            self.sorts, families = self._stock_sorts(), ("integer", "real")
        elif self.parameters:
            self.sorts, families = self._expression_sorts(), ("number",)
            self.roles = {op: ROLES[each] for op, each in named if each in ROLES}
        literals = signature.literals
        self.roles |= {literals[each]: "literal" for each in families if each in literals}
        self.kinds = {sort.kind for sort in self.sorts.values()}
        self._operators = {(role, op.domain[-1:]): op for op, role in self.roles.items()}

    def _stock_sorts(self) -> dict[str, Sort]:
        literals = self.signature.literals
        families = {REAL: literals.get("real"), INTEGER: literals.get("integer")}
        sorts = {kind: family.profiles[0].range for kind, family in families.items() if family}
        return sorts | {BOOLEAN: self.signature.builtin(_STOCK + "true")[0].profiles[0].range}

    def _expression_sorts(self) -> dict[str, Sort]:
        """They are found by their declarations, so they may have been renamed."""
        ranges = [each.range for op in self.signature.builtin("smt.choice") for each in op.profiles]
        sorts = {}
        for kind in (REAL, INTEGER, BOOLEAN):
            above = [sort for sort in ranges if self.parameters[kind].profiles[0].range <= sort]
            sorts[kind] = min(above, key=lambda sort: len(sort.below))
        return sorts

    def require_smt_sorts(self) -> None:
        if not self.sorts:
            hint = "import SMT-EXPR, or `load smt` and import INTEGER, REAL or REAL-INTEGER"
            raise RewriteError(f"{self._name} has no SMT sorts", hint=hint)

    def operator(self, role: str, kind: str) -> Operator:
        """The operator with this role whose last argument is of this type."""
        return self._operators[role, (self.sorts[kind].kind,)]

    def type_of(self, sort: Sort) -> str | None:
        """The narrowest type that holds every term of a sort."""
        for kind in (BOOLEAN, INTEGER, REAL):
            if kind in self.sorts and sort <= self.sorts[kind]:
                return kind
        return None

    def constant(self, value: int | Fraction, kind: str) -> Term:
        """A number as a term of a type. As a truth value, a positive number is true."""
        if kind == BOOLEAN:
            return self._operators["true" if value > 0 else "false", ()]()
        if not self.is_stock:
            return self.signature.number(value)
        if kind == INTEGER:
            return self.signature.literal("integer", int(value))
        return self.signature.literal("real", Fraction(value))
