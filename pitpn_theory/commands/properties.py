"""What the properties of a command read: their names are checked, and their bounds collected."""

from collections.abc import Collection, Iterable

from pitpn_theory.term_parts import name_of, read_marking
from rewrite import RewriteError, Term, suggestion

COMPARISONS = {"_<_": "<", "_<=_": "<=", "_==_": "=", "_>=_": ">=", "_>_": ">"}
_CONNECTIVES = ("not_", "_and_", "_or_")
_TEMPORAL = ("True", "False", "~_", "O_", "_/\\_", "_\\/_", "_U_", "_R_")  # the operators of LTL


class PropertyReads:
    def __init__(
        self, properties: Iterable[Term], places: Collection[str], labels: Collection[str]
    ) -> None:
        self.intervals: list[Term] = []  # those that the global clock is tested against
        self.limits: list[Term] = []  # what tokens and clocks are compared with
        self.has_own_predicates = False  # which the user's equations for `check` define
        self.reads_clocks = False
        self._places, self._labels = set(places), set(labels)
        pending, seen = list(properties), set()
        while pending:
            if (term := pending.pop()) in seen:
                continue
            seen.add(term)
            if term.op.name in (*_CONNECTIVES, *_TEMPORAL):
                pending += term.args
            else:
                self._read_atom(term)

    def require_label(self, term: Term) -> None:
        _known(term, self._labels, "transition")

    def _read_atom(self, atom: Term) -> None:
        if atom.sort.is_kind:
            raise RewriteError(f"the property {atom} has an argument of the wrong sort")
        operator = atom.op.name
        if operator in (*COMPARISONS, "diff>", "k-bounded"):
            self.limits.append(atom.args[-1])
        if operator in COMPARISONS:
            name = _known(atom.args[0], self._places | self._labels, "place or transition")
            if name in self._places and name in self._labels:
                raise RewriteError(f'"{name}" in {atom} is both a place and a transition')
            self.reads_clocks |= name in self._labels
        elif operator == "diff>":
            for each in atom.args[:2]:
                self.require_label(each)
        elif operator == "reach":
            for place, count in read_marking(atom.args[0]).items():
                _known(atom.op.signature.string(place), self._places, "place")
                self.limits.append(count)
        elif operator == "in-time_":
            self.intervals.append(atom.args[0])
        elif operator != "k-bounded":
            self.has_own_predicates = True
        self.reads_clocks |= operator in ("diff>", "in-time_")


def _known(term: Term, names: Collection[str], what: str) -> str:
    if (name := name_of(term)) not in names:
        raise RewriteError(f"the net has no {what} {term}", hint=suggestion(name, names))
    return name
