"""Seeded tiny problems, on which every method must match enumeration."""

import pytest

from floor2door.model import SCENARIOS, WAITING_RULES, Options, Scenario
from floor2door.solve import pareto
from tests.support.brute_force import front, optimum
from tests.support.methods import AMPLE_SECONDS, ITERATIONS, assert_reaches, solved
from tests.support.tiny import (
    EVERYTHING,
    FEATURES,
    RULES,
    random_features,
    random_problem,
    random_scenario,
    rules_of,
)

methods = pytest.mark.parametrize("method", ["milp", "search"])
CARRIER_FEATURES = ("stock_costs", "in_progress")
NEEDS = {"machine_state": "changeovers", "in_progress": "stock_costs"}


def agree(method, seed, problem, name=None, waiting=None):
    scenario = random_scenario(seed, problem, name, waiting)
    assert_reaches(solved(method, problem, scenario, warm=seed % 2), optimum(problem, scenario))


@methods
@pytest.mark.parametrize("waiting", WAITING_RULES)
@pytest.mark.parametrize("name", SCENARIOS)
def test_each_scenario_under_each_waiting_rule(method, name, waiting):
    case = 3 * SCENARIOS.index(name) + WAITING_RULES.index(waiting)
    seed = 10 * case + case % 2
    problem = random_problem(seed, agents=True, stock_costs=True, service=True, mixed_fleet=seed % 2)
    agree(method, seed, problem, name, waiting)


@methods
@pytest.mark.parametrize("feature", FEATURES)
def test_each_rule_alone(method, feature):
    for seed, waiting in enumerate(WAITING_RULES, 1000 + 10 * FEATURES.index(feature)):
        problem = random_problem(seed, **{feature: True, NEEDS.get(feature, feature): True})
        name = (
            "joint" if feature in CARRIER_FEATURES else "agent-bound" if feature == "agents" else "weighted"
        )
        agree(method, seed, problem, name, waiting)


@methods
@pytest.mark.parametrize("waiting", WAITING_RULES)
@pytest.mark.parametrize("name", SCENARIOS)
def test_all_rules_together(method, name, waiting):
    seed = 2000 + 3 * SCENARIOS.index(name) + WAITING_RULES.index(waiting)
    declared = dict.fromkeys(rules_of(method), seed % 2)
    agree(method, seed, random_problem(seed, **EVERYTHING, **declared), name, waiting)


DECLARED = [
    pytest.param(method, rules, id=f"{method}-{'+'.join(rules)}")
    for method in ("milp", "search")
    for rules in dict.fromkeys([*((rule,) for rule in rules_of(method)), tuple(rules_of(method))])
    if rules
]


@pytest.mark.parametrize(("method", "rules"), DECLARED)
@pytest.mark.parametrize("name", SCENARIOS)
def test_the_declared_rules_alone_and_together_in_each_scenario(method, rules, name):
    seed = 7000 + 10 * sum(map(list(RULES).index, rules)) + SCENARIOS.index(name)
    switches = dict.fromkeys(("agents", "stock_costs", *rules), True)
    agree(
        method, seed, random_problem(seed, collect=seed % 4 == 0, **switches), name, WAITING_RULES[seed % 3]
    )


@methods
@pytest.mark.parametrize("seed", range(3000, 3004))
def test_four_orders_with_a_mix_of_rules(method, seed):
    agree(method, seed, random_problem(seed, 4, **random_features(seed)))


@pytest.mark.parametrize("name", SCENARIOS)
def test_auto_proves_each_scenario(name):
    seed = 4000 + SCENARIOS.index(name)
    agree("auto", seed, random_problem(seed, **random_features(seed) | {"agents": True}), name)


@pytest.mark.parametrize("waiting", WAITING_RULES)
def test_delta_also_binds_when_punctuality_comes_first(waiting):
    for seed in range(5000, 5004):
        problem = random_problem(seed, agents=True, reloads=True)
        scenario = Scenario("on-time", waiting, delta={"A": 6})
        assert_reaches(solved("milp", problem, scenario), optimum(problem, scenario))


@methods
@pytest.mark.parametrize(
    ("seed", "waiting", "agent"), [(6000, "anywhere", None), (6003, "none", None), (6002, "dock", "A")]
)
def test_whole_fronts(method, seed, waiting, agent):
    problem = random_problem(
        seed, shop="flexible", agents=True, mixed_fleet=True, service=True, downtime=True
    )
    scenario = Scenario("agent-bound" if agent else "tradeoff", waiting)
    iterations = 5 * ITERATIONS if method == "search" else None
    options = Options(method, AMPLE_SECONDS, workers=1, iterations=iterations, points=50)
    kpis = [result.kpis for result in pareto(problem, scenario, options, agent=agent).plans]
    found = [(k.total_cost, k.agent_tardiness[agent] if agent else k.weighted_et) for k in kpis]
    expected = front(problem, scenario, agent)
    assert len(expected) > 1
    assert found == [pytest.approx(point) for point in expected]
