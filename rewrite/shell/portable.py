"""A question that can be sent to another process."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from attrs import frozen

from rewrite.engine.module import Module
from rewrite.errors import Unsupported
from rewrite.limits import room

Posed = TypeVar("Posed")


@frozen
class Portable(Generic[Posed]):
    """The call `pose(module, text, ...)`. The module travels as the session's source text."""

    pose: Callable[..., Posed]
    module: Module
    text: str

    def __call__(self, *args: Any) -> Posed:
        return self.pose(self.module, self.text, *args)

    def require_text(self) -> None:
        if self.module.context.module(name := self.module.name) is not self.module:
            cause = f"{name} was built in Python or has since been replaced"
            raise Unsupported(f"{cause}, so other processes cannot load it")

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.pose, self.module.context, self.module.name, self.text)


def _unpickled(pose: Callable[..., Posed], library: Any, name: str, text: str) -> Portable[Posed]:
    with room():
        return Portable(pose, library.module(name), text)
