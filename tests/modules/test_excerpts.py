"""Loading uses a part of the grammar and of the imported statements, to the same effect."""

from pathlib import Path

import pytest

from rewrite import Session
from rewrite.diagnosis.statements import statement_warnings
from rewrite.modules.statements import parse_statement
from rewrite.source import Source
from rewrite.syntax import tree
from rewrite.syntax.parser import Parser
from rewrite.syntax.reader import read
from support.transcripts import Transcript

BASE = """
mod BASE is
  protecting NAT .
  sorts Full Bag .
  subsorts Nat Full < Bag .
  op none : -> Bag [ctor] .
  op __ : Bag Bag -> Bag [ctor assoc comm id: none] .
  ops half moved f unused : Nat -> Nat .
  op g : Nat -> Bag .
  op ready : -> Bool .
  var N : Nat .
  eq half(s s N) = s half(N) .
  eq moved(0) = 0 .
  rl moved(s N) => N .
  eq f(0) = 0 .
  eq unused(N) = 0 .
  eq ready = true .
  eq g(0) B:Bag = B:Bag .
endm
"""
# Whether each gets a warning depends on what is imported.
STATEMENTS = {
    "rl g(half(N)) => none .": True,
    "rl g(moved(N)) => none .": False,
    "eq h(N) = h(s N) [owise] .": True,
    "eq f(N) = f(s N) [owise] .": False,
    "eq g(N) = g(s N) [owise] .": False,
    "endm mod M2 is pr M . rl X:Full X:Full => 0 .": False,
    "cmb none : Full if ready . endm mod M2 is pr M . rl X:Full X:Full => 0 .": True,
}


@pytest.mark.parametrize("statement", STATEMENTS)
def test_an_excerpt_gives_the_warnings_of_the_whole(statement):
    transcript = Transcript()
    transcript.run(f"{BASE} mod M is pr BASE . op h : Nat -> Nat . var N : Nat . {statement} endm")
    library, name = (
        transcript.interpreter.workspace.library,
        transcript.interpreter.workspace.current,
    )
    own, excerpt, whole = library.own_statements(name), library.excerpt(name), library.module(name)
    warnings = list(statement_warnings(lambda: excerpt, own))
    assert warnings == list(statement_warnings(lambda: whole, own))
    assert bool(warnings) == STATEMENTS[statement]
    assert "cmb" in statement or len(excerpt.equations) < len(whole.equations)


def test_the_whole_grammar_reads_statements_alike():
    compared = 0
    for path in sorted(Path(__file__).parents[1].glob("differential/programs/data/*.maude")):
        transcript = Transcript()
        for item in read(Source(path.read_text(encoding="utf-8"))):
            if isinstance(item, tree.LineCommand):
                transcript.run(f"load {item.argument}")
            elif isinstance(item, tree.Command) and item.tokens[0].text == "set":
                transcript.run(" ".join([*(each.text for each in item.tokens), "."]))
            elif isinstance(item, tree.ModuleText | tree.ViewText):
                output, failed = transcript.run(item.text)
                assert not failed, output
            if isinstance(item, tree.ModuleText) and item.keyword in ("fmod", "mod"):
                library = transcript.interpreter.workspace.library
                parser = Parser.of(library.module(item.name.text).signature)
                texts = [each for each in item.members if isinstance(each, tree.StatementText)]
                for text, ours in zip(texts, library.own_statements(item.name.text), strict=True):
                    again, compared = parse_statement(text, parser), compared + 1
                    assert (again.lhs, again.condition) == (ours.lhs, ours.condition)
                    assert getattr(again, "rhs", None) is getattr(ours, "rhs", None)
    assert compared > 100


def test_a_module_may_declare_the_object_without_attributes():
    session = Session()
    session.run("""
        mod OWN is
          including CONFIGURATION .
          op <_:_| > : Oid Cid -> Object .
          eq < O:Oid : C:Cid | > = < O:Oid : C:Cid | none > .
        endm""")
    module = session.module()
    assert module.reduce(module.parse("< O:Oid : C:Cid | >")).op.name == "<_:_|_>"
