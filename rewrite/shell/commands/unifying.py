"""The commands unify, get variants, variant unify and variant match."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeVar

from rewrite.core.terms.signature import Signature
from rewrite.core.terms.term import Substitution, Term
from rewrite.engine.module import Module
from rewrite.shell.answers import Answer, Solution, binding_lines, named
from rewrite.shell.commands.solutions import Solutions
from rewrite.shell.request import Request
from rewrite.syntax.chart import Production, Slot
from rewrite.syntax.parser import Parser
from rewrite.syntax.productions import ARROWS, SUCH_THAT, together
from rewrite.unification.enumeration import Enumeration
from rewrite.unification.equational import variant_matchers, variant_unifiers
from rewrite.unification.substitutions import Pair
from rewrite.unification.unify import unifiers
from rewrite.unification.variant import Variant, variants

Found = TypeVar("Found")


def unify(request: Request) -> Answer:
    irredundant = request.name != "unify"
    if irredundant:
        request.word("unify")
    limit, module, pairs, _ = _problem(request, "irredundant " * irredundant + "unify", "=?")
    found = unifiers(module, pairs, irredundant=irredundant)
    return listed(request, found, _numbered("Unifier"), limit, "unifier", ("No unifier.", ""))


def variant(request: Request) -> Answer:
    filtered = request.name == "filtered"
    if filtered:
        request.word("variant")
    verb = request.word("unify", *["match"] * (not filtered))
    name, sign = "filtered " * filtered + f"variant {verb}", "=?" if verb == "unify" else "<=?"
    limit, module, pairs, irreducible = _problem(request, name, sign)
    if verb == "unify":
        noun = "unifier"
        found = variant_unifiers(module, pairs, irreducible=irreducible, filtered=filtered)
    else:
        noun, found = "matcher", variant_matchers(module, pairs, irreducible=irreducible)
    return listed(request, found, _numbered(noun.title()), limit, noun)


def get_variants(request: Request) -> Answer:
    irredundant = request.skip("irredundant") or request.skip("irred")
    request.word("variants")
    (limit,) = request.bounds(1)
    module = request.module()
    term, irreducible = parsed(request, module, "variants")
    name = f"get {'irredundant ' * irredundant}variants"
    request.echo(name, module, term, _constraint(irreducible))

    def describe(found: Variant, number: int) -> Solution:
        sort = module.least_sort(found.term).name
        lines = [f"Variant {number}", f"{sort}: {found.term}", *bindings(found.substitution)]
        return Solution(
            bindings=named(found.substitution),
            term=found.term,
            text="\n".join(lines),
            details={"result": str(found.term), "sort": sort},
        )

    found = variants(module, term, irreducible=irreducible, irredundant=irredundant)
    return listed(request, found, describe, limit, "variant")


def _problem(
    request: Request, name: str, sign: str
) -> tuple[int | None, Module, Sequence[Pair], Sequence[Term]]:
    (limit,) = request.bounds(1)
    module = request.module()
    require(request, [sign])
    if "variant" in name:
        pairs, irreducible = parsed(request, module, f"variant {sign}")
    else:
        pairs, irreducible = parsed(request, module, f"all {sign}"), ()
    problem = " /\\ ".join(f"{left} {sign} {right}" for left, right in pairs)
    request.echo(name, module, problem, _constraint(irreducible))
    return limit, module, pairs, irreducible


def _constraint(irreducible: Sequence[Term]) -> str:
    return f"such that {', '.join(map(str, irreducible))} irreducible" if irreducible else ""


def _numbered(heading: str) -> Callable[[Substitution, int], Solution]:
    def describe(found: Substitution, number: int) -> Solution:
        text = "\n".join([f"{heading} {number}", *binding_lines(found)])
        return Solution(bindings=named(found), text=text)

    return describe


def bindings(substitution: Substitution) -> list[str]:
    return binding_lines(substitution) if substitution else []


def listed(
    request: Request,
    source: Enumeration[Found],
    describe: Callable[[Found, int], Solution],
    limit: int | None,
    noun: str,
    endings: tuple[str, str] | None = None,
) -> Answer:
    """The first finds, and more on `continue`. The endings are for none and for some."""
    solutions = Solutions(source, describe, noun, endings or (f"No {noun}s.", f"No more {noun}s."))
    return request.untraced(request.resumable(solutions.take, limit))


def require(request: Request, signs: Sequence[str]) -> None:
    if not request.is_at_end and not set(signs) & set(request.peek(1 << 30)):
        raise request.misused(f"expected {' or '.join(signs)} between two terms")


def parsed(request: Request, module: Module, category: str) -> Any:
    return _parser(module).parse(request.phrase(), category)


@lru_cache(4)
def _parser(module: Module) -> Parser:
    return Parser(module.signature, module.variables, list(_productions(module.signature)))


def _productions(signature: Signature) -> Iterator[Production]:
    """The categories `all =?`, `variant =?`, the same with `<=?`, `variants` and `narrowing`."""
    for sign in ("=?", "<=?"):
        for kind in signature.kinds:
            yield Production(sign, [Slot(kind), sign, Slot(kind)], together)
        yield from _sequence(f"all {sign}", sign, "/\\")
    yield from _sequence("terms", "term", ",")
    for category, start in (
        ("variant =?", "all =?"),
        ("variant <=?", "all <=?"),
        ("variants", "term"),
    ):
        yield Production(category, [Slot(start)], lambda problem: (problem, ()))
        for words in SUCH_THAT:
            yield Production(
                category, [Slot(start), *words, Slot("terms"), "irreducible"], together
            )
    for kind in signature.kinds:
        yield Production("narrowing", [Slot(kind), Slot("arrow"), Slot(kind)], _from_one)
        yield Production("narrowing", [Slot(kind), "\\/", Slot("narrowing")], _from_another)
    for arrow in ARROWS:
        yield Production("arrow", [arrow], arrow.__str__)


def _from_one(start: Term, arrow: str, pattern: Term) -> tuple[Any, ...]:
    return arrow, pattern, start


def _from_another(start: Term, rest: tuple[Any, ...]) -> tuple[Any, ...]:
    return *rest[:2], start, *rest[2:]


def _sequence(category: str, item: str, separator: str) -> Iterator[Production]:
    yield Production(category, [Slot(item)], together)
    yield Production(category, [Slot(category), separator, Slot(item)], lambda a, b: (*a, b))
