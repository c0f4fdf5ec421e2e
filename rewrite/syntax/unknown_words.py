"""The error for a word that the module does not declare, with its likely cure."""

import re
from collections.abc import Mapping, Sequence

from rewrite.core.terms.signature import Signature
from rewrite.core.terms.sorts import Sort
from rewrite.errors import RewriteError
from rewrite.syntax import literals
from rewrite.syntax.attributes import OF_STATEMENTS
from rewrite.syntax.chart import Category, Grammar
from rewrite.syntax.lexer import fault, quoted
from rewrite.syntax.members import STATEMENTS, foreign_comment
from rewrite.syntax.repairs import (
    GLUED,
    Repair,
    alike,
    cure,
    glued_pieces,
    other_numerals,
    undeclared_sort,
)
from rewrite.syntax.tree import Tokens
from rewrite.syntax.undeclared import ImportHint, sorts_as_variables, use_at
from rewrite.syntax.vocabulary import Vocabulary

_NEEDS_SORT = "a variable needs its sort"


class UnknownWords:
    """The error is about the first of the `positions`. `names` are the words that are declared."""

    def __init__(
        self, vocabulary: Vocabulary, tokens: Tokens, positions: Sequence[int], names: set[str]
    ) -> None:
        self._vocabulary, self._signature, self._names = vocabulary, vocabulary.signature, names
        self._tokens, self._token = tokens, tokens[positions[0]]
        self._use = use_at(vocabulary.words, positions[0])
        self._unknown = list(dict.fromkeys(tokens[each].text for each in positions))

    def error(
        self, repair: Repair | None, import_hint: ImportHint, grammar: Grammar, goal: Category
    ) -> RewriteError:
        token, text = self._token, self._token.text
        if comment := foreign_comment(token, is_inside=True):
            return comment
        if any(literals.readings(text)):
            problem = f"the module has no sort for {text[:60]}"
            return fault(token, problem, repair or _literal_hint(text, self._signature))
        name, colon, sort = text.rpartition(":")
        if (name and sort and not sort.isdigit()) or (text[0] == "." and text[1:2].isalpha()):
            declared = self._signature.sorts_by_name
            error = undeclared_sort(sort if colon else text[1:], declared, token)
            error.look_elsewhere(import_hint)
            error.hint = repair or error.hint
            return error
        if repair and not repair.is_guess:
            hint: str | None = repair
        elif known := cure(text) or (GLUED if self._is_glued() else None):
            hint = repair or known
        else:
            sorts = sorts_as_variables(grammar, self._vocabulary, goal, self._unknown)
            hint = self._guesses(repair, sorts, import_hint, goal) or self._similar_name()
        return fault(token, f"{quoted(token)} is not declared", hint)

    def _is_glued(self) -> bool:
        pieces = glued_pieces(self._token.text)
        return len(pieces) > 1 and all(
            each in self._names or any(literals.readings(each)) for each in pieces
        )

    def _guesses(
        self,
        repair: Repair | None,
        sorts: Mapping[str, Sort | None],
        import_hint: ImportHint,
        goal: Category,
    ) -> str:
        """The word may be a variable, a name of another module, or mistyped. Each has a line."""
        is_statement = goal in STATEMENTS
        is_variable = bool(sorts) and self._token.text[0].isupper()
        if is_variable and repair and not repair.reasons.startswith("did you mean"):
            repair = None  # it would put the variable in quotes
        if is_variable and not (is_statement or repair):
            return self._with_sorts(sorts)
        home = None if is_variable else import_hint(self._use)
        is_declarable = sorts and (is_statement or not (home or repair))
        lines = [self._declarations(sorts, is_statement) if is_declarable else None, home]
        text = "\n  or: ".join(filter(None, [*lines, repair and repair.reasons]))
        return Repair.of(text, repair.changes, self._tokens) if repair else text

    def _with_sorts(self, sorts: Mapping[str, Sort | None]) -> str:
        if None in sorts.values():
            return f"{_NEEDS_SORT}: write {self._token.text}:SORT"
        found = (each for each in self._tokens if each.text in sorts)
        changes = {each.offset: f"{each.text}:{sorts[each.text]}" for each in found}
        parameter = self._as_parameter(sorts[self._token.text])
        return Repair.of("; ".join(filter(None, [_NEEDS_SORT, parameter])), changes, self._tokens)

    def _as_parameter(self, sort: Sort | None) -> str | None:
        for op in self._signature.builtin("smt.real"):
            if sort and op.profiles[0].range <= sort:
                return f'a parameter is written {op.name}("{self._token.text}")'
        return None

    def _declarations(self, sorts: Mapping[str, Sort | None], is_statement: bool) -> str:
        word = self._token.text
        sort = sorts[word] or "SORT"
        variables = " ".join(f"var {name} : {each or 'SORT'} ." for name, each in sorts.items())
        if word[0].isupper():
            return f"declare {'the variables' if len(sorts) > 1 else 'the variable'}: `{variables}`"
        variable = f"`var {word} : {sort} .`" if is_statement else f"`{word}:{sort}`"
        hint = f"a constant needs `op {word} : -> {sort} .`, and a variable {variable}"
        return "; ".join(filter(None, [self._as_parameter(sorts[word]), hint]))

    def _similar_name(self) -> str | None:
        location, names = self._token.location, {*self._names}
        if not self._use.arguments:
            names.update(self._signature.sorts_by_name)
        if "[" in location.text[: location.column]:
            names |= OF_STATEMENTS
        return alike(self._token.text, names) if re.search(r"\w|...", self._token.text) else None


def _literal_hint(text: str, signature: Signature) -> str:
    """For a number, a string or an identifier that the module has no sort for."""
    (family, value), families = next(literals.readings(text)), signature.literals
    if family == "number":
        home = "RAT" if value.denominator > 1 else "INT" if value < 0 else "NAT"
        return f"add `protecting {home} .`"
    if family == "float" and {"number", "real"} & {*families} and (exact := other_numerals(text)):
        fraction = exact[-1] if "real" in families else exact[0]
        is_readable = any(literals.of_signature(fraction, signature))
        needs = "" if is_readable else " (it needs `protecting RAT .`)"
        return f"numbers are exact here: write `{fraction}` for `{text}`{needs}"
    return f"add `protecting {family.upper()} .`"
