"""Cells and workers change no answer, and a lost worker makes none wrong."""

import os
import random
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import reduce
from itertools import combinations
from operator import or_

import pytest
import z3

from pitpn_theory.checking import allowed
from pitpn_theory.checking.queries import Checker
from pitpn_theory.query_parser import parse_query
from rewrite import RewriteError
from rewrite.temporal.parallel import workers
from rewrite.temporal.parallel.splitting import cells
from support.net_samples import FEATURES, random_net

CHECK = (
    *("check", "producer-consumer", "AG bounded(1)", "EF[0,c] p3 > 0", "AF p2 >= 2"),
    *("--where", "a <= 12", "--json"),
)


def formula(text):
    return z3.And(z3.parse_smt2_string(f"(assert {text})", decls={n: z3.Real(n) for n in "ac"}))


def are_equal(first, second):
    return z3.Solver().check(formula(first) != formula(second)) == z3.unsat


def assert_as_serial(pitpn, *options):
    serial, other = pitpn(*CHECK), pitpn(*CHECK, *options)
    assert (other.status, len(other.answers)) == (0, 3)
    for expected, found in zip(serial.answers, other.answers, strict=True):
        assert (found["query"], found["precision"]) == (expected["query"], "exact")
        assert are_equal(found["constraint"], expected["constraint"])


def test_cells_are_disjoint_and_leave_nothing_out(seed, effort):
    rng, tried = random.Random(seed), 0
    for _ in range(40 * effort):
        net, count = random_net(rng, FEATURES["maude"]), rng.randint(2, 7)
        query = parse_query("EF[0,c] deadlock", net)
        try:
            whole, task = allowed(net, query), Checker(net, query).task()
        except RewriteError:
            continue
        parts = cells(whole, task.parameters, task.scale, count)
        assert len(parts) <= count
        assert reduce(or_, parts) == whole
        assert all((first & second).is_empty for first, second in combinations(parts, 2))
        tried += len(parts) > 1
    assert tried > 10


@pytest.mark.parametrize("options", [["--split=3"], ["--jobs=2"], ["--split=4", "--jobs=2"]])
def test_cells_and_processes(pitpn, options):
    assert_as_serial(pitpn, *options)


def test_a_dask_cluster(pitpn):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        host="127.0.0.1", dashboard_address=None, n_workers=1, threads_per_worker=2
    ) as cluster:
        assert_as_serial(pitpn, "--split=3", "--cluster", cluster.scheduler_address)


def dies_from_six_on(job):
    if job.cell.contains({"a": 6}):
        os._exit(1)
    return job.run(job.budget())


@pytest.mark.parametrize(
    ("query", "constraint", "precision"),
    [
        ("EF p2 > 1", "(and (<= 4 a) (< a 6))", "under"),
        ("AG p2 <= 1", "(or (and (<= 0 a) (< a 4)) (and (<= 6 a) (<= a 12)))", "over"),
    ],
)
def test_the_cell_of_a_lost_worker_is_undecided(pitpn, monkeypatch, query, constraint, precision):
    @contextmanager
    def doomed(count):
        with ProcessPoolExecutor(1) as executor:
            yield workers.Workers(executor, dies_from_six_on, lambda: None)

    monkeypatch.setattr(workers, "processes", doomed)
    done = pitpn(*CHECK[:2], query, "--where=a<=12", "--json", "--split=2", "--jobs=2")
    (answer,) = done.answers
    assert (done.status, answer["precision"]) == (1, precision)
    assert "a worker failed" in done.err
    assert are_equal(answer["undecided"], "(and (<= 6 a) (<= a 12))")
    assert are_equal(answer["constraint"], constraint)
