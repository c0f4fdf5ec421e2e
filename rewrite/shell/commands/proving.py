"""The `prove` command: termination, confluence and completeness of the user's equations."""

from rewrite.cache import is_in_library
from rewrite.core.statements import Equation
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.sorts import Sort
from rewrite.engine.module import Module
from rewrite.limits import Budget, Stopped, current_budget
from rewrite.modules.blueprints import Sentence
from rewrite.modules.content import MODULE, OperatorEntry, SortEntry
from rewrite.modules.library import Library
from rewrite.proofs.judgement import Judgement, indented
from rewrite.proofs.provers.completeness import prove_completeness
from rewrite.proofs.provers.confluence import prove_confluence
from rewrite.proofs.provers.termination import prove_termination
from rewrite.proofs.system import EquationalSystem
from rewrite.shell.answers import CUT_OFF, Answer
from rewrite.shell.request import Request
from rewrite.syntax.printer import print_statement

PROVERS = {
    "termination": prove_termination,
    "confluence": prove_confluence,
    "completeness": prove_completeness,
}
PATIENCE_SECONDS = 60.0  # if the user has set no time limit
_WORDS = {True: "yes", False: "no", None: "unknown"}


def prove(request: Request) -> Answer:
    goal = request.word(*PROVERS)
    is_named = request.skip("in")
    if not is_named:
        request.end()
    module = request.named_module(optional=not is_named)
    request.begin(lambda: f"prove {goal} in {module.name} .")
    system = system_of(request.workspace.library, module)
    try:
        with Budget(current_budget().remaining_seconds() or PATIENCE_SECONDS):
            judgement = PROVERS[goal](system)
    except Stopped as stop:
        summary = f"{CUT_OFF[stop.reason].lower()}, before an answer was found"
        judgement = Judgement(None, summary, details={"stopped": stop.reason.value})
    lines = [*judgement.argument, *(_trust(system) if judgement.verdict else ())]
    text = "\n".join([f"{_WORDS[judgement.verdict]}: {judgement.summary}.", *indented(lines)])
    details = {"verdict": judgement.verdict, **judgement.details, "text": text}
    return Answer(conclusion=text, details=details)


def _trust(system: EquationalSystem) -> list[str]:
    names = " ".join(system.trusted_names())
    lines = [f"The library's operators are trusted{': ' * bool(names)}{names or '.'}"]
    if given := " ".join(sorted({x.name for x in system.parameters if isinstance(x, Operator)})):
        lines.append(f"So are those of the parameters, with their theories: {given}")
    return lines


def system_of(library: Library, module: Module) -> EquationalSystem:
    signature = module.signature
    parameters: set[Sort | Operator] = set()
    laws = []
    for entry, owner in library.elaboration(module.name, None).unit.content.items():
        if owner == MODULE:
            continue
        if isinstance(entry, SortEntry):
            parameters.add(signature.sort(entry.name))
        elif isinstance(entry, OperatorEntry):
            parameters.add(signature.operator(*entry.declaration[:3]))
        elif isinstance(entry, Sentence) and isinstance(law := entry.built(signature), Equation):
            laws += [law] if law.nonexec else []
    return EquationalSystem(module, is_in_library, print_statement, parameters, laws)
