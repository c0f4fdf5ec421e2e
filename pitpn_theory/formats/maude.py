"""Reading the net that the last module of a .maude file defines. Its commands are not run."""

import os

from attrs import evolve

from pitpn_theory.net import Net
from pitpn_theory.programs import assigned, mentioned, variable_of
from pitpn_theory.term_parts import normal_forms, read_marking, read_net
from pitpn_theory.term_reader import constraint_of, net_of
from pitpn_theory.theory import THEORY
from rewrite import Budget, Module, RewriteError, Session, Source, Term, Unsupported

_RULES_OF_A_THEORY = 2  # one fires a transition, and one lets time pass; data.maude has a third
_OF_THE_LIBRARY = ("emptyNet", "empty")


def read(source: Source) -> Net:
    session = Session()
    session.register_theory("pitpn", THEORY)
    if os.path.isfile(source.name):  # it may load the files beside it
        session.load(source.name, commands=False)
    else:
        session.run(source.text, source.name, commands=False)
    try:
        with Budget():  # it names the culprit if an equation loops
            net = _net(session.module())
    except RewriteError as error:
        if not error.location:
            error.message = f"{source.name}: {error.message}"
        raise
    return evolve(net, name=os.path.splitext(os.path.basename(source.name))[0])


def _net(module: Module) -> Net:
    constraint: Term | None
    if (triple := _constants(module, "InitState").get("init")) is not None:
        if (triple := normal_forms(module, triple)[0]).op.name != "(_,_,_)":
            raise RewriteError("init does not reduce to (net, marking, constraint)")
        transitions, marking, constraint = triple.args
    else:
        transitions, marking = _chosen(module, "net", "Net"), _chosen(module, "m0", "Marking")
        constraint = _constants(module, "BoolExpr").get("phi")
    if len(module.rules) > _RULES_OF_A_THEORY + bool(module.signature.named("faultIn")):
        raise Unsupported(f"the rules that {module.name} adds to those of nets are not supported")
    transitions, marking = normal_forms(module, transitions, marking)
    parts, tokens = read_net(transitions, with_code=True), read_marking(marking, beside="variable")
    net = net_of(parts, tokens, read_marking(marking, "variable", beside="_|->_"))
    _require_declared(net)
    if {"passedOver", "initTieClocks"} <= {op.name for op in module.signature.operators}:
        net = net.with_priority_rule("ties")  # the module imports R0-TIES or R2S-TIES
    return net if constraint is None else net.where(constraint_of(module, constraint))


def _require_declared(net: Net) -> None:
    cells = {*net.marking, *net.variables, *map(variable_of, net.variables)}
    for each in net.transitions:
        for code in each.code.values():
            known = cells | {*map(variable_of, assigned(code))}
            if unknown := {x for x in mentioned(code) - cells if variable_of(x) not in known}:
                cause = f'the code of "{each.name}" reads "{min(unknown)}", which m0 lacks'
                raise RewriteError(cause)


def _chosen(module: Module, name: str, sort: str) -> Term:
    """The constant of that name, or else the only one of its sort."""
    constants = _constants(module, sort)
    if name not in constants and len(constants) != 1:
        hint = f"it has {', '.join(sorted(constants))}: give one that name" if constants else None
        message = f"the module {module.name} has no constant {name} of the sort {sort}"
        raise RewriteError(message, hint=hint)
    return constants[name] if name in constants else next(iter(constants.values()))


def _constants(module: Module, sort: str) -> dict[str, Term]:
    kinds = [each.kind for each in module.signature.sorts if each.name == sort]
    return {
        op.name: op()
        for op in module.signature.operators
        if not op.arity and op.range in kinds and op.name not in _OF_THE_LIBRARY
    }
