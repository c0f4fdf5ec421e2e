"""The connectives of BOOL. They remove constants and repeats from among any other arguments."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term
from rewrite.engine.builtin import BUILTIN_CALLS, Builtin, Evaluator
from rewrite.engine.module import Module
from rewrite.limits import nested


def _has_no_sort(module: Module, term: Term) -> bool:
    """A term without a sort is an error, which no connective may hide."""
    return term.sort.is_kind and nested(BUILTIN_CALLS, module.least_sort, term).is_kind


def _fewer(module: Module, op: Operator, kept: Sequence[Term], args: Sequence[Term]) -> Term | None:
    if len(kept) == len(args):
        return None
    return kept[0] if len(kept) == 1 else nested(BUILTIN_CALLS, module.apply, op, tuple(kept))


def _junction(module: Module, op: Operator, *, decided_by: bool) -> Evaluator:
    absorbing = module.signature.boolean(decided_by)
    neutral = module.signature.boolean(not decided_by)
    constants = {absorbing, neutral}

    def evaluate(*args: Term) -> Term | None:
        if constants.issuperset(args):
            return absorbing if absorbing in args else neutral
        errors = [arg for arg in args if _has_no_sort(module, arg)]
        sound = [arg for arg in dict.fromkeys(args) if arg not in errors]
        if absorbing in sound:
            sound = [absorbing]
        elif neutral in sound and len(sound) > 1:
            sound.remove(neutral)
        return _fewer(module, op, sound + errors, args)

    return evaluate


def _exclusive_or(module: Module, op: Operator) -> Evaluator:
    false = module.signature.false

    def evaluate(*args: Term) -> Term | None:
        errors = [arg for arg in args if _has_no_sort(module, arg)]
        counts = Counter(arg for arg in args if arg not in errors)
        odd = [arg for arg, count in counts.items() if count % 2 and arg is not false]
        return _fewer(module, op, (odd or [false]) + errors, args) if counts else None

    return evaluate


def _negation(module: Module, op: Operator) -> Evaluator:
    true, false = module.signature.true, module.signature.false
    return {true: false, false: true}.get


def _implication(module: Module, op: Operator) -> Evaluator:
    true, false = module.signature.true, module.signature.false

    def evaluate(premise: Term, conclusion: Term) -> Term | None:
        if _has_no_sort(module, premise) or _has_no_sort(module, conclusion):
            return None
        if premise is false or conclusion is true:
            return true
        return conclusion if premise is true else None

    return evaluate


BUILTINS = {
    "bool.and": Builtin(evaluate=partial(_junction, decided_by=False), is_leaf=True),
    "bool.or": Builtin(evaluate=partial(_junction, decided_by=True), is_leaf=True),
    "bool.xor": Builtin(evaluate=_exclusive_or, is_leaf=True),
    "bool.not": Builtin(evaluate=_negation, is_leaf=True),
    "bool.implies": Builtin(evaluate=_implication, is_leaf=True),
}
