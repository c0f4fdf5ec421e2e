"""Every command: its names, the function that runs it, and what `help` says about it."""

from importlib import import_module
from typing import Any, NamedTuple


class Entry(NamedTuple):
    names: str  # with blanks between them
    function: str  # for `function_named`
    usage: str
    purpose: str
    example: str


# The examples run in the module that `help` calls its example.
EXAMPLE_MODULE = """mod COINS is
  protecting SMT-EXPR .
  sort Purse .
  ops dollar quarter cake apple : -> Purse [ctor] .
  op __ : Purse Purse -> Purse [ctor assoc comm] .
  op account : RExpr -> Purse [ctor] .
  op eat : Purse -> Purse .
  var X : RExpr .
  eq eat(cake P:Purse) = P:Purse [variant] .
  rl [buy-cake] : dollar => cake .
  rl [buy-apple] : dollar => apple quarter [narrowing] .
  crl [withdraw] : account(X) => account(X - 1) dollar if X >= 1 .
endm"""

ENTRIES = (
    Entry(
        "reduce red",
        "rewriting.reduce",
        "red [in MODULE :] TERM .",
        "Apply the equations until none applies.",
        "red in NAT : 2 ^ 100 .",
    ),
    Entry(
        "rewrite rew",
        "rewriting.rewrite",
        "rew [[STEPS]] [in MODULE :] TERM .",
        "Follow one path of rules, outermost first.",
        "rew [1] dollar dollar .",
    ),
    Entry(
        "frewrite frew",
        "rewriting.rewrite",
        "frew [[STEPS, PER POSITION]] [in MODULE :] TERM .",
        "Follow one path of rules, fair to every position.",
        "frew dollar dollar .",
    ),
    Entry(
        "search",
        "searching.search",
        "search [[SOLUTIONS, DEPTH]] [in MODULE :] TERM ARROW PATTERN [such that CONDITION] .",
        "Find states: =>1 in one step, =>+ in some, =>* in any number, =>! final, =># branching.",
        "search dollar dollar =>! cake P:Purse .",
    ),
    Entry(
        "smt-search {fold}",
        "symbolic.smt_search",
        "[{fold}] smt-search [[SOLUTIONS, DEPTH]] [in MODULE :] TERM ARROW PATTERN"
        " [such that CONDITION] [using LOGIC] .",
        "Search from a term with unknowns. {fold} skips states that earlier ones cover.",
        '{fold} smt-search [1] account(rr("a")) =>* cake apple P:Purse .',
    ),
    Entry(
        "check",
        "symbolic.check",
        "check [in MODULE :] FORMULA [using LOGIC] .",
        "Decide whether a constraint can be satisfied.",
        'check rr("a") > 1 and 2 * rr("a") < 3 .',
    ),
    Entry(
        "synthesize",
        "synthesizing.synthesize",
        "synthesize [in MODULE :] [PHI ||] TERM reaches PATTERN [such that CONDITION] .\n"
        "synthesize [in MODULE :] [PHI ||] TERM avoids PATTERN [such that CONDITION] .\n"
        "synthesize [in MODULE :] [PHI ||] TERM satisfies FORMULA .\n"
        "synthesize [in MODULE :] [PHI ||] TERM can satisfy FORMULA .\n"
        "synthesize ... satisfies P leads-to Q [within BOUND] .\n"
        "synthesize ... assuming weakly fair LABEL, strongly fair LABEL, time diverges .\n"
        "synthesize ... minimizing | maximizing EXPRESSION | time .",
        "Find the parameter values that reach or avoid a state, or satisfy a formula.",
        'synthesize rr("a") < 9 and rr("a") > 0 || account(rr("a")) reaches cake apple P:Purse .',
    ),
    Entry(
        "simulate",
        "simulating.run_simulate",
        "simulate [[STEPS]] [in MODULE :] [PHI ||] TERM [until PATTERN [such that CONDITION]] .",
        'Follow one random run. A rule may have metadata "weight W" or "rate R".',
        "simulate [5] account(3) until cake P:Purse .",
    ),
    Entry(
        "estimate",
        "simulating.run_estimate",
        "estimate [[RUNS, STEPS]] [in MODULE :] [PHI ||] TERM satisfies FORMULA .",
        "Estimate from random runs how likely a formula is, with a 95% interval.",
        "load synthesis\n"
        "mod COIN is including SYNTHESIS . ops coin heads tails : -> State . op won : -> Prop .\n"
        "  rl coin => heads . rl coin => tails . eq heads |= won = true . endm\n"
        "estimate [100] coin satisfies <> won .",
    ),
    Entry(
        "srewrite srew",
        "strategies.srewrite",
        "srew [[SOLUTIONS]] [in MODULE :] TERM using STRATEGY .",
        "List the results of a strategy, fairly.",
        "srew dollar dollar using buy-cake ; buy-apple .",
    ),
    Entry(
        "dsrewrite dsrew",
        "strategies.srewrite",
        "dsrew [[SOLUTIONS]] [in MODULE :] TERM using STRATEGY .",
        "List the results of a strategy, depth first.",
        "dsrew [1] dollar dollar using all ! .",
    ),
    Entry(
        "continue cont",
        "rewriting.resume",
        "continue [COUNT] .",
        "Go on after a bound, a time-out or Ctrl-C.",
        "search [1] dollar =>! P:Purse . continue 1 .",
    ),
    Entry(
        "match",
        "searching.match",
        "match [[MATCHES]] [in MODULE :] PATTERN <=? TERM [such that CONDITION] .",
        "List the ways in which a pattern matches a whole term.",
        "match P:Purse Q:Purse <=? dollar cake .",
    ),
    Entry(
        "xmatch",
        "searching.match",
        "xmatch [[MATCHES]] [in MODULE :] PATTERN <=? TERM [such that CONDITION] .",
        "The same, also on part of the arguments of an associative operator.",
        "xmatch cake P:Purse <=? dollar cake apple .",
    ),
    Entry(
        "unify irredundant irred",
        "unifying.unify",
        "unify [[UNIFIERS]] [in MODULE :] TERM =? TERM [/\\ ...] .\n"
        "irredundant unify [[UNIFIERS]] [in MODULE :] TERM =? TERM [/\\ ...] .",
        "List the substitutions that make terms equal, modulo comm, assoc comm and id:.",
        "unify dollar P:Purse =? cake Q:Purse .",
    ),
    Entry(
        "get",
        "unifying.get_variants",
        "get [irredundant] variants [[VARIANTS]] [in MODULE :] TERM"
        " [such that TERMS irreducible] .",
        "List the normal forms of a term's instances, under the [variant] equations.",
        "get variants eat(P:Purse) .",
    ),
    Entry(
        "variant filtered",
        "unifying.variant",
        "variant unify [[UNIFIERS]] [in MODULE :] TERM =? TERM [/\\ ...]"
        " [such that TERMS irreducible] .\n"
        "variant match [[MATCHES]] [in MODULE :] PATTERN <=? TERM [/\\ ...]"
        " [such that TERMS irreducible] .\n"
        "filtered variant unify ... .",
        "Unify or match modulo the [variant] equations too.",
        "variant unify eat(P:Purse) =? dollar .",
    ),
    Entry(
        "vu-narrow fvu-narrow",
        "narrowing.vu_narrow",
        "[{fold | vfold, path}] vu-narrow [{filter, delay}] [[SOLUTIONS, DEPTH]] [in MODULE :]"
        " TERM [\\/ ...] ARROW PATTERN .",
        "Search from a term with variables, by the [narrowing] rules.",
        "vu-narrow [1] dollar P:Purse =>1 apple quarter cake .",
    ),
    Entry(
        "prove",
        "proving.prove",
        "prove termination | confluence | completeness [in MODULE] .",
        "Check the equations: do they end, is the result unique, is a case missing?",
        "prove termination .",
    ),
    Entry(
        "expect",
        "expecting.expect",
        "expect TERM | CONSTRAINT | true | false | no solution .",
        "Check the last answer. If it is another, or is not exact, that is an error.",
        "red 1 + 1 . expect 2 .",
    ),
    Entry(
        "parse",
        "rewriting.parse",
        "parse [in MODULE :] TERM .",
        "Show how a term is read, and its sort.",
        "parse dollar account(1 + 2) .",
    ),
    Entry(
        "why",
        "explaining.why_not",
        "why not [in MODULE :] LABEL on TERM .",
        "Say why a rule or equation does not apply, or that it does.",
        "why not withdraw on account(1/2) .",
    ),
    Entry(
        "step",
        "stepping.step",
        "step [in MODULE :] TERM .",
        "List the possible rewrites of a term, to choose from.",
        "step dollar account(2) .",
    ),
    Entry(
        "choose",
        "stepping.choose",
        "choose NUMBER .\nNUMBER",
        "Take one of the rewrites that step has listed.",
        "step dollar dollar . choose 2 .",
    ),
    Entry(
        "back",
        "stepping.back",
        "back .",
        "Undo the last choice.",
        "step dollar . choose 1 . back .",
    ),
    Entry(
        "show",
        "showing.show",
        "show path [labels | states] STATE .\n"
        "show search graph .\n"
        "show smt-path [concrete] STATE .\n"
        "show model | invariant .\n"
        "show frontier states | most general states .\n"
        "show module | sorts | kinds | ops | vars | mbs | eqs | rls | strats | sds | all | summary"
        " [MODULE] .\n"
        "show modules | views .\n"
        "show view NAME .\n"
        "show python [in MODULE :] OPERATOR .",
        "Print a path, a graph, a part of a module, or an operator's compiled code.",
        "search dollar =>! cake . show path 1 .",
    ),
    Entry(
        "draw",
        "drawing.draw",
        'draw search graph | region [NAME [NAME]] | timeline | [in MODULE :] TERM [to "FILE"] .',
        "Draw the last search, constraint or witness, or a term of a theory package.",
        'search dollar dollar =>! P:Purse . draw search graph to "coins.dot" .',
    ),
    Entry(
        "set",
        "setting.set_switch",
        "set trace [select | eqs | rls | builtin | substitution | whole] on | off .\n"
        "set print attribute | mixfix | with parentheses on | off .\n"
        "set show command | stats | timing | advisories on | off .\n"
        "set exact strategies | certify on | off .\n"
        "set engine fast | core .\n"
        "set solver z3 | cvc5 | yices .\n"
        "set seed NUMBER | off .\n"
        "set jobs NUMBER .\n"
        'set cluster "ADDRESS" | off .\n'
        "set protect | extend | include MODULE on | off .",
        "Turn a switch on or off, choose the engine, or say how random runs are drawn.",
        "set trace on . rew [1] account(3) . set trace off .",
    ),
    Entry(
        "trace",
        "setting.trace",
        "trace select | deselect LABELS AND OPERATORS .",
        "Choose what is traced under `set trace select on .`",
        "trace select buy-cake .",
    ),
    Entry(
        "do",
        "setting.clear_memo",
        "do clear memo [MODULE] .",
        "Forget the remembered normal forms.",
        "do clear memo .",
    ),
    Entry(
        "select", "setting.select", "select MODULE .", "Make a module current.", "select COINS ."
    ),
    Entry(
        "load in",
        "loading.load",
        "load FILE",
        "Run a file, or a part of the library.",
        "load model-checker",
    ),
    Entry(
        "sload",
        "loading.load",
        "sload FILE",
        "The same, unless it has been loaded and has not changed since.",
        "sload model-checker",
    ),
    Entry(
        "reload", "loading.reload", "reload", "Run the last file that you loaded again.", "reload"
    ),
    Entry("pwd", "loading.pwd", "pwd", "Show where file names are looked up.", "pwd"),
    Entry("cd", "loading.cd", "cd DIRECTORY", "Look up file names somewhere else.", "cd ."),
    Entry("ls", "loading.ls", "ls [DIRECTORY]", "List the files there.", "ls"),
    Entry(
        "help",
        "helping.show_help",
        "help [COMMAND | KEYWORD]",
        "Give the syntax and an example.",
        "help search",
    ),
    Entry("eof", "loading.eof", "eof", "Ignore the rest of the file.", "eof"),
    Entry("quit q exit", "loading.leave", "quit", "End the session. So does Ctrl-D.", "quit"),
)

