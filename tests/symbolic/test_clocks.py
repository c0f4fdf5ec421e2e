"""Which constants get a slot once a delay has shown where the clocks are."""

import pytest

from rewrite import Precision, Session, synthesize
from rewrite.polyhedra.formulas import TRUE
from rewrite.temporal.atoms import Atom
from rewrite.temporal.cells import Cells
from rewrite.temporal.relations import Trail
from rewrite.temporal.rules import RuleSystem
from rewrite.temporal.runs import Mode

WATCHES = """
mod WATCHES is
  protecting SMT-EXPR .
  sorts Switch Watch State .  ops on off : -> Switch [ctor] .
  op watch : Switch RExpr -> Watch [ctor] .  op both : Watch Watch -> State [ctor] .
  op later : Watch RExpr -> Watch .
  vars X T : RExpr .  vars V W : Watch .
  eq later(watch(on, X), T) = watch(on, X + {passed}) .
  eq later(watch(off, X), T) = watch(off, X) .
  crl both(V, W) => both(later(V, T), later(W, T)) if T >= 0 [nonexec metadata "delay T"] .
  rl [reset] : both(watch(on, X), W) => both(watch(on, 0), W) .
  rl [stop] : both(watch(on, X), W) => both(watch(off, 0), W) .
  op area : RExpr -> RExpr .
  eq area(X) = {area} .
endm
"""


def fired(passed="T", area="X"):
    """The system, its state after the first delay, and the target of each rule from there."""
    session = Session()
    session.run(WATCHES.format(passed=passed, area=area))
    term = session.parse("both(watch(on, 0), watch(on, 0))")
    system = RuleSystem(session.module(), term.sort.kind)
    (start,) = system.wrapped(system.symbolic.start(term))
    (later,) = Cells(system, []).delayed(Trail((), start), Mode(0, (), timing=False))
    targets = {each.steps[-1].rule.label: each.state for each in system.stepped(later)}
    return system, later.state, targets


def slots(system, state):
    return len(system.symbolic.dialect.unknowns(state.term))


@pytest.mark.parametrize("passed", ["T", "2 * T", "T / 2"])
def test_a_clock_that_is_reset_keeps_its_slot_and_has_the_same_instances(passed):
    _, before, targets = fired(passed)
    assert targets["reset"].term is before.term
    plain = fired(passed, area="X * X")[2]["reset"]
    assert len(targets["reset"].constraint.rows) == len(plain.constraint.rows) + 2
    first = min(targets["reset"].constraint.unknowns)
    assert targets["reset"].constraint.polyhedron.extent(((first, 1),)) == (0, 0)


def test_a_clock_that_stands_still_stays_a_constant():
    system, _, targets = fired()
    assert slots(system, targets["stop"]) == 1


@pytest.mark.parametrize("area", ["X * X", "1 / X", "floor(X)"])
def test_constants_stay_in_a_module_that_is_not_linear(area):
    system, _, targets = fired(area=area)
    assert slots(system, targets["reset"]) == 1


def test_a_delay_of_zero_shows_the_clocks_too():
    """A search takes that delay first wherever a proposition may read a clock."""
    session = Session()
    session.run(WATCHES.format(passed="T", area="X"))
    term = session.parse("both(watch(on, 0), watch(on, 0))")
    system = RuleSystem(session.module(), term.sort.kind)
    (start,) = system.wrapped(system.symbolic.start(term))
    clocked = system.with_clocks(Trail((), start), [Atom(lambda _: TRUE, is_compound=True)])
    targets = {each.steps[-1].rule.label: each.state for each in system.stepped(clocked)}
    assert targets["reset"].term is clocked.state.term and slots(system, clocked.state) == 2


@pytest.mark.parametrize("formula", ["<> fired('end)", "<> over"])
def test_a_number_stays_a_constant_in_a_state_where_it_is_no_clock(formula):
    session = Session()
    session.run("""load synthesis
      mod REUSE is including SYNTHESIS . protecting NAT .
        sorts Switch Setup Cell . ops on off : -> Switch [ctor] .
        op setup : Switch IntExpr -> Setup [ctor] . op cell : RExpr -> Cell [ctor] .
        op at : Setup Cell RExpr -> State [ctor] . op done : Nat -> State [ctor] .
        vars X Y T : RExpr . var N : Nat . op over : -> Prop [ctor] . eq done(2) |= over = true .
        crl at(setup(on, 1), cell(X), Y) => at(setup(on, 1), cell(X + T), Y + T)
          if T >= 0 and X + T <= 2 [nonexec metadata "delay T"] .
        crl at(setup(on, 1), cell(X), Y) => at(setup(off, 1), cell(6), Y) if X >= 1 .
        rl [end] : at(setup(off, 1), cell(N), Y) => done(gcd(N, 4)) .
      endm""")
    found = synthesize(session.module(), f"at(setup(on, 1), cell(0), 0) satisfies {formula}")
    assert (found.verdict, found.precision) == (True, Precision.EXACT)


@pytest.mark.parametrize(
    "question",
    ["satisfies <> over", "satisfies <> fired('end)", "satisfies late leads-to over within 1"],
)
def test_a_number_stays_a_constant_where_time_cannot_pass(question):
    session = Session()
    session.run("""load synthesis
      mod LATE is including SYNTHESIS .
        op at : RExpr RExpr -> State [ctor] . op done : Nat -> State [ctor] .
        op part : RExpr -> Nat . ops late over : -> Prop [ctor] . vars X Y T : RExpr . var N : Nat .
        eq part(N) = gcd(N, 8) .  eq done(4) |= over = true .  eq at(X, Y) |= late = X > 1 .
        crl at(X, Y) => at(X + T, Y + T) if T >= 0 and X + T <= 2 [nonexec metadata "delay T"] .
        crl at(X, Y) => at(12, Y) if X === 2 .
        crl [end] : at(X, Y) => done(part(X)) if X > 10 .
      endm""")
    found = synthesize(session.module(), f"at(0, 0) {question}")
    assert (found.verdict, found.precision) == (True, Precision.EXACT)
