"""Workers go on from each other's solutions."""

import itertools
import time

import pytest

from floor2door import generate
from floor2door.model import Options, Scenario
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import Instance
from floor2door.solve.methods import search
from floor2door.solve.methods.search import annealer, cycles, shared_cycle, worker
from floor2door.solve.methods.search.cycles import Temperatures
from tests.support.annealing import started

PROBLEM = generate.furniture(20, seed=1)


def after(calls):
    """A function that is True from that call on."""
    count = itertools.count(1)
    return lambda: next(count) >= calls


def test_a_worker_begins_a_round_from_the_best_of_all():
    pool = search.worker_pool(Run(PROBLEM, Scenario("weighted"), Options("search", 600, workers=2)))
    ahead, behind = pool.workers
    ahead.search(lambda: ahead.annealer.moves_made > 20_000)
    behind.search(after(2))
    assert behind.annealer.moves_made == 0
    assert behind.annealer.rank[:2] <= ahead.board.best[0][:2]


def test_a_worker_that_joins_a_shared_cycle_late_goes_on_from_the_leader(monkeypatch):
    ticks = itertools.count()
    monkeypatch.setattr(time, "monotonic", lambda: next(ticks))
    first, second = (started(Instance(PROBLEM, Scenario("weighted")), ties=False) for _ in range(2))
    start = first.snapshot()
    cycle = shared_cycle.SharedCycle(first, 0, 0.0, shared_cycle.STEPS, lambda: True)
    cycle.join(first, lambda: first.moves_made < 2000)
    cycle.join(second, lambda: False)
    assert second.moves_made == 0
    assert second.value(second.snapshot()) < second.value(start)


def test_a_cycle_cools_all_the_way():
    temperatures = [Temperatures(100.0, 0.5).at(step / 20) for step in range(21)]
    assert temperatures == sorted(temperatures, reverse=True)
    assert (temperatures[0], round(temperatures[17], 9), round(temperatures[-1], 9)) == (100, 5, 0.5)


def test_a_large_shop_with_many_late_orders_starts_cooler(monkeypatch):
    overloaded = Instance(generate.furniture(30, 5, 4, 12, last_window=80, seed=1), Scenario("on-time"))

    def first_temperature():
        return started(overloaded).probe(2000, 1.0, lambda: True).hot

    monkeypatch.setattr(annealer, "HOT_PER_LATE_ORDER", 0)
    usual = first_temperature()
    monkeypatch.setattr(cycles, "LARGE", 0)
    assert first_temperature() == pytest.approx(annealer.LEAST_HEAT * usual) != 0


def test_the_last_round_takes_the_time_left_and_ends_on_the_second_objective(monkeypatch):
    """The clock is the count of moves, so the test does not depend on the machine's speed."""
    annealers = []
    monkeypatch.setattr(time, "monotonic", lambda: sum(each.moves_made for each in annealers) / 1000)
    monkeypatch.setattr(annealer, "BATCH_SECONDS", 0)
    monkeypatch.setattr(cycles, "LARGE", 0)
    monkeypatch.setattr(worker, "LAST_ROUND", 0)
    run = Run(PROBLEM, Scenario("tradeoff"), Options("search", 3, workers=1))
    (only,) = (pool := search.worker_pool(run)).workers
    annealers.append(only.annealer)
    pool.search(0, run.interrupted)
    assert {level: cycle.ends for level, cycle in only.board.cycles.items()} == pytest.approx({1: 2.7, 2: 3})
    assert run.best[1].objectives == pytest.approx(only.annealer.rank[1:])