# These run no rule and no equation, so it does not matter which engine is chosen.
_ENGINELESS = (
    "cd cont do draw eof expect help load ls parse pwd q reload select set show sload trace"
)
COMMANDS = {name: entry for entry in ENTRIES for name in entry.names.split()}
ENGINELESS = {COMMANDS[name] for name in _ENGINELESS.split()}
ON_CORE = {COMMANDS[name] for name in ("red", "rew", "search", "srew", "smt-search")}


def function_named(path: str) -> Any:
    """The function `file.name` of this package. Its file is imported on first use."""
    file, name = path.split(".")
    return getattr(import_module(f"rewrite.shell.commands.{file}"), name)


def entry_for(words: list[str]) -> Entry | None:
    """The entry of a command that starts with these words. Options, as `{fold}`, are one word."""
    if words[0].isdecimal():  # after `step`
        return COMMANDS["choose"]
    has_options = words[0].startswith("{") and words[1:2] == ["vu-narrow"]
    return COMMANDS.get(words[has_options])


_LEFT_OUT = {
    "narrowing without variants": "narrow xg-narrow",
    "external objects": "erewrite erew",
    "LOOP-MODE and Full Maude": "loop (",
    "the debugger": "debug resume abort where break",
    "concealed printing": "print",
    "the directory stack": "pushd popd",
}
LEFT_OUT = {word: feature for feature, words in _LEFT_OUT.items() for word in words.split()}
