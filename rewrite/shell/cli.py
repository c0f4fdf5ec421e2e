"""The `rewrite` command."""

import argparse
import sys
from collections.abc import Sequence
from functools import partial

from rewrite.files import may_take_certificate
from rewrite.shell.program import (
    INTERRUPTED,
    count_option,
    run_program,
    seconds_option,
)


def main(argv: Sequence[str] | None = None) -> int:
    return run_program(lambda: _run(_parser().parse_intermixed_args(argv)))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rewrite",
        description="Run Maude modules and commands, with rewriting modulo SMT. "
        "The files run first, then each TEXT. With neither, the REPL starts.",
        # To ask for the width of the terminal would slow every start.
        formatter_class=partial(argparse.HelpFormatter, width=100),
    )
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="a .maude file")
    add("-e", action="append", default=[], dest="texts", metavar="TEXT", help="input to run")
    add("-i", action="store_true", dest="interactive", help="start the REPL afterwards")
    add("--json", action="store_true", help="print each answer as a line of JSON")
    add("--timeout", type=seconds_option, metavar="SECONDS", help="time limit of each command")
    add("--max-states", type=count_option, metavar="N", help="most states that a search may keep")
    add("--engine", choices=("fast", "core"), default="fast", help="core is plain, and slow")
    add("--certify", action="store_true", help="have the core check each answer on reachability")
    text = "the same, and write its obligations in SMT-LIB"
    add("--certificate", type=_script_file, metavar="FILE", help=text)
    add("--solver", choices=("z3", "cvc5", "yices"), help="the solver of the core; z3 by default")
    add("--version", action="store_true", help="print the version")
    return parser


def _script_file(name: str) -> str:
    """In `rewrite --certificate model.maude`, the option has taken the model for its file."""
    if not may_take_certificate(name):
        raise argparse.ArgumentTypeError(f"it would overwrite {name}; give a name like proof.smt2")
    return name


def _run(options: argparse.Namespace) -> int:
    if options.version:
        from importlib.metadata import version

        print(f"rewrite {version('rewrite-smt')}")
        return 0

    # Imported here, so that Ctrl-C during start-up is handled too.
    from rewrite.shell.interpreter import Interpreter
    from rewrite.shell.output import JsonOutput, TextOutput
    from rewrite.shell.workspace import Quit

    output = JsonOutput() if options.json else TextOutput()
    interpreter = Interpreter(options.timeout, options.max_states)
    interpreter.workspace.certificate = options.certificate
    interpreter.workspace.switches.update(
        engine=options.engine,
        solver=options.solver or "z3",
        certify=options.certify or bool(options.certificate),
    )
    wants_prompt = options.interactive or not (options.files or options.texts)
    on_terminal = wants_prompt and all(each and each.isatty() for each in (sys.stdin, sys.stdout))
    try:
        try:
            for file in options.files:
                interpreter.load(file, output)
            for text in options.texts:
                interpreter.run(text, "<command line>", output)
        except KeyboardInterrupt:
            if not on_terminal:
                return INTERRUPTED
        if wants_prompt:
            from rewrite.shell.repl import converse

            converse(interpreter, output, on_terminal=on_terminal)
    except Quit:
        pass
    # Someone at a prompt has seen the errors. A script must be told.
    return 1 if output.errors and not on_terminal else 0
