"""Writing a file so that a failure leaves the old one as it was."""

import os
from contextlib import suppress

from rewrite.errors import RewriteError

__all__ = ["write_file"]


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:  # a pipe or a terminal must not be replaced
                device.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise RewriteError(f"cannot write {os.fspath(path)}: {cause}") from None


def may_take_certificate(path: str) -> bool:
    """False for an existing file of another kind, such as a model that was named by mistake."""
    if not os.path.isfile(path) or path.endswith(".smt2"):
        return True
    with open(path, "rb") as file:
        return file.read(1) in (b"", b";")  # an earlier certificate begins with a comment


def _replace(path: str, data: bytes) -> None:
    draft = os.path.join(os.path.dirname(path), f".{os.urandom(8).hex()}.part")
    try:
        with open(draft, "xb") as file:
            file.write(data)
        if os.path.exists(path):
            os.close(os.open(path, os.O_WRONLY))  # renaming would ignore write protection
            os.chmod(draft, os.stat(path).st_mode)
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.remove(draft)
