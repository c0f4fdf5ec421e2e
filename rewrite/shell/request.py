"""One command, read from left to right by the function that runs it."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from attrs import evolve

from rewrite.core.statements import Condition, Rewrites, unbound_in
from rewrite.core.terms.term import Term
from rewrite.core.terms.traversal import variables
from rewrite.engine.module import Module
from rewrite.errors import Location, ParseError, RewriteError
from rewrite.modules.statements import unbound
from rewrite.shell.answers import Answer, Listener
from rewrite.shell.loader import Loader
from rewrite.shell.workspace import Resume
from rewrite.syntax.lexer import after, fault, quoted
from rewrite.syntax.parser import Parser
from rewrite.syntax.printer import print_condition
from rewrite.syntax.productions import ARROWS
from rewrite.syntax.tree import Token, Tokens

if TYPE_CHECKING:
    from rewrite.shell.explored import Explored
    from rewrite.shell.tracer import Tracer


class WasRead(Exception):
    """A command that was only to be read has got as far as its echo."""


class Request:
    def __init__(
        self, loader: Loader, listener: Listener, tokens: Tokens, usage: str, line: str
    ) -> None:
        """The first token is the command's name. `line` is the argument of a line command."""
        self.loader, self.workspace, self.listener = loader, loader.workspace, listener
        self.name, self.location, self.line = tokens[0].text, tokens[0].location, line
        self.echoed = ""
        self.has_begun = False  # whether the command was read, and has begun its work
        self.stops_when_read = False
        self.symbolic_start: Term | None = None  # of an smt-search, once it is read
        self.used_module: Module | None = None  # the one that the command runs in, once it is read
        self._tokens, self._at, self._usage, self._bounds = tokens, 1, usage, ""

    @property
    def is_at_end(self) -> bool:
        return self._at == len(self._tokens)

    @property
    def next_location(self) -> Location:
        return self._next().location

    def _next(self) -> Token:
        return after(self._tokens[-1]) if self.is_at_end else self._tokens[self._at]

    def peek(self, count: int = 1) -> list[str]:
        return [each.text for each in self._tokens[self._at : self._at + count]]

    def misused(self, problem: str) -> ParseError:
        forms, start = self._usage.split("\n"), [each.text for each in self._tokens[:2]]
        fitting = [each for each in forms if each.split()[:2] == start] or forms
        return fault(self._next(), problem, "usage: " + "\n         ".join(fitting))

    def word(self, *allowed: str) -> str:
        token = self._next()
        if not token.text or (allowed and token.text not in allowed):
            wanted = " or ".join(f"`{each}`" for each in allowed) or "a name"
            raise self.misused(f"expected {wanted}, but found {quoted(token)}")
        self._at += 1
        return token.text

    def skip(self, *words: str) -> bool:
        """Pass over these words, if they come next."""
        is_there = self.peek(len(words)) == list(words)
        self._at += len(words) * is_there
        return is_there

    def words(self) -> list[str]:
        return [each.text for each in self.rest()]

    def rest(self) -> Tokens:
        tokens, self._at = self._tokens[self._at :], len(self._tokens)
        return tokens

    def trailing(self, keyword: str) -> Token | None:
        """Take away a closing `keyword VALUE`, and return the value."""
        if len(self._tokens) < self._at + 2 or self._tokens[-2].text != keyword:
            return None
        value, self._tokens = self._tokens[-1], self._tokens[:-2]
        return value

    def end(self) -> None:
        if not self.is_at_end:
            raise self.misused(f"did not expect {quoted(self._next())}")

    def number(self) -> int:
        if not _is_number(self._next().text):
            raise self.misused(f"expected a number, but found {quoted(self._next())}")
        return min(int(self.word()[:30]), sys.maxsize)

    def bounds(self, count: int) -> list[int | None]:
        """`[3]`, `[3, 10]` or `[, 10]`, unless that is the whole term."""
        words = self.peek(6)
        inside = words[1 : words.index("]")] if words[:1] == ["["] and "]" in words else []
        parts = " ".join(inside).split(",")
        is_bounds = all(not each.strip() or _is_number(each.strip()) for each in parts)
        following = words[len(inside) + 2 :][:1]
        is_whole = following in ([], ["using"], ["=?"], *([arrow] for arrow in ARROWS))
        if is_whole or not (inside and is_bounds and len(parts) <= count):
            return [None] * count
        self._at += len(inside) + 2
        self._bounds = f" [{', '.join(each.strip() for each in parts)}]"
        numbers = [min(int(each), sys.maxsize) if each.strip() else None for each in parts]
        return numbers + [None] * (count - len(parts))

    def module(self) -> Module:
        """The module after `in`, which becomes the current one; or else the current one."""
        if self.peek(3)[::2] != ["in", ":"]:
            return self._current_module()
        name, self._at = self._tokens[self._at + 1], self._at + 3
        module = self.workspace.module(name.text, name.location)
        self.workspace.current, self.used_module = module.name, module
        return module

    def _current_module(self) -> Module:
        """It also catches a bound or an `in` that went wrong, which would pass for a term."""
        module = self.used_module = self.workspace.module(None, self.location)
        first = self._next().text
        problem = {"in": "expected `in MODULE :`", "[": "these bounds cannot be read"}.get(first)
        if problem:
            names = [*module.variables, *[op.name for op in module.signature.operators]]
            if not any(name.startswith(first) for name in names):
                raise self.misused(problem)
        return module

    def named_module(self, *, optional: bool = False) -> Module:
        location = self.next_location
        name = None if optional and self.is_at_end else self.word()
        self.end()
        return self.workspace.module(name, location)

    def last_search(self) -> "Explored":
        if self.workspace.explored is None:
            raise RewriteError("there has been no search", self.location)
        return self.workspace.explored

    def phrase(self, what: str = "a term") -> Tokens:
        if self.is_at_end:
            raise self.misused(f"{what} is missing")
        return self.rest()

    def term(self, module: Module) -> Term:
        term: Term = Parser.of(module.signature).parse(self.phrase(), "term")
        return term

    def goal(
        self, module: Module, arrows: tuple[str, ...], *, is_symbolic: bool = False
    ) -> tuple[Term, str, Term, Condition]:
        """`term ARROW term`, and the condition after `such that`."""
        if not any(each.text in arrows for each in self._tokens):
            raise self.misused(f"expected {' or '.join(arrows)} between two terms")
        tokens = self.phrase()
        goal = "smt-search" if is_symbolic else "search"
        left, arrow, right, condition = Parser.of(module.signature).parse(tokens, goal)
        if arrow not in arrows:
            raise RewriteError(f"{self.name} does not take the arrow {arrow}", self.location)
        if self.name != "search" and any(isinstance(each, Rewrites) for each in condition):
            raise RewriteError(f"{self.name} cannot have `=>` in its condition", self.location)
        pattern = left if arrow == "<=?" else right
        for variable in [] if is_symbolic else unbound_in(condition, variables(pattern)):
            raise unbound(variable, tokens[::-1], "the condition can use those of the pattern")
        self.symbolic_start = left if is_symbolic else None
        return left, arrow, right, condition

    def echo(self, name: str, module: Module, *parts: Any) -> None:
        """`begin`, with the usual echo `NAME [BOUNDS] in MODULE : PARTS .`"""
        texts = (f"such that {print_condition(x)}" if type(x) is tuple else x for x in parts if x)
        self.begin(lambda: f"{name}{self._bounds} in {module.name} : {' '.join(map(str, texts))} .")

    def begin(self, echo: Callable[[], str]) -> None:
        """The command is read, and its work begins. The echo is only written if it is shown."""
        if self.stops_when_read:
            raise WasRead
        self.has_begun = True
        if self.workspace.switches["show command"]:
            self.echoed = echo()
            self.listener.started(self.echoed)

    def resumable(
        self, work: Resume, limit: int | None, *finishers: Callable[[Answer], Answer]
    ) -> Answer:
        """Work up to the limit, and let `continue` go on. The finishers add to each answer."""
        engine = self.workspace.switches["engine"]

        def resume(listener: Listener, limit: int | None) -> Answer:
            if self.workspace.switches["engine"] != engine:
                hint = f"`set engine {engine} .` goes back to it"
                raise RewriteError(f"the command was begun on the {engine} engine", hint=hint)
            answer = work(listener, limit)
            for finish in finishers:
                answer = finish(answer)
            return answer

        self.workspace.resume = resume
        return resume(self.listener, limit)

    def untraced(self, answer: Answer) -> Answer:
        """The answer of a command that cannot be traced, which says so if a trace is wanted."""
        if not self._wants_trace:
            return answer
        warning = "this command does not trace its steps, nor run `print` attributes"
        return evolve(answer, warnings=(*answer.warnings, warning))

    @property
    def _wants_trace(self) -> bool:
        return any(self.workspace.switches[each] for each in ("trace", "print attribute"))

    def tracer(self, module: Module) -> "Tracer | None":
        if not self._wants_trace:
            return None
        from rewrite.shell.tracer import Tracer

        return Tracer(module, self.workspace, self.listener)


def _is_number(text: str) -> bool:
    return text.isascii() and text.isdecimal() and len(text) < 100
