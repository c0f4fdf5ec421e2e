"""The command `expect`, which checks the last answer. It says nothing unless that fails."""

import re
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import NoReturn, cast

from rewrite.core.outcome import Precision
from rewrite.core.rules import Rules
from rewrite.core.terms.sorts import Sort
from rewrite.core.terms.term import Literal, Term
from rewrite.engine.module import Module
from rewrite.errors import ParseError, RewriteError, SortError
from rewrite.limits import Stop, current_budget
from rewrite.shell.answers import CUT_OFF, DOUBTS, Answer, Solution
from rewrite.shell.request import Request
from rewrite.shell.workspace import LastAnswer
from rewrite.syntax.parser import Parser
from rewrite.syntax.tree import Tokens

_VERDICT_WORDS = (("false", "true"), ("no", "yes"), ("unsat", "sat"))
_VERDICTS = {word: word == pair[True] for pair in _VERDICT_WORDS for word in pair}
_ATTAINED = {(",", "attained"): True, (",", "not", "attained"): False}
_NO_NUMBERS = {"none": "none", "inf ( unbounded )": "inf", "-inf ( unbounded )": "-inf"}
_MAX_SHOWN, _MAX_LISTED = 300, 5


def expect(request: Request) -> Answer:
    tokens = request.phrase("what to expect")
    if (last := request.workspace.last_answer) is None:
        hint = "`expect` must follow a command that has answered without an error"
        raise RewriteError(f"expected {_written(tokens)}, but there is no answer", None, hint)
    Expectation(request, last, tokens).check()
    return Answer()


class Expectation:
    def __init__(self, request: Request, last: LastAnswer, tokens: Tokens) -> None:
        self._last, self._answer, self._tokens = last, last.answer, tokens
        self._words, self._fields = [each.text for each in tokens], last.answer.json()
        self._module: Module = last.module or request.workspace.module()
        self._is_on_core = request.workspace.is_on_core

    def check(self) -> None:
        answer = self._answer
        if answer.solutions is not None:
            self._check_solutions(answer.solutions)
        elif answer.term is not None:
            self._check_result(answer.term)
        elif self._last.region:
            self._check_synthesis()
        elif "verdict" in self._fields:
            self._require_exact()
            verdict = self._fields["verdict"]
            if verdict is None or _VERDICTS.get(" ".join(self._words)) is not verdict:
                pair = next((x for x in _VERDICT_WORDS if self._words[0] in x), _VERDICT_WORDS[0])
                self._fail(f"the answer is {'unknown' if verdict is None else pair[verdict]}")
        else:
            self._fail("the last command has no result, solution or verdict to check")

    def _check_result(self, result: Term) -> None:
        self._require_exact(allows_bound=True)
        if self._words == ["false"] and result.op.builtin == "ltl.counterexample":
            return
        expected = self._readable(self._tokens, [result.sort])
        if expected and result in (expected, self._reduced(expected)):
            return
        from rewrite.shell.region_checks import is_formula

        is_constraint = _is_constraint(self._module, result) and is_formula(self._module, result)
        if is_constraint or (self._last.region and not _is_alike(expected, result)):
            self._check_region(result if is_constraint else None)
        else:
            self._term(self._tokens, [result.sort])  # an error in it comes first
            self._fail(f"the result is {_cut(str(result))}")

    def _check_synthesis(self) -> None:
        """An expected number is compared with the optimum, and anything else with the region."""
        optimum, words = self._fields.get("optimum"), self._words
        ending = next((x for x in _ATTAINED if tuple(words[-len(x) :]) == x), ())
        number = self._number(self._tokens[: len(words) - len(ending)]) if optimum else None
        if not (optimum and number):
            if optimum and "," in words and self._number(self._tokens[: words.index(",")]):
                hint = "after its value, write `, attained`, `, not attained` or nothing"
                self._fail("an optimum is not written like that", hint)
            self._check_region(None)
        elif not optimum.get("exact", True):
            self._fail("the optimum is not exact")
        elif optimum["value"] is None:
            if words != ["none"]:
                self._fail("there is no optimum")
        elif number != optimum["value"] or (ending and _ATTAINED[ending] != optimum["attained"]):
            self._fail(
                f"the optimum is {optimum['value']}, {'not ' * (not optimum['attained'])}attained"
            )

    def _number(self, tokens: Tokens) -> str | None:
        """The value of the tokens as JSON has it, if that is a number, infinite or `none`."""
        if word := _NO_NUMBERS.get(" ".join(each.text for each in tokens)):
            return word
        if len(tokens) == 1 and re.fullmatch(r"-?(inf|0|[1-9][0-9]*)", tokens[0].text):
            return tokens[0].text
        value = (term := self._readable(tokens, []) if tokens else None) and self._reduced(term)
        is_number = isinstance(value, Literal) and isinstance(value.value, int | Fraction)
        return str(cast(Literal, value).value) if is_number else None

    def _check_solutions(self, solutions: tuple[Solution, ...]) -> None:
        words, text = self._words, " ".join(self._words)
        sorts = [term.sort for each in solutions for term in _terms_of(each)]
        expected = self._readable(self._tokens, sorts)
        is_term = expected and any(expected.sort.kind is each.kind for each in sorts)
        if is_term and text == "false":  # it would pass with a solution, and also without any
            hint = "`false` says that there is none; for the term, write `expect (false) .`"
            self._fail(_listed(solutions), hint)
        elif not is_term and text in ("true", "false"):
            self._require_exact(allows_bound=bool(solutions))
            is_met = (text == "true") == bool(solutions)
        elif not expected and (count := re.fullmatch(r"(no|[0-9]{1,30}) solutions?", text)):
            self._require_exact()
            is_met = len(solutions) == int(count[1].replace("no", "0"))
        elif not expected and words[0] == "solution" and words[1:]:
            is_met = any(self._found(self._tokens[1:], solutions))
        elif self._last.region and not is_term and self._is_about_region(expected):
            self._check_region(None)
            return
        else:
            is_met = all(self._found(self._tokens, solutions)) and bool(solutions)
        if not is_met:
            self._fail(_listed(solutions))

    def _is_about_region(self, expected: Term | None) -> bool:
        return _is_constraint(self._module, expected) if expected else "-->" not in self._words

    def _found(self, tokens: Tokens, solutions: tuple[Solution, ...]) -> list[bool]:
        """For each solution, whether it is `TERM`, or has the binding `VARIABLE --> TERM`."""
        self._require_exact(allows_bound=bool(solutions))
        name = tokens[0].text.partition(":")[0]
        names = [x for each in solutions for x in each.bindings if x in (tokens[0].text, name)]
        if names and [each.text for each in tokens[1:2]] == ["-->"] and tokens[2:]:
            tokens = tokens[2:]
            options = [[y for x, y in each.bindings.items() if x == names[0]] for each in solutions]
        elif solutions:
            options = list(map(_terms_of, solutions))
        else:
            return []
        expected = self._term(tokens, [term.sort for terms in options for term in terms])
        wanted = {expected, self._reduced(expected)}
        return [not wanted.isdisjoint(terms) for terms in options]

    def _check_region(self, result: Term | None) -> None:
        """The answer's region is that of `result`, or else the one that the command has found."""
        from rewrite.shell.region_checks import difference

        self._require_exact()
        if problem := difference(self._module, self._tokens, self._last, result):
            self._fail(*problem)

    def _require_exact(self, *, allows_bound: bool = False) -> None:
        """With `allows_bound`, a command may have stopped at the `[N]` that it was given."""
        last, outcome = self._last, self._answer.outcome
        # An analysis inside a reduction may be exact, although the rewriting was cut off.
        limit = last.limit if last.has_analysis else None
        if outcome is None:  # as after a random run
            limit = Stop(self._fields.get("stopped", Stop.EXHAUSTED))
        if limit and limit not in (Stop.EXHAUSTED, Stop.SOLUTIONS, Stop.DEPTH):
            self._fail(f"the answer is not exact: {CUT_OFF[limit].lower()}")
        if outcome is None or outcome.precision is Precision.EXACT:
            return
        is_rewrite = self._answer.term is not None and not (last.has_analysis or outcome.notes)
        bounds = (Stop.SOLUTIONS, Stop.DEPTH) if is_rewrite else (Stop.SOLUTIONS,)
        if not (
            allows_bound and outcome.precision is Precision.UNDER and outcome.stopped in bounds
        ):
            cause = CUT_OFF.get(outcome.stopped, DOUBTS[outcome.precision]).lower()
            self._fail(f"the answer is not exact: {cause}", "\n  ".join(outcome.notes) or None)

    def _readable(self, tokens: Tokens, sorts: Iterable[Sort]) -> Term | None:
        with suppress(ParseError, SortError):
            return self._term(tokens, sorts)
        return None

    def _term(self, tokens: Tokens, sorts: Iterable[Sort]) -> Term:
        """The kinds of the answer come first, so that `nil` or `none` needs no sort."""
        parse = Parser.of(self._module.signature).parse
        for kind in dict.fromkeys(sort.kind for sort in sorts):
            with suppress(ParseError, SortError):
                return cast(Term, parse(tokens, kind))
        return cast(Term, parse(tokens, "term"))

    def _reduced(self, term: Term) -> Term:
        reduced = (Rules(self._module) if self._is_on_core else self._module).reduce(term)
        if any(x.outcome.precision is not Precision.EXACT for x in current_budget().reports):
            self._fail("an analysis in that term is not exact")
        return reduced

    def _fail(self, found: str, hint: str | None = None) -> NoReturn:
        message = f"expected {_written(self._tokens)}, but {found}"
        raise RewriteError(message, self._tokens[0].location, hint)


