"""The command `synthesize`, and showing the invariants that it has found."""

from rewrite.errors import RewriteError
from rewrite.files import write_file
from rewrite.shell.answering import Phrase, answer_of
from rewrite.shell.answers import Answer
from rewrite.shell.request import Request
from rewrite.temporal.answers import certificate_script


def synthesize(request: Request) -> Answer:
    module, workspace = request.module(), request.workspace
    phrase = Phrase.read(module, request.phrase("a question"))
    *parts, constraint = phrase.question
    aim = phrase.aim and str(phrase.aim)
    request.echo("synthesize", module, constraint and f"{constraint} ||", *parts, aim)
    workspace.forget_search()
    workspace.region = workspace.witness = workspace.invariants = None
    solver = workspace.switches["solver"] if workspace.switches["certify"] else None
    found, warnings = answer_of(module, phrase, solver=solver)
    if workspace.certificate:
        workspace.certified.append(found)
        write_file(workspace.certificate, certificate_script(workspace.certified).encode())
    workspace.remember(found)
    unchecked = {"certified": None, "certificate": "a limit stopped the search before it began"}
    details = unchecked | found.json() if solver else found.json()
    answer = Answer(
        outcome=found.outcome, conclusion=str(found), details=details, warnings=tuple(warnings)
    )
    return request.untraced(answer)


def show_invariant(request: Request) -> Answer:
    request.end()
    if (invariants := request.workspace.invariants) is None:
        raise RewriteError("there has been no synthesis", request.location)
    if not invariants:
        return Answer(conclusion="The last synthesis used no invariant.", details={"invariant": []})
    text = "\n\n".join(map(str, invariants))
    return Answer(conclusion=text, details={"invariant": [each.json() for each in invariants]})
