"""The commands that take no query. Each imports what it alone needs."""

import json
import sys
from argparse import Namespace
from collections import Counter
from typing import TYPE_CHECKING, Any

from pitpn_theory.cli import INTERRUPTED, report
from pitpn_theory.cli.inputs import load
from pitpn_theory.formats import net_text, write_net
from pitpn_theory.formats.expressible import ARC_NAMES
from pitpn_theory.net import Net
from rewrite import Budget, RewriteError, Stop, progress_bar
from rewrite.symbolic import Region

if TYPE_CHECKING:
    from pitpn_theory.checking import Exploration

_MAX_DRAWN_STATES = 300  # Graphviz takes minutes over a few thousand


def run_info(options: Namespace) -> int:
    net, _ = load(options)
    print(json.dumps(_facts(net)) if options.json else report.description(net))
    return 0


def _facts(net: Net) -> dict[str, Any]:
    arcs = Counter(ARC_NAMES[kind] for each in net.transitions for kind, _, _ in each.arcs())
    return {
        "name": net.name,
        "places": len(net.places),
        "transitions": len(net.transitions),
        "arcs": arcs,
        "parameters": list(net.parameters),
        "constraint": Region.of(net.constraint).smtlib(),
        "marking": report.tokens(net),
        **({"features": net.features, "variables": net.variables} if net.features else {}),
        **({"priorities": net.priority_rule} if "priorities" in net.features else {}),
        "notes": report.caveats(net),
    }


def _explored(options: Namespace, *, graph: bool = False) -> "Exploration":
    from pitpn_theory.checking import explore

    net, _ = load(options)
    budget = Budget(options.timeout, options.max_states or (_MAX_DRAWN_STATES if graph else None))
    with budget, progress_bar(budget):
        return explore(net, theory=options.theory, graph=graph)


def run_explore(options: Namespace) -> int:
    found = _explored(options)
    print(json.dumps(found.json()) if options.json else report.exploration(found))
    return INTERRUPTED if found.stopped is Stop.INTERRUPT else 0


def run_convert(options: Namespace) -> int:
    if not (options.output or options.to):
        raise RewriteError("name the file to write, or a format with --to")
    net, _ = load(options)
    for note in net.notes:
        print(f"note: {note}", file=sys.stderr)
    if options.output:
        write_net(net, options.output, options.to)
    else:
        _print_file(net_text(net, options.to))
    return 0


def run_draw(options: Namespace) -> int:
    from pitpn_theory.drawing import markings_graph, net_graph

    if options.markings:
        found = _explored(options, graph=True)
        graph = markings_graph(found)
        for note in found.notes:
            print(f"note: {note}", file=sys.stderr)
        if found.stopped is not Stop.EXHAUSTED:
            print(f"The picture is partial: {report.ending(found)}", file=sys.stderr)
    else:
        graph = net_graph(load(options)[0])
    if options.output:
        with Budget(options.timeout):
            graph.save(options.output)
    else:
        _print_file(graph.dot())
    return 0


def run_module(options: Namespace) -> int:
    from pitpn_theory.checking import module_text

    _print_file(module_text(load(options)[0]))
    return 0


def _print_file(text: str) -> None:
    """In UTF-8, whatever the terminal's encoding: an escape would change a name."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    print(text.rstrip("\n"))
