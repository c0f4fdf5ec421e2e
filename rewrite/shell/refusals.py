"""Reporting an unsupported feature once, however many modules and commands need it."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from rewrite.errors import RewriteError, Unsupported
from rewrite.shell.answers import Answer, Listener


class Refusals:
    def __init__(self) -> None:
        self._reported: set[str] = set()
        self._skipped = Counter[str]()
        self._depth = 0

    @contextmanager
    def of_input(self, listener: Listener) -> Iterator[None]:
        """One input, with the files that it loads. At its end, say how much was passed over."""
        if not self._depth:
            self._reported, self._skipped = set(), Counter()
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
            if not self._depth and self._skipped:
                listener.answered(Answer(warnings=tuple(map(_summary, self._skipped.items()))))

    def unreported(self, errors: list[RewriteError]) -> list[RewriteError]:
        """Those errors of one module or command that do not repeat a refusal."""
        unreported, repeated = [], []
        for error in errors:
            if isinstance(error, Unsupported) and error.feature in self._reported:
                repeated.append(str(error.feature))
                continue
            unreported.append(error)
            if isinstance(error, Unsupported):
                self._reported.add(error.feature or error.message)
        if not unreported:
            self._skipped.update(repeated[:1])
        return unreported


def _summary(skipped: tuple[str, int]) -> str:
    feature, count = skipped
    what = "module or command was" if count == 1 else "modules or commands were"
    return f"{count} more {what} skipped for the same reason: {feature}"
