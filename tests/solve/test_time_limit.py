"""The time limit covers every stage of a solve. The clock here moves only when a stage says so."""

import threading
import time
from dataclasses import replace
from functools import cache, partial

import pytest

from floor2door import generate, pareto, replan, solve
from floor2door.model import Options, Scenario
from floor2door.runs.jobs.perform import perform
from floor2door.runs.requests import ReplanRequest, SolveFromRequest
from floor2door.solve.engine import threads
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import Instance
from floor2door.solve.methods import construct, search
from floor2door.solve.methods.search import tie_search
from floor2door.solve.pipeline import finishing, fixed_work, skip, stages, ties
from floor2door.solve.pipeline.no_plan import STOPPED
from floor2door.solve.replan import rest
from floor2door.solve.schedule.carrier import route_for_carrier
from floor2door.tables import load
from tests.support.runs import dataset
from tests.support.tiny import order, tiny

LIMIT = 20
OPTIONS = Options("search", LIMIT, workers=1)
TICK = 0.001


class GreedyStages:
    """Stands in for the method and the passes. Each uses all the time that it is given."""

    def __init__(self, monkeypatch):
        self.now, self.spent = 0.0, {}
        monkeypatch.setattr(time, "monotonic", lambda: self.now)
        monkeypatch.setitem(stages.METHODS, "search", lambda run: self.use("method", lambda: not run.done()))
        monkeypatch.setattr(search, "warm_up", lambda: None)
        monkeypatch.setattr(search, "reduce_changes", lambda _run, go_on: self.use("changes", go_on))
        monkeypatch.setattr(tie_search, "better_ties", lambda _run, plan, go: self.use("ties", go) or [plan])
        monkeypatch.setattr(finishing, "route_for_carrier", self.route)
        monkeypatch.setattr(finishing, "best_times", self.retime)
        monkeypatch.setattr(ties, "best_times", self.retime)

    def use(self, stage, go_on):
        while go_on():
            self.now += TICK
            self.spent[stage] = self.spent.get(stage, 0) + TICK

    def route(self, _instance, plan, _seconds, go_on):
        self.use("carrier", go_on)
        return plan

    def retime(self, _instance, plan, time_limit):
        until = self.now + time_limit
        self.use("times", lambda: self.now < until)
        return plan

    def end_in_time(self):
        return LIMIT * 0.95 < self.now <= LIMIT + 2 * TICK


@pytest.fixture
def greedy(monkeypatch):
    return GreedyStages(monkeypatch)


def test_the_carriers_routing_is_within_the_limit(greedy):
    solve(generate.carrier(12), options=OPTIONS)
    assert list(greedy.spent) == ["method", "ties", "times", "carrier"]
    assert greedy.spent["carrier"] == pytest.approx(1, abs=0.01)
    assert greedy.end_in_time()


def test_holding_back_collected_orders_is_within_the_limit(greedy):
    problem = generate.furniture(12)
    orders = tuple(replace(order, collect=True, site=problem.plant.id) for order in problem.orders)
    solve(replace(problem, orders=orders), Scenario("weighted"), OPTIONS)
    assert list(greedy.spent) == ["method", "times", "ties"]
    assert greedy.end_in_time()


def test_a_replan_counts_its_preparation_and_its_fewest_changes(greedy, monkeypatch):
    problem, history_of = generate.furniture(20), rest.history_of
    plan = solve(problem, options=Options("rules")).plan

    def slow_history(*arguments):
        greedy.now += 3
        return history_of(*arguments)

    monkeypatch.setattr(rest, "history_of", slow_history)
    result = replan(problem, plan, 5, options=OPTIONS)
    assert greedy.spent["changes"] == pytest.approx(finishing.CHANGES_SHARE * LIMIT, abs=0.01)
    assert result.seconds == greedy.now
    assert greedy.end_in_time()


