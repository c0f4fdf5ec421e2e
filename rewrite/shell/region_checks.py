"""Comparing the region of an answer with a constraint that `expect` was given."""

import re
from typing import cast

from rewrite.core.closure import closure
from rewrite.core.terms.term import Term
from rewrite.engine.module import Module
from rewrite.errors import ParseError, SortError
from rewrite.polyhedra.region import Region
from rewrite.polyhedra.unknowns import PARAMETER, PARAMETER_VARIABLE, name_of
from rewrite.shell.printed_form import changed, changes_to_term, parameters_in, undeclared
from rewrite.shell.workspace import LastAnswer
from rewrite.source import Source
from rewrite.symbolic.dialect import Dialect
from rewrite.symbolic.system import SymbolicSystem
from rewrite.syntax.lexer import scan
from rewrite.syntax.parser import Parser
from rewrite.syntax.tree import Tokens

_CONSTANTS = {"true": Region.everything, "false": Region, "no solution": Region}


def difference(
    module: Module, tokens: Tokens, last: LastAnswer, result: Term | None
) -> tuple[str, str | None] | None:
    """What the answer is and where it differs, unless they agree on all the allowed values.

    The answer's region is that of the `result`, or else the one that its command has found.
    """
    system = SymbolicSystem(module)
    found = system.region(result) if result else last.region and last.region.found
    assert found is not None
    allowed = _allowed(system, last, found)
    if [each.text for each in tokens[:2]] == ["true", "for:"] and tokens[2:]:
        tokens = tokens[2:]
    words = [each.text for each in tokens]
    if words == [each.text for each in scan(Source(str(found)))[0]]:
        return None  # also with a quantifier, which no term can spell
    if constant := _CONSTANTS.get(" ".join(words)):
        expected = constant()
    else:
        constraint = _constraint(system, tokens, found, allowed)
        if (value := system.normal_form(constraint)) and not is_formula(module, value):
            return f"{value} is neither true nor false, and the answer is {found}", None
        expected = system.region(constraint)
    for part, truth in (
        ((found & allowed) - expected, "yes"),
        ((expected & allowed) - found, "no"),
    ):
        if not part.is_empty:
            values = ", ".join(f"{x} = {y}" for x, y in sorted((part.sample() or {}).items()))
            hint = f"they differ at {values}, where the answer is {truth}" if values else None
            return f"the answer is {found}", hint
    return None


def _allowed(system: SymbolicSystem, last: LastAnswer, found: Region) -> Region:
    # An equation may have made another result of what an analysis has found.
    if last.region and last.region.allowed and last.region.found == found:
        return last.region.allowed
    if last.start:  # the core does not work them out
        return Region(map(system.parameters, system.start(last.start)))
    return Region.everything()


def is_formula(module: Module, term: Term) -> bool:
    """Whether the solver knows all of a normal form. A call that is stuck would pass for false."""
    dialect = Dialect(module)
    parts = closure([term], lambda part: () if dialect.unknown(part) else part.args)
    return all(dialect.unknown(part) or dialect.is_smt(part.op) for part in parts)


def _constraint(system: SymbolicSystem, tokens: Tokens, found: Region, allowed: Region) -> Term:
    """The names that the answer prints mean its parameters, whatever else they mean."""
    module, dialect = system.module, system.dialect
    roles = (PARAMETER_VARIABLE,) if dialect.is_stock else (PARAMETER_VARIABLE, PARAMETER)
    own = [each for each in found.unknowns | allowed.unknowns if each[1] in roles]
    spellings = undeclared(module, parameters_in(module, tokens))
    spellings |= {name_of(each): str(dialect.term(each)) for each in own}
    parse, kind = Parser.of(module.signature).parse, dialect.true.sort.kind
    respelt = changed(tokens, changes_to_term(tokens, spellings))
    errors = []
    for reading in (respelt, tokens, *[_with_real_numerals(respelt)] * dialect.is_stock):
        try:
            return cast(Term, parse(reading, kind))
        except (ParseError, SortError) as error:
            errors.append(error)
    errors[0].hint = f"expected a constraint, to compare with the answer: {found}"
    raise errors[0]


def _with_real_numerals(tokens: Tokens) -> Tokens:
    """The sort Real of `load smt` has `2/1`, and no `2`."""
    whole = re.compile(r"-?\d+")
    return tuple(x._replace(text=f"{x.text}/1") if whole.fullmatch(x.text) else x for x in tokens)
