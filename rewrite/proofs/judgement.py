"""What a prover answers."""

from collections.abc import Iterable, Mapping
from typing import Any

from attrs import field, frozen


@frozen
class Judgement:
    """Yes with an argument, no with a counterexample, or unknown with what is left open."""

    verdict: bool | None
    summary: str
    argument: tuple[str, ...] = field(default=(), converter=tuple[str, ...])
    details: Mapping[str, Any] = field(factory=dict)  # ready for JSON


def indented(lines: Iterable[object]) -> list[str]:
    return [f"  {line}" for line in lines]
