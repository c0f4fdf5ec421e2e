"""What LIST and SET cannot do fast with equations. Each takes a term of two or more elements."""

from collections.abc import Callable, Iterable, Sequence
from functools import cmp_to_key

from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term
from rewrite.engine.builtin import Builtin, Evaluator
from rewrite.engine.module import Module
from rewrite.limits import checkpoint


def _selection(select: Callable[[Sequence[Term]], Iterable[Term]]) -> Builtin:
    """An operator that gives some elements of a list or a set."""

    def factory(module: Module, op: Operator) -> Evaluator:
        def evaluate(whole: Term) -> Term | None:
            if not whole.op.assoc:
                return None
            kept = tuple(select(whole.args))
            return kept[0] if len(kept) == 1 else module.apply(whole.op, kept)

        return evaluate

    return Builtin(evaluate=factory)


def _sort(module: Module, op: Operator) -> Evaluator:
    signature = module.signature
    before = next(
        each for each in signature.builtin("collection.before") if op.range in each.domain
    )

    def evaluate(whole: Term) -> Term | None:
        if not whole.op.assoc:
            return None
        verdicts = set()

        def compare(left: Term, right: Term) -> int:
            checkpoint()
            verdict = module.apply(before, (left, right))
            verdicts.add(verdict)
            return -1 if verdict is signature.true else 0  # `sorted` asks only what comes first

        ordered = tuple(sorted(whole.args, key=cmp_to_key(compare)))
        is_decided = verdicts <= {signature.true, signature.false}
        return module.apply(whole.op, ordered) if is_decided else None

    return evaluate


BUILTINS = {
    "collection.left-half": _selection(lambda elements: elements[: len(elements) // 2]),
    "collection.right-half": _selection(lambda elements: elements[len(elements) // 2 :]),
    "collection.distinct": _selection(dict.fromkeys),
    "collection.before": Builtin(),
    "collection.sort": Builtin(evaluate=_sort),
}
