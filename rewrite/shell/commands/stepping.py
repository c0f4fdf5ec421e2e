"""Walking through the rewrites of a term by hand: step, choose and back."""

from rewrite.errors import RewriteError
from rewrite.shell.answers import Answer
from rewrite.shell.constrained import symbolic_system
from rewrite.shell.request import Request
from rewrite.shell.walk import SymbolicWalk, Walk


def step(request: Request) -> Answer:
    module = request.module()
    term = request.term(module)
    system = symbolic_system(module, term)
    walk = SymbolicWalk(system, term) if system else Walk(module, module.reduce(term))
    request.workspace.walk = walk
    return walk.answer()


def choose(request: Request) -> Answer:
    if request.name == "choose":
        location, number = request.next_location, request.number()
    elif not request.is_at_end:
        raise RewriteError("a term is no command", request.location, "to evaluate it: red TERM .")
    else:
        location, number = request.location, int(request.name[:30])
    request.end()
    walk = _current(request)
    _, options = walk.trail[-1]
    if not 1 <= number <= len(options):
        raise RewriteError(f"there is no choice {number} among the {len(options)} listed", location)
    walk.go_to(options[number - 1][1])
    return walk.answer()


def back(request: Request) -> Answer:
    request.end()
    walk = _current(request)
    if len(walk.trail) == 1:
        raise RewriteError("this is the first term", request.location)
    walk.trail.pop()
    return walk.answer()


def _current(request: Request) -> Walk:
    if request.workspace.walk is None:
        raise RewriteError("there is no term to go on from", request.location, "start with `step`")
    return request.workspace.walk
