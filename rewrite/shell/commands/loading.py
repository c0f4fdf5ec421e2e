"""Commands about files and directories. They end with their line."""

import os

from rewrite.errors import RewriteError
from rewrite.shell.answers import Answer
from rewrite.shell.request import Request
from rewrite.shell.workspace import EndOfFile, Quit


def load(request: Request) -> Answer:
    if not request.line:
        raise request.misused("the name of a file is missing")
    if_changed = request.name == "sload"
    request.loader.load(request.line, request.location, request.listener, if_changed=if_changed)
    return Answer()


def reload(request: Request) -> Answer:
    loader = request.loader
    if loader.last is None:
        raise RewriteError("no file has been loaded", request.location)
    loader.load(loader.last, request.location, request.listener)
    return Answer()


def pwd(request: Request) -> Answer:
    return Answer(conclusion=os.path.abspath(request.workspace.directory))


def cd(request: Request) -> Answer:
    request.workspace.directory = _directory(request)
    return Answer()


def ls(request: Request) -> Answer:
    try:
        return Answer(conclusion="\n".join(sorted(os.listdir(_directory(request)))))
    except OSError as error:
        raise RewriteError(f"cannot list the directory: {error.strerror}") from None


def _directory(request: Request) -> str:
    path = request.workspace.path(request.line or os.curdir)
    if not os.path.isdir(path):
        raise RewriteError(f"there is no directory {request.line}", request.location)
    return os.path.normpath(path)


def eof(request: Request) -> Answer:
    raise EndOfFile


def leave(request: Request) -> Answer:
    if request.line and not request.line.startswith("."):  # a stray term, such as `q ; r`
        raise request.misused(f"`{request.name}` takes no argument")
    raise Quit
