"""The command `show`."""

from collections.abc import Callable, Iterable, Iterator

from rewrite.core.terms.declarations import ANY_KIND, UNIVERSAL, Declaration
from rewrite.core.terms.operators import Operator
from rewrite.engine.module import Module
from rewrite.errors import RewriteError, Unsupported, suggestion
from rewrite.shell.answers import Answer
from rewrite.shell.commands.table import function_named
from rewrite.shell.request import Request
from rewrite.syntax.names import operator_name
from rewrite.syntax.printer import print_condition, print_statement


def show(request: Request) -> Answer:
    location, subject = request.next_location, request.word()
    if subject in _ELSEWHERE:
        answer: Answer = function_named(_ELSEWHERE[subject])(request)
        return answer
    if subject in PARTS:
        lines = PARTS[subject](request.named_module(optional=True))
    elif subject in _OTHERS:
        lines = _OTHERS[subject](request)
    elif subject in ("profile", "processed"):
        raise Unsupported(f"`show {subject}` is not supported", location)
    else:
        hint = suggestion(subject, [*PARTS, *_OTHERS, *_ELSEWHERE])
        raise RewriteError(f"there is no `show {subject}`", location, hint)
    return Answer(conclusion="\n".join(lines))


def _path(request: Request) -> Iterable[str]:
    only = next((word for word in ("labels", "states") if request.skip(word)), None)
    location, number = request.next_location, request.number()
    request.end()
    return request.last_search().path_lines(number, location, only)


def _graph(request: Request) -> Iterable[str]:
    request.word("graph")
    request.end()
    return request.last_search().graph_lines()


def _text(request: Request, *, of_view: bool = False) -> Iterable[str]:
    location, library = request.next_location, request.workspace.library
    current = library.current_view if of_view else request.workspace.current
    name = current if request.is_at_end else request.word()
    request.end()
    text = library.text(name, location, of_view=of_view)
    if of_view:
        library.current_view = name
    return [text]


def _names(request: Request, *, of_views: bool = False) -> Iterable[str]:
    request.end()
    return request.workspace.library.names(of_views=of_views)


def _python(request: Request) -> Iterable[str]:
    module, location = request.module(), request.next_location
    name = operator_name(each.text for each in request.phrase("an operator"))
    if not (operators := module.signature.named(name)):
        hint = suggestion(name, {op.name for op in module.signature.operators})
        raise RewriteError(f"{module.name} has no operator {name}", location, hint)
    return map(module.source_of, operators)


def _sorts(module: Module) -> Iterator[str]:
    sorts = module.signature.sorts
    for sort in sorts:
        below = " ".join(each.name for each in sorts if each < sort)
        yield f"sort {sort} ." + f" subsorts {below} < {sort} ." * bool(below)


def _kinds(module: Module) -> Iterator[str]:
    return (f"{kind}: {' '.join(map(str, kind.sorts))}" for kind in module.signature.kinds)


def _operators(module: Module) -> Iterable[str]:
    return dict.fromkeys(
        _declared(x, op) for op in module.signature.operators for x in op.declarations
    )


def _declared(declaration: Declaration, op: Operator) -> str:
    given = declaration.attributes
    words = [x for x in ("ctor", "assoc", "comm", "idem", "iter", "memo") if getattr(given, x)]
    if op.identity:
        side = "left " * (not op.right_identity) + "right " * (not op.left_identity)
        words.append(f"{side}id: {op.identity}")
    words += [f"prec {given.prec}"] * (given.prec is not None) + list(given.roles)
    for name in ("gather", "format", "strat", "frozen", "poly"):
        if values := getattr(given, name):
            words.append(f"{name} ({' '.join(map(str, values))})")
    words += [f'builtin "{given.builtin}"'] * bool(given.builtin)
    profile = " ".join([*declaration.domain, "->", declaration.range]).replace(ANY_KIND, UNIVERSAL)
    return f"op {declaration.name} : {profile}{f' [{chr(32).join(words)}]' if words else ''} ."


def _strategies(module: Module) -> Iterator[str]:
    for each in module.strategies.declarations if module.strategies else ():
        domain = f" : {' '.join(map(str, each.domain))}" * bool(each.domain)
        yield f"strat {each.name}{domain} @ {each.subject} ."


def _definitions(module: Module) -> Iterator[str]:
    for each in module.strategies.definitions if module.strategies else ():
        from rewrite.syntax.strategies import show_strategy

        call = each.name + f"({', '.join(map(str, each.arguments))})" * bool(each.arguments)
        condition = f" if {print_condition(each.condition)}" * bool(each.condition)
        yield f"{'c' * bool(condition)}sd {call} := {show_strategy(each.body)}{condition} ."


def _everything(module: Module) -> Iterator[str]:
    for name in ("sorts", "ops", "vars", "mbs", "eqs", "rls", "strats", "sds"):
        yield from PARTS[name](module)


def _summary(module: Module) -> Iterator[str]:
    signature = module.signature
    yield from (f"kinds: {len(signature.kinds)}", f"sorts: {len(signature.sorts)}")
    yield f"operators: {len(signature.operators)}"
    yield from (f"{x}: {len(getattr(module, x))}" for x in ("memberships", "equations", "rules"))


PARTS: dict[str, Callable[[Module], Iterable[str]]] = {
    "sorts": _sorts,
    "kinds": _kinds,
    "components": _kinds,
    "ops": _operators,
    "vars": lambda module: [f"var {x.name} : {x.sort} ." for x in module.variables.values()],
    "mbs": lambda module: map(print_statement, module.memberships),
    "eqs": lambda module: map(print_statement, module.equations),
    "rls": lambda module: map(print_statement, module.rules),
    "rules": lambda module: map(print_statement, module.rules),
    "strats": _strategies,
    "sds": _definitions,
    "all": _everything,
    "desugared": _everything,
    "summary": _summary,
}
_OTHERS: dict[str, Callable[[Request], Iterable[str]]] = {
    "path": _path,
    "search": _graph,
    "module": _text,
    "mod": _text,
    "view": lambda request: _text(request, of_view=True),
    "modules": _names,
    "views": lambda request: _names(request, of_views=True),
    "python": _python,
}
# These belong to other commands, whose files are imported on first use.
_ELSEWHERE = {
    "model": "symbolic.show_model",
    "smt-path": "symbolic.show_path",
    "invariant": "synthesizing.show_invariant",
    "frontier": "narrowing.show_frontier",
    "most": "narrowing.show_most_general",
}
