"""What to ask of a solve that starts from an existing plan."""

from dataclasses import replace

from floor2door.model import Front, Options, Plan, Problem, Result, Scenario
from floor2door.runs.requests import ReplanRequest, SolveRequest
from floor2door.tables import Dataset
from floor2door.wording import price_of_time


def goals(problem: Problem, scenario: Scenario, price: float | None) -> dict[str, Scenario]:
    """The goals to offer in place of a limit on lateness, which an event or a pin often puts out of reach.

    They are keyed by label, the recommended one first. `price` is the plan's `price_on_front`.
    """
    offered = {
        "Keep the limit on lateness": scenario,
        "As punctual as possible": replace(scenario, name="on-time").trimmed(),
    }
    if price is None:
        return offered
    balanced = replace(scenario, name="weighted", et_price=price).trimmed()
    return {f"Same balance: {price_of_time(problem, price)}": balanced, **offered}


def price_on_front(front: Front | None, picked: Result) -> float | None:
    """The price of a minute early or late that a plan's place on its front implies: the slope there.

    None if there is no slope, or the front is about one agent's lateness.
    """
    if front is None or front.agent is not None or (own := picked.kpis) is None:
        return None
    points = [result.kpis for result in front.plans if result.kpis]
    cheaper = [kpis for kpis in points if kpis.total_cost < own.total_cost]
    dearer = [kpis for kpis in points if kpis.total_cost > own.total_cost]
    left, right = cheaper[-1] if cheaper else own, dearer[0] if dearer else own
    if left.weighted_et <= right.weighted_et:
        return None
    slope = (right.total_cost - left.total_cost) / (left.weighted_et - right.weighted_et)
    # At an end of the front, the slope itself would make the one neighbour just as good.
    return float(f"{slope * (1 if cheaper else 0.5) * (1 if dearer else 2):.3g}")


def request_around_pins(
    dataset: Dataset, plan: Plan, scenario: Scenario, options: Options
) -> ReplanRequest | SolveRequest:
    """A solve that stays close to `plan`. It may leave out required orders if the plan did."""
    consented = any(not left.was_optional for left in plan.unplanned)
    options = replace(options, skip_unplannable=options.skip_unplannable or consented)
    if plan.now is None:
        return SolveRequest(dataset, scenario, options, start=plan, keep_close=True)
    return ReplanRequest(dataset, plan, plan.now, scenario, options)
