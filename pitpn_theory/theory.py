"""What the entry point gives to `rewrite`: our modules, built-in operators and pictures."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from rewrite import Builtin, Module, Term, Theory

if TYPE_CHECKING:
    from rewrite.pictures import Picture


def _builtins() -> Mapping[str, Builtin]:
    from pitpn_theory.commands.table import BUILTINS

    return BUILTINS


def _draw(module: Module, term: Term) -> "Picture | None":
    """A net, or a triple of a net, a marking and a constraint."""
    from pitpn_theory.drawing import net_graph
    from pitpn_theory.term_parts import read_marking, read_net
    from pitpn_theory.term_reader import net_of

    if not module.signature.named("_:_-->_inhibit_in_"):
        return None
    if term.sort.name in ("Net", "Transition"):
        return net_graph(net_of(read_net(term, with_code=True), {}))
    if term.sort.name == "InitState" and term.op.name == "(_,_,_)":
        return net_graph(net_of(read_net(term.args[0]), read_marking(term.args[1])))
    return None


THEORY = Theory(os.path.dirname(__file__), _builtins, _draw)
