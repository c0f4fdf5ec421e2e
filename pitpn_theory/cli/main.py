"""The commands and options of `pitpn`. The work is imported only once they have been read."""

import sys
from argparse import ArgumentParser, HelpFormatter
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Any

from rewrite import count_option, run_program, seconds_option

_COMMANDS = {
    "check": "find the parameter values for which queries hold",
    "explore": "count the reachable markings, and find their bound and deadlocks",
    "simulate": "follow one random run",
    "estimate": "estimate from random runs how likely a formula is",
    "info": "describe a net",
    "convert": "write a net in another format",
    "draw": "draw a net, or the graph of its markings",
    "module": "print the rule module that a net is compiled to",
}
_FILES = {"check": "check", "simulate": "estimate", "estimate": "estimate"}  # or else commands.py
_jobs = partial(count_option, most=256)
_cells = partial(count_option, most=4096)
_count = partial(count_option, most=10**18)


class _Parser(ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # To ask for the width of the terminal would slow every start.
        super().__init__(**settings, formatter_class=partial(HelpFormatter, width=100))

    def flag(self, option: str, text: str) -> None:
        self.add_argument(option, action="store_true", help=text)

    def repeatable(self, option: str, metavar: str, text: str) -> None:
        self.add_argument(option, action="append", default=[], metavar=metavar, help=text)


def main(argv: Sequence[str] | None = None) -> int:
    return run_program(lambda: _run(list(sys.argv[1:] if argv is None else argv)))


def _run(argv: list[str]) -> int:
    parser = _Parser(prog="pitpn", description="Analyse parametric time Petri nets.")
    parser.flag("--version", "print the version")
    choices = parser.add_subparsers(dest="command", metavar="COMMAND")
    parsers = {
        name: choices.add_parser(name, help=text, description=f"{text.capitalize()}.")
        for name, text in _COMMANDS.items()
    }
    if not argv or argv[0] not in parsers:
        if not parser.parse_args(argv).version:
            parser.print_help(sys.stderr)
            return 2
        from importlib.metadata import version

        print(f"pitpn {version('rewrite-smt')}")
        return 0
    name = argv[0]
    _add_arguments(name, parsers[name])
    options = parsers[name].parse_intermixed_args(argv[1:])
    file = import_module(f"{__package__}.{_FILES.get(name, 'commands')}")
    status: int = getattr(file, f"run_{name}")(options)
    return status


def _add_arguments(command: str, parser: _Parser) -> None:
    add, repeatable = parser.add_argument, parser.repeatable
    files = ".xml, .cts, .net, .ndr, .pnml or .maude"
    add("net", metavar="NET", help=f"a {files} file, or a bundled net")
    repeatable("--where", "CONSTRAINT", 'allow only these parameter values, as in "a < 4"')
    repeatable("--set", "NAME=NUMBER", "give a parameter a value")
    repeatable("--marking", "PLACE=TOKENS", "first tokens of a place: a number, or a new parameter")
    add(
        "--priorities",
        choices=("firable", "ties"),
        help="a higher transition blocks a lower one whenever it can fire, or only breaks ties",
    )
    if command in ("simulate", "estimate"):
        _add_random_arguments(command, parser)
        return
    add("--timeout", type=seconds_option, metavar="SECONDS", help="time limit of each search")
    add("--max-states", type=_count, metavar="N", help="most states that a search may keep")
    if command in ("check", "explore", "info"):
        parser.flag("--json", "print each answer as a line of JSON")
    if command in ("check", "explore", "draw"):
        add(
            "--theory",
            choices=("compiled", "interpreted"),
            default="compiled",
            help="run on the net's own rule module (the default), or on the paper's interpreter",
        )
    if command == "check":
        _add_check_arguments(parser)
    elif command == "convert":
        formats = "maude", "romeo", "cts", "tina", "pnml"
        add("output", nargs="?", metavar="OUTPUT", help="a .maude, .xml, .cts, .net or .pnml file")
        add("--to", choices=formats, help="the format, for any OUTPUT")
    elif command == "draw":
        add("output", nargs="?", metavar="OUTPUT", help="a .svg, .png, .pdf or .dot file")
        parser.flag("--markings", "draw the reachable markings, not the net")


def _add_check_arguments(parser: _Parser) -> None:
    add = parser.add_argument
    add("queries", nargs="*", metavar="QUERY", help='such as "AG bounded(1)"; else those in NET')
    add("-f", "--file", action="append", default=[], help="a file with a query on each line")
    parser.flag("--ltl", "the queries are nested LTL formulas")
    parser.flag("--first", "stop at the first witness")
    text = "count only the runs that are fair to a transition, or to all; weakly by default"
    parser.repeatable("--fair", "[weak:|strong:]TRANSITION", text)
    parser.flag("--non-zeno", "count only the runs in which time diverges")
    best = parser.add_mutually_exclusive_group().add_argument
    best("--minimize", metavar="EXPRESSION", help="the least value of it, or of time, that will do")
    best("--maximize", metavar="EXPRESSION", help="the greatest")
    add("--expect", metavar="ANSWER", help="fail unless it is true, false or this constraint")
    parser.flag("--certify", "have the core check an untimed EF or AG")
    add("--certificate", metavar="FILE", help="the same, and write its obligations in SMT-LIB")
    add("--solver", choices=("z3", "cvc5", "yices"), help="the solver of the core; z3 by default")
    add("--plot", metavar="FILE", help="draw the answer, over one or two parameters")
    add("--timeline", metavar="FILE", help="draw the witness")
    text = "cut the parameter space into N cells, and search each on its own"
    add("--split", type=_cells, default=1, metavar="N", help=text)
    _add_worker_arguments(parser, "searches")


def _add_random_arguments(command: str, parser: _Parser) -> None:
    add = parser.add_argument
    add("--timeout", type=seconds_option, metavar="SECONDS", help="time limit of the command")
    parser.flag("--json", "print each answer as a line of JSON")
    add("--seed", type=_natural, metavar="N", help="the same seed gives the same runs")
    add("--steps", type=_natural, metavar="N", help="most firings of a run; 1000 by default")
    text = "the rate of an exponential delay, for a transition without an upper bound, or all"
    parser.repeatable("--rate", "[TRANSITION=]NUMBER", text)
    if command == "simulate":
        add("--until", metavar="PREDICATE", help='stop as soon as it holds, as in "p > 1"')
        add("--timeline", metavar="FILE", help="draw the run")
        return
    add("formula", metavar="FORMULA", help='as for check --ltl, such as "F[0,10] p > 1"')
    add("--runs", type=_count, metavar="N", help="how many runs to draw; 1000 by default")
    add("--sweep", metavar="NAME=FROM:TO[:STEP]", help="estimate for several values of a parameter")
    add("--plot", metavar="FILE", help="draw the probability against that parameter")
    _add_worker_arguments(parser, "simulations")


def _natural(text: str) -> int:
    return 0 if text == "0" else count_option(text)


def _add_worker_arguments(parser: ArgumentParser, work: str) -> None:
    where = parser.add_mutually_exclusive_group().add_argument
    where("--jobs", type=_jobs, default=1, metavar="N", help=f"run the {work} on N processes")
    where("--cluster", metavar="ADDRESS", help="run them on the workers of a Dask scheduler")
