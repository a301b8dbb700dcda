"""Plans that were found later join a front, and remove those that they dominate."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from floor2door.evaluate import evaluate
from floor2door.model import Front, Plan, Problem, Result, Scenario
from floor2door.solve.engine.registry import BASELINES
from floor2door.solve.engine.run import Run, is_better
from floor2door.solve.pareto.archive import NOISE, with_limit
from floor2door.solve.pipeline.no_plan import lateness


class Figures(NamedTuple):
    cost: float
    lateness: float

    def covers(self, other: "Figures") -> bool:
        """Whether it is no dearer and no later, rounding noise aside."""
        return not any(is_better((theirs,), (own,)) for own, theirs in zip(self, other, strict=True))


def joined(problem: Problem, front: Front, results: Iterable[Result]) -> Front:
    """The front with those of the results that no plan on it matches or beats.

    All must be for `problem`, its pins included. A result that was made under other rules stays out. The
    bound of one that does not join may still prove more about the plans that are there.
    """
    results = [result for result in results if _may_join(front, result)]
    plans = front.plans
    for result in results:
        new = _figures(front, result)
        if not any(_figures(front, old).covers(new) for old in plans) and (
            member := _as_member(problem, front, result)
        ):
            plans = (*(old for old in plans if not new.covers(_figures(front, old))), member)
    complete = front.complete and plans is front.plans
    bounded = (_with_best_bound(problem, plan, [*front.plans, *results]) for plan in plans)
    return replace(front, plans=tuple(sorted(bounded, key=lambda r: _figures(front, r))), complete=complete)


def improved_by(problem: Problem, front: Front, earlier: Front) -> Front:
    """A new front, with those plans of an earlier one for the same problem that beat one of its own."""
    own = [_figures(front, result) for result in front.plans]
    return joined(problem, front, (r for r in earlier.plans if any(map(_figures(front, r).covers, own))))


def standing_in(front: Front, result: Result) -> int:
    """The index of the cheapest plan that is no later than the result: its own, or one that beats it."""
    return cheapest_within(front, _figures(front, result).lateness)


def cheapest_within(front: Front, limit: float) -> int:
    """The index of the cheapest plan within a limit on lateness, or else of the most punctual."""
    within = (k for k, r in enumerate(front.plans) if not is_better((limit,), (_figures(front, r).lateness,)))
    return next(within, len(front.plans) - 1)


def _figures(front: Front, result: Result) -> Figures:
    assert result.evaluation is not None
    return Figures(result.evaluation.kpis.total_cost, lateness(result.evaluation, front.agent))


def _may_join(front: Front, result: Result) -> bool:
    """A replanned plan keeps a past that the front is free of, and one that serves fewer orders is cheaper.

    A baseline's front is there to be compared with, so it takes only plans of its own method.
    """
    first = front.plans[0] if front.plans else None
    if first is None or first.plan is None or result.plan is None or result.evaluation is None:
        return False
    return (
        result.scenario.waiting == first.scenario.waiting
        and result.plan.now is None
        and _unserved(result.plan) == _unserved(first.plan)
        and (first.method not in BASELINES or result.method == first.method)
    )


def _unserved(plan: Plan) -> set[str]:
    return {entry.order for entry in plan.unplanned if not entry.was_optional}


def _as_member(problem: Problem, front: Front, result: Result) -> Result | None:
    """The result as the answer for its own lateness. None if it breaks another agent's δ or any rule."""
    assert result.plan is not None
    scenario = front.plans[0].scenario
    others = {agent: most for agent, most in scenario.delta.items() if agent != front.agent}
    scenario = with_limit(replace(scenario, delta=others), front.agent, _figures(front, result).lateness)
    evaluation = evaluate(problem, result.plan, scenario)
    member = replace(result, scenario=scenario, status="feasible", evaluation=evaluation, bound=None)
    return member if evaluation.valid else None


def _with_best_bound(problem: Problem, member: Result, sources: Sequence[Result]) -> Result:
    assert member.plan is not None and member.evaluation is not None
    bounds = [s.bound for s in sources if s.bound is not None and _relaxes(s.scenario, member.scenario)]
    if not bounds or max(bounds) == member.bound:
        return member
    run = Run(problem, member.scenario, problem.options)
    run.best, run.bound = (member.plan, member.evaluation), max(bounds)
    judged = run.result()
    return replace(member, status=judged.status, bound=judged.bound)


def _relaxes(loose: Scenario, tight: Scenario) -> bool:
    """Whether `loose` minimises cost and allows all that `tight` does, so that its bound holds there."""
    limits: list[tuple[float, float | None]] = [(most, tight.delta.get(a)) for a, most in loose.delta.items()]
    limits += [] if loose.epsilon is None else [(loose.epsilon, tight.epsilon)]
    return loose.name in ("tradeoff", "agent-bound") and all(
        most >= (inf if own is None else own - NOISE) for most, own in limits
    )
