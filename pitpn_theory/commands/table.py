"""The built-ins that analysis.maude names."""

import sys
from functools import partial
from importlib import import_module
from typing import Any

from pitpn_theory.commands.problem import Call
from pitpn_theory.term_parts import normal_forms
from rewrite import Builtin, Literal, Module, Operator, RewriteError, Term


def _command(file: str, function: str, *, has_core: bool = False, **options: Any) -> Builtin:
    """The function takes a `Call` and the other arguments. Its file is imported when it runs."""

    def run(on_core: bool, module: Module, op: Operator, *given: Term) -> Any:
        count, args = op.name.partition("in_:")[0].count("_"), normal_forms(module, *given)
        name, initial, *others = args[count:]  # after `[solutions]` or `[solutions, depth]`
        call = Call(module, name, initial, on_core, *map(_bound, args[:count]))
        return getattr(import_module(f"{__package__}.{file}"), function)(call, *others, **options)

    fast, core = partial(partial, run, False), partial(partial, run, True)
    return Builtin(fast, on_core=core if has_core else None)


def _bound(term: Term) -> int:
    if not isinstance(term, Literal) or not term.sort <= term.op.signature.sort("Nat"):
        raise RewriteError(f"the bound {term} is not a natural number")
    return min(int(term.value), sys.maxsize)


BUILTINS = {
    "pitpn.search-sym": _command("searches", "search_sym", has_core=True, theory="R1S"),
    "pitpn.search-sym2": _command("searches", "search_sym", has_core=True, theory="R3S"),
    "pitpn.search-folding": _command("searches", "search_folding", has_core=True),
    "pitpn.folding": _command("searches", "folding", has_core=True),
    "pitpn.search": _command("searches", "folding", has_core=True, is_timed=True),
    "pitpn.strat-rew": _command("searches", "strat_rew"),
    "pitpn.EF-synthesis": _command("synthesis", "reachability", always=False),
    "pitpn.AG-synthesis": _command("synthesis", "reachability", always=True),
    "pitpn.bounded-response": _command("synthesis", "bounded_response"),
    "pitpn.A-model-check": _command("model_checking", "model_check", universal=True),
    "pitpn.E-model-check": _command("model_checking", "model_check", universal=False),
}