def _is_constraint(module: Module, term: Term) -> bool:
    """Whether a term has the sort of the formulas of an SMT dialect."""
    signature = module.signature
    truths = [*signature.builtin("smt.boolean"), *signature.builtin("smt.stock true")]
    return any(term.sort.kind is op.range for op in truths)


def _is_alike(expected: Term | None, result: Term) -> bool:
    return expected is not None and expected.sort.kind is result.sort.kind


def _terms_of(solution: Solution) -> list[Term]:
    """A solution is its state or result, and also the value of its variable if it has just one."""
    values = list(solution.bindings.values())
    is_match = solution.state is None and bool(values) and "result" not in solution.json()
    own = [solution.term] if solution.term and not is_match else []
    return own + values * (len(values) == 1)


def _listed(solutions: tuple[Solution, ...]) -> str:
    if not solutions:
        return "there is no solution"
    lines = [f"there {'are' if solutions[1:] else 'is'} {len(solutions)} solution"]
    lines[0] += "s:" if solutions[1:] else ":"
    for each in solutions[:_MAX_LISTED]:
        bindings = ", ".join(f"{name} --> {value}" for name, value in each.bindings.items())
        terms = [str(each.term)] if each.term and each.term in _terms_of(each) else []
        lines.append(_cut(" with ".join(filter(None, [*terms, bindings])) or "empty substitution"))
    return "\n    ".join(lines + ["..."] * (len(solutions) > _MAX_LISTED))


def _written(tokens: Tokens) -> str:
    first, last = tokens[0], tokens[-1]
    return _cut(" ".join(first.source.text[first.offset : last.offset + len(last.text)].split()))


def _cut(text: str) -> str:
    return text if len(text) <= _MAX_SHOWN else f"{text[:_MAX_SHOWN]} ..."
