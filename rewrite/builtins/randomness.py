"""RANDOM and COUNTER. Both give the numbers that Maude gives, so simulations can be compared."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import count
from random import Random

from rewrite.builtins.lifting import lifted
from rewrite.core.statements import Rule
from rewrite.core.terms.operators import Operator
from rewrite.core.terms.term import Term
from rewrite.engine.builtin import Builtin, Stepper
from rewrite.engine.module import Module
from rewrite.limits import checkpoint

_STATE_WORDS = 624
_BLOCK_WORDS = 1 << 14


def _twister() -> Random:
    """Python has the same generator, but seeds it otherwise than its reference implementation."""
    state = [0]
    for index in range(1, _STATE_WORDS):
        state.append((1812433253 * (state[-1] ^ state[-1] >> 30) + index) & 0xFFFFFFFF)
    generator = Random()
    generator.setstate((3, (*state, _STATE_WORDS), None))
    return generator


def _nth(module: Module, op: Operator) -> Callable[[int], Term]:
    generator, blocks_drawn = _twister(), 0

    @lru_cache(maxsize=64)
    def block(number: int) -> bytes:
        nonlocal generator, blocks_drawn
        if number < blocks_drawn:
            generator, blocks_drawn = _twister(), 0
        while blocks_drawn <= number:
            checkpoint()
            drawn, blocks_drawn = generator.randbytes(4 * _BLOCK_WORDS), blocks_drawn + 1
        return drawn

    def at(index: int) -> Term:
        number, word = divmod(index, _BLOCK_WORDS)
        drawn = block(number)[4 * word : 4 * word + 4]
        return module.signature.number(int.from_bytes(drawn, "little"))

    return at


def _counter(module: Module, op: Operator) -> Stepper:
    values = count()

    def step(term: Term) -> Iterable[tuple[Rule, Term]]:
        value = module.signature.number(next(values))
        yield Rule(term, value), value

    return step


BUILTINS = {
    "random.nth": lifted(int, "natural", _nth),
    "random.counter": Builtin(run_steps=_counter),
}
