"""`pitpn check`: an answer for each query, in order."""

import json
import os
import re
import sys
from argparse import Namespace
from contextlib import closing

from pitpn_theory.checking.queries import Checker, with_notes
from pitpn_theory.cli import INTERRUPTED
from pitpn_theory.cli.inputs import load
from pitpn_theory.query import Query
from rewrite import RewriteError, Source, progress_bar, suggestion
from rewrite.files import may_take_certificate, write_file
from rewrite.temporal import Synthesis, Task, answer_all, certificate_script

_SETTINGS = ("first", "split", "jobs", "cluster", "timeout", "max_states")


def run_check(options: Namespace) -> int:
    net, queries = load(options)
    if not queries:
        raise RewriteError("there is no query", hint='give one, such as "EF deadlock"')
    options.certify |= bool(options.certificate)
    if options.certificate and not may_take_certificate(options.certificate):
        raise RewriteError(f"--certificate would overwrite {options.certificate}")
    solver = (options.solver or "z3") if options.certify else None
    if options.solver and not solver:
        raise RewriteError("--solver chooses the solver of --certify, which was not given")
    tasks, refusals, answers, expectations = [], {}, [], {}
    for number, query in enumerate(queries, 1):
        if not isinstance(query, Query):
            continue
        if options.plot:
            _require_axes(options.plot, [*(net.parameters | query.parameters)])
        try:
            if options.expect is not None:
                from pitpn_theory.cli.expecting import Expectation

                has_optimum = (options.minimize, options.maximize) != (None, None)
                expected = Expectation.read(options.expect, net, query, has_optimum=has_optimum)
                expectations[number] = expected
            tasks.append(_task(options, Checker(net, query, options.theory, solver)))
        except RewriteError as error:  # the other queries are still answered
            refusals[number] = None, (str(error),), False
    status, settings = 0, {name: getattr(options, name) for name in _SETTINGS}
    with closing(answer_all(tasks, watch=progress_bar, **settings)) as results:
        for number, query in enumerate(queries, 1):
            if not isinstance(query, Query):
                print(f"Error: {query}", file=sys.stderr)
                status = max(status, 1)
                continue
            answer, errors, was_interrupted = refusals.get(number) or next(results)
            if answer:
                answer = with_notes(answer, net, query)
                if options.certificate:
                    answers.append(answer)
                    write_file(options.certificate, certificate_script(answers).encode())
                _show(options, query, answer, number if queries[1:] else None)
                if number in expectations and (failure := expectations[number].failure(answer)):
                    errors = (*errors, failure)
            subject = f"in {query.text}: " if queries[1:] else ""
            for each in errors:
                print(f"Error: {subject}{each}", file=sys.stderr)
            status = max(status, INTERRUPTED if was_interrupted else int(bool(errors)))
    return status


def _task(options: Namespace, checker: Checker) -> Task:
    if options.minimize is None and options.maximize is None:
        return checker.task()
    from pitpn_theory.checking.optima import optimizing_task

    is_maximum = options.maximize is not None
    name = "maximize" if is_maximum else "minimize"
    source = Source(getattr(options, name), f"<--{name}>")
    return optimizing_task(checker, source, is_maximum=is_maximum)


def _axes_and_file(plot: str) -> tuple[list[str], str]:
    """`a,b:FILE` chooses the axes."""
    found = re.fullmatch(r"(\w+(?:,\w+)*):(?![\\])(.+)", plot)
    return (found[1].split(","), found[2]) if found else ([], plot)


def _require_axes(plot: str, parameters: list[str]) -> None:
    axes, file = _axes_and_file(plot)
    for name in axes:
        if name not in parameters:
            raise RewriteError(f"there is no parameter {name}", hint=suggestion(name, parameters))
    if not 1 <= len(names := axes or parameters) <= 2:
        choice = f"--plot {','.join(names[:2])}:{file}"
        hint = f"choose two, as in {choice}, or give the others values with --set"
        message = f"--plot needs one or two parameters, and there are {len(names)}"
        raise RewriteError(message, hint=hint if names else None)


def _show(options: Namespace, query: Query, answer: Synthesis, number: int | None) -> None:
    if options.json:
        fields = {"query": query.text, **answer.json()}
        unchecked = {"certified": None, "certificate": "a limit stopped the search before it began"}
        print(json.dumps(unchecked | fields if options.certify else fields), flush=True)
    else:
        print(f"{query.text}\n{answer}".replace("\n", "\n  ") if number else answer, flush=True)
    if not (options.plot or options.timeline):
        return
    from pitpn_theory.drawing import answer_plot, witness_timeline

    def numbered(path: str) -> str:
        stem, suffix = os.path.splitext(path)
        return f"{stem}-{number}{suffix}" if number else path

    if options.plot:
        axes, file = _axes_and_file(options.plot)
        answer_plot(answer, query.text, axes).save(numbered(file))
    if options.timeline and answer.witness:
        witness_timeline(answer.witness, query.text).save(numbered(options.timeline))
    elif options.timeline:
        print(f"There is no witness to draw for {query.text}", file=sys.stderr)
