"""The command `draw`."""

import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

from rewrite.core.outcome import Precision
from rewrite.errors import RewriteError, Unsupported, suggestion
from rewrite.pictures import Edge, Graph, Node, Picture, RegionPlot, Timeline
from rewrite.polyhedra.region import Region
from rewrite.shell.answers import Answer
from rewrite.shell.explored import Explored
from rewrite.shell.request import Request
from rewrite.shell.workspace import FoundRegion
from rewrite.syntax.lexer import fault
from rewrite.syntax.literals import read_string
from rewrite.syntax.tree import Tokens

MAX_NODES = 2000


def draw(request: Request) -> Answer:
    target = request.trailing("to")
    picture = _picture(request)
    if target is None:
        hint = 'To see the picture, end the command with: to "picture.svg" .'
        return Answer(
            picture=picture, conclusion=picture.dot() if isinstance(picture, Graph) else hint
        )
    if (name := read_string(target.text)) is None:
        raise fault(target, "the name of the file must be a string")
    picture.save(request.workspace.path(name))
    return Answer(conclusion=f"Wrote {name}.")


def _picture(request: Request) -> Picture:
    workspace, words = request.workspace, request.peek(2)
    if request.skip("search"):
        request.word("graph")
        request.end()
        return _search_graph(request.last_search())
    if words == ["region"] or (words[:1] == ["region"] and not _may_be_term(request)):
        if workspace.region is None:
            raise RewriteError("no command has found a constraint on parameters")
        return _projected(_region_plot(workspace.region), request.rest()[1:])
    if words == ["timeline"]:
        if workspace.witness is None:
            raise RewriteError(
                "no command has found a timed run",
                hint="only the witness of the last analysis is kept, and `modelCheck` gives none",
            )
        return _timeline(workspace.witness)
    module = request.module()
    term = module.reduce(request.term(module))
    for theory in workspace.library.theories.values():
        if theory.draw and isinstance(picture := theory.draw(module, term), Picture):
            return picture
    raise RewriteError(f"no theory can draw a term of sort {term.sort}")


def _may_be_term(request: Request) -> bool:
    operators = request.workspace.module().signature.operators
    return any(re.match(r"region($|[_ `])", op.name) for op in operators)


def _projected(plot: RegionPlot, tokens: Tokens) -> RegionPlot:
    """The plot over the named parameters. A point is true if some values of the others fit."""
    undecided = plot.undecided or Region()
    regions = plot.region, undecided, plot.allowed or Region()
    known = sorted({name for region in regions for name in region.parameters})
    names: list[str] = []
    for token in (each for each in tokens if each.text != ","):
        if (name := read_string(token.text) or token.text) not in known:
            hint = suggestion(name, known) or f"it has {', '.join(known) or 'none'}"
            raise fault(token, f"the last constraint has no parameter {name}", hint)
        if names[1:] or name in names:
            raise fault(token, "a region is drawn over one parameter, or two different ones")
        names.append(name)
    if not names:
        if known[2:]:
            hint = f"choose two, as in: draw region {known[0]} {known[1]} ."
            raise Unsupported(
                f"a plot needs one or two parameters, and there are {len(known)}", hint=hint
            )
        return plot
    others, found = ", ".join(x for x in known if x not in names), plot.region.projected(names)
    allowed = plot.allowed and plot.allowed.projected(names)
    title = others and f"for some {others}"
    return RegionPlot(found, undecided.projected(names) - found, title, names, allowed)


def _timeline(witness: Mapping[str, Any]) -> Timeline:
    run, violation = witness["run"], witness.get("violation")
    times = accumulate(Fraction(each["delay"]) for each in run)
    return Timeline(
        [(time, each["fire"]) for time, each in zip(times, run, strict=True)],
        ", ".join(f"{name} = {value}" for name, value in witness.get("parameters", {}).items()),
        {name: [*map(Fraction, row)] for name, row in witness.get("quantities", {}).items()},
        None if violation is None else Fraction(violation),
    )


def _region_plot(region: FoundRegion) -> RegionPlot:
    """What a search that was cut off has not settled is unknown."""
    found, precision, allowed, undecided = region
    if undecided is None:
        is_sure = precision in (Precision.EXACT, Precision.UNDER)
        is_all = precision in (Precision.EXACT, Precision.OVER)
        possible = found if is_all else Region.everything() if allowed is None else allowed
        undecided = possible - found if is_sure else possible
    return RegionPlot(found - undecided, undecided, allowed=allowed)


def _search_graph(explored: Explored) -> Graph:
    graph, numbers = explored.graph, range(len(explored.graph))
    if len(numbers) > MAX_NODES:
        hint = "bound the search, as in search [, 5]"
        raise RewriteError(f"a drawing can have at most {MAX_NODES:,} states", hint=hint)
    nodes = [
        Node(
            each,
            f"{each}: {explored.label(each)}",
            "rounded",
            highlighted=each in explored.goals,
            dashed=not explored.is_expanded(each),
            final=explored.is_expanded(each) and not graph.edges[each],
            depth=graph.depths[each],
        )
        for each in numbers
    ]
    paths = ([state for _, state in graph.path(goal)] for goal in explored.goals)
    marked = {step for path in paths for step in pairwise(path)}
    edges = [
        Edge(
            each,
            target,
            ", ".join(rule.label for rule in rules if rule.label),
            dashed=is_folded,
            highlighted=(each, target) in marked and not is_folded,
        )
        for each in numbers
        for (target, is_folded), rules in explored.arcs(each).items()
    ]
    legend = {
        "blue: a solution, and the way to it": bool(explored.goals),
        "dashed box: not fully expanded": any(node.dashed for node in nodes),
        "double red box: no rule applies": any(node.final for node in nodes),
        "dashed arrow: into a more general state": any(edge.dashed for edge in edges),
    }
    return Graph(nodes, edges, legend=[line for line, is_used in legend.items() if is_used])
