"""The limits of one command, and the watchdog that holds them.

Searches call `checkpoint()` between steps, so they stop cleanly and can be resumed. Compiled
equations cannot afford that: if no checkpoint comes soon, a watchdog thread throws `Stopped` into
the working thread. Whoever catches it has a moment to sum up what is known. On a platform
without threads, a timer signal runs the same watchdog (see `threads.py`).
"""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from types import FrameType, TracebackType
from typing import Any, Self

from rewrite.errors import RewriteError
from rewrite.limits import threads
from rewrite.limits.stack import TOO_MANY_DIGITS, Room
from rewrite.limits.stops import Stop, Stopped, active, culprit, explained
from rewrite.memory import MemoryWatch

_POLL_SECONDS = 0.05
_PATIENCE_SECONDS = 0.3  # for a checkpoint, before `Stopped` is thrown in
_SUMMING_UP_SECONDS = 3.0
_SHOWING_SECONDS = 30.0
_ACTIVITY_SECONDS = 1.0  # between two looks at what is being evaluated
_FRAMES_LOOKED_AT = 200
_MAX_WARNINGS = 5


class Budget:
    """The limits of one command. They hold inside `with budget:`.

    `max_memory` is the number of bytes that the whole process may take. Work stops well before.
    """

    def __init__(
        self,
        timeout: float | None = None,
        max_states: int | None = None,
        max_memory: int | None = None,
    ) -> None:
        self.timeout = timeout
        self.max_states = max_states
        self.max_memory = max_memory
        self.reason: Stop | None = None
        self.on_progress: Callable[[int, int], None] | None = None
        # The watchdog's thread tells this what the equations are working on.
        self.on_activity: Callable[[str], None] | None = None
        self.reports: list[Any] = []  # of the analyses that ran inside a reduction
        self.warnings: dict[str, None] = {}
        self._deadline: float | None = None
        self._summing_up_until: float | None = None
        self._outer: Budget | None = None
        self._watchdog: _Watchdog | None = None

    def interrupt(self) -> None:
        """Ask the work to stop. Any thread may call this."""
        self.reason = self.reason or Stop.INTERRUPT

    def remaining_seconds(self) -> float | None:
        deadline = self._summing_up_until or self._deadline
        return None if deadline is None else max(0.0, deadline - time.monotonic())

    @contextmanager
    def at_most(self, states: int | None) -> Iterator[None]:
        """Lower the limit on states for a while."""
        limit = self.max_states
        self.max_states = min(filter(None, (states, limit)), default=None)
        try:
            yield
        finally:
            self.max_states = limit

    def advance(self, states: int, depth: int) -> None:
        """A search is about to do more work. Unlike summing up, that is never allowed late."""
        if self.reason:
            self._begin_summing_up()
            raise Stopped(self.reason)
        if self.on_progress:
            self.on_progress(states, depth)

    def _begin_summing_up(self) -> None:
        self._summing_up_until = self._summing_up_until or time.monotonic() + _SUMMING_UP_SECONDS

    def _is_summing_up(self) -> bool:
        return self._summing_up_until is not None and time.monotonic() < self._summing_up_until

    def __enter__(self) -> Self:
        self.reason = self._summing_up_until = None
        self._deadline = None if self.timeout is None else time.monotonic() + self.timeout
        self._outer, active.budget = active.budget, self
        self._finished = threading.Event()
        self._opener: FrameType | None = sys._getframe(1)
        self._worker = active.worker
        self._worker.thread = threading.get_ident()
        self._room = Room()
        self._room.__enter__()
        self._handles_ctrl_c = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if self._handles_ctrl_c:
            signal.signal(signal.SIGINT, lambda *_: self.interrupt())
        self._watchdog, self._alarm = _Watchdog(self), None
        if threads.AVAILABLE:
            self._worker.start(self._watchdog.watch)
        elif not self._outer:
            self._alarm = threads.Alarm(_POLL_SECONDS, _look_at_open_budgets)
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        with self._worker.lock:
            self._finished.set()
            self._opener = self._watchdog = None
        if self._alarm:
            self._alarm.cancel()
        if self._handles_ctrl_c:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        active.budget = self._outer
        try:
            if isinstance(error, Stopped | RecursionError | MemoryError):
                del traceback
                raise explained(error) from None
        finally:
            self._room.__exit__(None, None, None)
        if isinstance(error, ValueError) and "integer string conversion" in str(error):
            raise RewriteError(TOO_MANY_DIGITS) from None