@pytest.mark.parametrize("ask", [partial(ReplanRequest, now=5), SolveFromRequest], ids=["replan", "from"])
def test_a_job_loads_the_search_before_a_replans_clock_starts(greedy, monkeypatch, ask):
    @cache
    def load_slowly():
        greedy.now += LIMIT

    data = dataset()
    plan = solve(load(data), options=Options("rules")).plan
    monkeypatch.setattr(search, "warm_up", load_slowly)
    result = perform(ask(data, plan, options=OPTIONS), 1, on_progress=lambda _: None, stop=lambda: False)
    assert greedy.spent["method"] > LIMIT / 2
    assert result.seconds == pytest.approx(greedy.now - LIMIT)


def test_after_stop_each_pass_is_brief(greedy):
    problem = generate.carrier(12)
    start = solve(problem, options=Options("rules")).plan
    assert solve(problem, options=OPTIONS, start=start, keep_close=True, stop=lambda: greedy.now > 5).plan
    assert greedy.now == pytest.approx(5 + 2 * finishing.BRIEF_SECONDS, abs=0.01)


def test_no_time_is_kept_for_a_tie_pass_that_could_not_be_set_up(greedy, monkeypatch):
    monkeypatch.setattr(fixed_work, "search_seconds", lambda _problem: 1.0)
    solve(generate.furniture(20), options=OPTIONS)
    assert greedy.spent == {"method": pytest.approx(LIMIT, abs=0.01)}


def test_a_search_that_could_not_be_set_up_in_time_is_not_begun(greedy, monkeypatch):
    monkeypatch.setattr(stages, "MOST_TO_BOUND_AT_ONCE", 10)
    monkeypatch.setattr(fixed_work, "search_seconds", lambda _problem: LIMIT + 1)
    result = solve(generate.furniture(20), Scenario("tradeoff"), replace(OPTIONS, workers=2))
    assert (result.status, greedy.spent) == ("feasible", {})
    assert 0 < result.bound < result.objective


def test_the_carrier_leaves_trips_alone_once_time_is_up():
    problem = generate.carrier(12, scenario="contract")
    instance, plan = Instance(problem, problem.scenario), solve(problem, options=Options("rules")).plan
    assert route_for_carrier(instance, plan) != plan
    assert route_for_carrier(instance, plan, go_on=lambda: False) is plan


@pytest.mark.parametrize("drafted", [False, True])
@pytest.mark.parametrize("entry", [solve, pareto])
def test_stop_does_not_wait_for_work_that_cannot_be_interrupted(entry, drafted, monkeypatch):
    stuck, released, draft = threading.Event(), threading.Event(), construct.run

    def deaf(run):
        if drafted:
            draft(run)
        stuck.set()
        released.wait(60)

    monkeypatch.setattr(construct, "run", deaf)
    monkeypatch.setattr(threads, "STOP_SECONDS", 0.01)
    monkeypatch.setattr(threads, "TICK_SECONDS", 0.01)
    outcome = entry(generate.furniture(8), Scenario("tradeoff"), OPTIONS, stop=stuck.is_set)
    released.set()
    assert bool(outcome.plan if entry is solve else outcome.plans) == drafted
    assert outcome.reason == (None if drafted else STOPPED)


def test_stop_does_not_wait_for_the_choice_of_orders_to_leave_out(monkeypatch):
    stuck, released = threading.Event(), threading.Event()

    def deaf(*_):
        stuck.set()
        released.wait(60)
        return ()

    monkeypatch.setattr(skip, "leave_out", deaf)
    monkeypatch.setattr(construct, "run", deaf)
    monkeypatch.setattr(threads, "STOP_SECONDS", 0.01)
    monkeypatch.setattr(threads, "TICK_SECONDS", 0.01)
    result = solve(generate.furniture(8), options=replace(OPTIONS, skip_unplannable=True), stop=stuck.is_set)
    released.set()
    assert (result.status, result.reason) == ("unknown", STOPPED)


def test_a_front_keeps_time_back_to_hand_in_each_of_its_plans(monkeypatch):
    monkeypatch.setattr(fixed_work, "handing_in_seconds", lambda _problem: 0.2)
    run = Run(tiny(order("A", 5)), Scenario("tradeoff"), replace(OPTIONS, points=10))
    deadline = run.deadline
    with ties.time_kept_back(run, 1):
        assert deadline - run.deadline == pytest.approx(10 * 0.2)
    assert run.deadline == pytest.approx(deadline)
