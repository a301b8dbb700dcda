"""Results as a planner reads them in a terminal."""

from collections.abc import Sequence

from floor2door.cli.console import remark, say, table
from floor2door.evaluate.hours import TOLERANCE
from floor2door.model import Evaluation, Front, Plan, Problem, Result, Scenario
from floor2door.tables.export import wording
from floor2door.wording import count, duration, money, names, number, order_count

LATEST_SHOWN = 5


def size(problem: Problem) -> str:
    steps = sum(len(order.steps) for order in problem.orders)
    counts = [vehicle.count for vehicle in problem.vehicles]
    fleet = "unlimited vehicles" if None in counts else count(sum(filter(None, counts)), "vehicle")
    if not problem.has_deliveries:
        fleet = "no deliveries"
    elif collected := [order.id for order in problem.orders if order.collect]:
        fleet += f", {order_count(problem, collected)} collected"
    shop = (
        f"{count(steps, 'step')} on {count(len(problem.machines), 'machine')}" if steps else "all from stock"
    )
    return f"{order_count(problem, problem.order)}, {shop}, {fleet}"


def show_aim(problem: Problem, scenario: Scenario) -> None:
    say(f"Scenario {scenario.name}: {wording.aim(problem, scenario)}.")
    say(f"Waiting {scenario.waiting}: {wording.waiting(problem, scenario)}.")


def show_result(problem: Problem, result: Result) -> None:
    show_aim(problem, result.scenario)
    if result.plan is not None and result.evaluation is not None:
        show_figures(problem, result.plan, result.evaluation)
    say()
    if result.evaluation is not None:
        say(wording.objective_line(result))
    say(wording.verdict(result))
    say(f"Status {result.status}, by {result.method} in {result.seconds:.1f} s.")


def show_figures(problem: Problem, plan: Plan, evaluation: Evaluation) -> None:
    say()
    table(list(_figures(problem, evaluation).items()), "<>")
    late = sorted((d for d in evaluation.deliveries.values() if d.tardiness), key=lambda d: -d.tardiness)
    if late:
        worst = ", ".join(f"{d.order} by {duration(d.tardiness)}" for d in late[:LATEST_SHOWN])
        say()
        say(
            f"Late: {worst}"
            + (f", and {len(late) - LATEST_SHOWN} more." if len(late) > LATEST_SHOWN else ".")
        )
    _show_unplanned(problem, plan)


def show_front(problem: Problem, front: Front) -> None:
    if front.plans:
        traded, values = wording.traded(front)
        rows = [["Plan", "Total cost", traded, "Late orders", "Trips", "For its punctuality, the cost is"]]
        for index, (result, value) in enumerate(zip(front.plans, values, strict=True), start=1):
            assert result.evaluation is not None
            cost, trips = result.evaluation.kpis.total_cost, result.evaluation.kpis.trips
            late = _figures(problem, result.evaluation)["Late orders"]
            standing = wording.standing(result).lower()
            rows.append([str(index), money(problem, cost), number(value, 2), late, str(trips), standing])
        if problem.has_deliveries:
            table(rows, ">>>>><")
        else:
            table([[*row[:4], row[5]] for row in rows], ">>>><")
        _show_unplanned_on_front(problem, [result.plan or Plan() for result in front.plans])
        say()
    say(wording.front_verdict(front))
    if front.plans and front.reason:
        remark(front.reason)
    say(f"{count(len(front.plans), 'plan')} in {front.seconds:.1f} s.")


def show_sweep(problem: Problem, vary: str, labels: Sequence[str], results: Sequence[Result]) -> None:
    carrier = any(result.scenario.has_carrier for result in results)
    wanted: tuple[str, ...] = ("Total cost", wording.WEIGHTED_ET, "Late orders")
    wanted += ("Vehicles used" if problem.has_deliveries else "Tardiness (min)",)
    if carrier:
        wanted = ("Manufacturer's estimate", "Manufacturer's cost", "Carrier's cost", "Late orders")
    rows = [[vary, *wanted, "Standing"]]
    for label, result in zip(labels, results, strict=True):
        values = _figures(problem, result.evaluation) if result.evaluation else {}
        rows.append([label, *(values.get(name, "-") for name in wanted), wording.standing(result)])
    table(rows, "<>>>><")
    for label, result in zip(labels, results, strict=True):
        if result.reason:
            say(f"{vary} = {label}: {result.reason}")
        elif result.plan is not None and result.plan.unplanned:
            say(f"{vary} = {label}: {_left_out(problem, result.plan)} left out.")


def _show_unplanned_on_front(problem: Problem, plans: list[Plan]) -> None:
    """Plans can differ in the optional orders that they serve."""
    if len({frozenset(left.order for left in plan.unplanned) for plan in plans}) == 1:
        _show_unplanned(problem, plans[0])
        return
    say()
    say("Orders left out:")
    rows = [(f"Plan {k}", names([left.order for left in plan.unplanned])) for k, plan in enumerate(plans, 1)]
    table([(label, orders or "none") for label, orders in rows], "<<")


def _show_unplanned(problem: Problem, plan: Plan) -> None:
    if plan.unplanned:
        say()
        say(f"{_left_out(problem, plan)} left out:")
        table([(order.order, order.reason) for order in plan.unplanned], "<<")


def _left_out(problem: Problem, plan: Plan) -> str:
    return order_count(problem, [left.order for left in plan.unplanned])


def _figures(problem: Problem, evaluation: Evaluation) -> dict[str, str]:
    """By label. The evaluator counts each late or early line, and here an order with several counts once."""
    deliveries = evaluation.deliveries.values()
    late = [each.order for each in deliveries if each.tardiness > TOLERANCE]
    early = [each.order for each in deliveries if each.earliness > TOLERANCE]
    return {figure.label: _value(problem, figure) for figure in wording.headline(evaluation.kpis)} | {
        "Late orders": order_count(problem, late, noun=False),
        "Early orders": order_count(problem, early, noun=False),
    }


def _value(problem: Problem, figure: wording.Figure) -> str:
    return money(problem, figure.value) if figure.kind == "money" else number(figure.value, 2)