class _Watchdog:
    """Holds the limits of a budget, from when it is opened until it is closed."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._finished, self._worker = budget, budget._finished, budget._worker
        self._memory = MemoryWatch(budget.max_memory)
        self._throw_at: float | None = None
        self._tell_at = time.monotonic() + _ACTIVITY_SECONDS

    def watch(self) -> None:
        while not self._finished.wait(_POLL_SECONDS):
            self.look()

    def look(self) -> None:
        budget, short_of_memory, now = self._budget, self._memory.is_short(), time.monotonic()
        if budget._outer:
            budget.reason = budget.reason or budget._outer.reason
        if budget._deadline is not None and now >= budget._deadline:
            budget.reason = budget.reason or Stop.TIME
        if short_of_memory:
            budget.reason = budget.reason or Stop.MEMORY
        if budget.on_activity and now >= self._tell_at:
            self._tell_at = now + _ACTIVITY_SECONDS
            self._tell_activity(budget.on_activity)
        if budget.reason and not budget._is_summing_up():
            patience = _POLL_SECONDS if short_of_memory else _PATIENCE_SECONDS
            self._throw_at = self._throw_at or now + patience
            if now >= self._throw_at:
                self._throw_at = None
                self._throw()

    def _frames(self) -> Iterator[FrameType]:
        return islice(_outwards(sys._current_frames().get(self._worker.thread)), _FRAMES_LOOKED_AT)

    def _tell_activity(self, tell: Callable[[str], None]) -> None:
        with self._worker.lock:
            if not self._finished.is_set() and (name := culprit(self._frames())):
                tell(name)

    def _throw(self) -> None:
        with self._worker.lock:
            if self._finished.is_set() or self._budget._is_summing_up() or self._is_importing():
                return
            self._budget._begin_summing_up()
            if not threads.AVAILABLE:
                raise Stopped
            self._worker.throw(Stopped)

    def _is_importing(self) -> bool:
        """A package whose import is cut off stays broken for the rest of the process."""
        for frame in self._frames():
            if frame is self._budget._opener:  # the program itself may be running as an import
                break
            if frame.f_code.co_name == "_find_and_load":
                return True
        return False


def _look_at_open_budgets() -> None:
    """Without threads, one alarm serves the watchdogs of all budgets."""
    budget = active.budget
    while budget:
        if budget._watchdog and not budget._finished.is_set():
            budget._watchdog.look()
        budget = budget._outer


def _outwards(frame: FrameType | None) -> Iterator[FrameType]:
    while frame:
        yield frame
        frame = frame.f_back


def current_budget() -> Budget:
    """The innermost open budget of this thread, or one without limits."""
    return active.budget or Budget()


def checkpoint() -> None:
    """Raise `Stopped` if the current budget has run out."""
    budget = active.budget
    if budget and budget.reason and not budget._is_summing_up():
        budget._begin_summing_up()
        raise Stopped(budget.reason)


@contextmanager
def showing(seconds: float = _SHOWING_SECONDS) -> Iterator[None]:
    """Time to put an answer into words, even if summing it up has taken all that there was."""
    budget = current_budget()
    before, budget._summing_up_until = budget._summing_up_until, time.monotonic() + seconds
    try:
        yield
    finally:
        budget._summing_up_until = before and max(before, time.monotonic() + _SUMMING_UP_SECONDS)


def spend(states: int, depth: int) -> None:
    """Raise `Stopped` unless the budget allows more work."""
    budget = current_budget()
    budget.advance(states, depth)
    if budget.max_states is not None and states > budget.max_states:
        raise Stopped(Stop.STATES)


class Deviation(str):
    """A warning that an answer may differ from Maude's. `set show advisories off` keeps it."""


def warn(message: str) -> None:
    """Add a warning to the answer of the current command. Advice cannot crowd out a deviation."""
    warnings = current_budget().warnings
    if sum(type(each) is type(message) for each in warnings) < _MAX_WARNINGS:
        warnings[message] = None
