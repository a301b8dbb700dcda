"""Proofs on seeded problems whose numbers lie far apart. FLOOR2DOOR_SEEDS=0:3000 runs other seeds."""

from itertools import combinations

import pytest

from floor2door.model import Options
from floor2door.solve import bounds
from floor2door.solve.engine.registry import supports
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import Instance
from floor2door.solve.methods import dp
from floor2door.solve.pipeline import stages
from floor2door.solve.pipeline.request import prepare
from tests.support import wide
from tests.support.brute_force import optimum
from tests.support.methods import AMPLE_SECONDS, solved
from tests.support.seeds import seeds
from tests.support.tiny import rules_of

SEEDS = seeds(21)


def assert_proves(result, objectives, factor=1):
    """A proof holds to a millionth, and within that margin the second objective may be another plan's."""
    assert result.status == ("infeasible" if objectives is None else "optimal")
    if objectives is not None:
        found = [value / factor for value in result.evaluation.objectives]
        assert found[0] == pytest.approx(objectives[0], rel=1e-6, abs=2e-7)
        if found[0] == pytest.approx(objectives[0], rel=1e-12, abs=1e-7):
            assert found[1:] == pytest.approx(objectives[1:], rel=1e-6, abs=2e-7)


def some_rules(seed):
    """Every other seed has none, and the rest go through the combinations."""
    declared = rules_of("milp")
    choices = [rules for count in range(len(declared)) for rules in combinations(declared, count + 1)]
    return choices[seed // 2 % len(choices)] if seed % 2 else ()


@pytest.mark.parametrize("seed", SEEDS)
def test_every_proof_and_bound_agrees_with_enumeration(seed):
    problem, scenario = wide.wide_case(seed, rules=some_rules(seed))
    best, options = optimum(problem, scenario), Options("milp", AMPLE_SECONDS)
    assert best is None or not isinstance(prepare(problem, scenario, options, None), str)
    result = solved("milp", problem, scenario, warm=seed % 3)
    assert_proves(result, best)

    # Given the optimum, a run raises at any bound or proof that contradicts it.
    instance = Instance(problem, scenario)
    others = [dp.method_for(instance), bounds.can_improve(instance) and bounds.improve]
    for method in (stages.begin, *filter(None, others)):
        run = Run(problem, scenario, options)
        method(run)
        if result.plan:
            run.offer(result.plan)
    if not supports("search", instance):
        return
    searched = solved("search", problem, scenario)
    assert searched.status not in ("optimal", "infeasible") or searched.status == result.status
    assert searched.bound is None or best is None or searched.bound <= best[0] + 1e-6 * max(1, abs(best[0]))


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_names_sequence_units_and_the_start_leave_an_optimum_alone(seed):
    problem, scenario = wide.wide_case(seed + 100_000, rules=some_rules(seed))
    result = solved("milp", problem, scenario)
    best = result.evaluation and result.evaluation.objectives
    assert_proves(result, best)
    assert_proves(solved("milp", wide.in_other_units(wide.relabelled(problem), 1000), scenario), best)
    assert_proves(solved("milp", *wide.shifted(problem, scenario, 4 * wide.WEEK)), best)
    slower = wide.stretched(*wide.in_other_money(problem, scenario, 10), 1 if wide.has_days(problem) else 3)
    assert_proves(solved("milp", *slower), best, 10)
