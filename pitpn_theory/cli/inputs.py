"""The net and the queries that a command line describes."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from attrs import evolve

from pitpn_theory.arithmetic import TOKENS, parse_expression
from pitpn_theory.formats import read_net
from pitpn_theory.net import Net
from pitpn_theory.query import Query
from pitpn_theory.query_parser import constraint_and_notes, parse_query
from pitpn_theory.scanner import Scanner
from rewrite import Budget, RewriteError, Source, Unsupported, read_source, suggestion
from rewrite.symbolic import Linear


def load(options: Namespace) -> tuple[Net, list[Query | RewriteError]]:
    """A refused `check` line of the net's file gives its error, so that the others still run."""
    with Budget(options.timeout):
        net = read_net(options.net)
    for warning in net.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    if options.priorities:
        net = net.with_priority_rule(options.priorities)
    tokens = _assignments(options.marking, "--marking", "p1=2")
    if tokens:
        net = net.with_marking({_place(net, name): amount for name, amount in tokens.items()})
    assumptions = _assumptions(net, options) if "fair" in options else {}
    texts = (list(_query_texts(options)) or list(net.queries)) if "queries" in options else []

    def parsed(parameters: Mapping[str, Linear]) -> Iterator[Query | RewriteError]:
        for source, start, end in texts:
            try:
                scanner = Scanner(source, TOKENS, start, end)
                query = parse_query(scanner, net, ltl=options.ltl, parameters=parameters)
                yield evolve(query, **assumptions)
            except RewriteError as error:
                if options.queries or options.file:
                    raise
                yield error

    # The options may name parameters that only a query has.
    queries = list(parsed({}))
    own = {name: x for q in queries if isinstance(q, Query) for name, x in q.parameters.items()}
    for text in options.where:
        constraint, notes = constraint_and_notes(text, net, own)
        net = evolve(net.where(constraint), notes=tuple(dict.fromkeys([*net.notes, *notes])))
    if values := _values(options.set, {*own, *net.parameters}):
        queries = list(parsed({name: Linear.of(value) for name, value in values.items()}))
        net = net.with_values({name: values[name] for name in net.parameters if name in values})
    return net, queries


def _assumptions(net: Net, options: Namespace) -> dict[str, Any]:
    """The fields of a `Query` for `--fair` and `--non-zeno`. A transition may be called `all`."""
    names = [each.name for each in net.transitions]
    fair: dict[str, list[str]] = {"weak": [], "strong": []}
    for text in options.fair:
        strength, colon, name = text.partition(":")
        if text in names or not (colon and strength in fair):
            strength, name = "weak", text
        if name not in names and name != "all" and (name := name.strip('"{}')) not in names:
            hint = suggestion(name, names) or "write --fair [weak:|strong:]TRANSITION, or all"
            raise RewriteError(f"there is no transition {name}", hint=hint)
        fair[strength] += [name] if name in names else names
    if net.omitted_timing and options.non_zeno:
        cause = f"the answer could depend on {net.omitted_timing}, which is not supported"
        raise Unsupported(cause)
    weak, strong = (tuple(dict.fromkeys(each)) for each in fair.values())
    return {"weakly_fair": weak, "strongly_fair": strong, "is_non_zeno": options.non_zeno}


def _assignments(texts: list[str], option: str, example: str) -> dict[str, Linear]:
    found: dict[str, Linear] = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.rpartition("="))
        if not name or re.search("=.*,", name):
            hint = f"give the option once for each name, as in {option} {example}"
            raise RewriteError(f"{option} {text} is not one assignment", hint=hint)
        if name in found:
            raise RewriteError(f"{option} gives {name} two values")
        found[name] = parse_expression(Source(value, f"<{option} {name}>"))
    return found


def _place(net: Net, name: str) -> str:
    if name in net.marking:
        return name
    meanings = net.aliases.get(name, ())
    return meanings[0] if len(meanings) == 1 else name.strip('"')


def _values(texts: list[str], parameters: set[str]) -> dict[str, Fraction]:
    values = {}
    for name, value in _assignments(texts, "--set", "a=3").items():
        if name not in parameters:
            raise RewriteError(f"there is no parameter {name}", hint=suggestion(name, parameters))
        if value.terms or value.constant < 0:
            raise RewriteError(f"--set must give {name} a number, at least 0")
        values[name] = Fraction(value.constant)
    return values


def _query_texts(options: Namespace) -> Iterator[tuple[Source, int, int]]:
    for number, text in enumerate(options.queries, 1):
        source = Source(text, f"<query {number}>" if options.queries[1:] else "<query>")
        yield source, 0, len(source.text)
    for file in options.file:
        source = read_source(file)
        lines = list(re.finditer(r"^[^\S\n]*+(?!#|//)\S.*", source.text, re.MULTILINE))
        if not lines:
            raise RewriteError(f"{file} holds no query")
        if file.lower().endswith(".tctl"):  # Roméo's: one query, on any number of lines
            yield source, lines[0].start(), lines[-1].end()
        else:
            yield from ((source, *line.span()) for line in lines)
