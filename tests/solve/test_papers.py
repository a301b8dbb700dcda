"""The papers' examples and recipes. The values come from exhaustive enumeration."""

from dataclasses import replace

import pytest

from floor2door.model import Options, Scenario
from floor2door.solve import pareto, solve
from floor2door.tables import load
from tests.support.cases import CASES, EXPECTED
from tests.support.methods import AMPLE_SECONDS, solved

OPTIMA = {row["case"]: row for row in EXPECTED}
FRONTS = {
    "none": [(25460, 64.0), (25500, 26.0), (25520, 20.3), (26720, 19.6)],
    "dock": [(25460, 34.9), (25500, 25.7), (25520, 20.3), (25728, 16.1)],
    "anywhere": [(25460, 34.9), (25500, 16.1)],
}


def case(name):
    problem, row = load(CASES / name), OPTIMA[name]
    return problem, replace(problem.scenario, name=row["scenario"]).trimmed(), float(row["optimum"])


@pytest.mark.parametrize(
    ("method", "waiting"), [*(("milp", waiting) for waiting in FRONTS), ("auto", "none")]
)
def test_the_furniture_fronts(method, waiting):
    problem = load(CASES / "furniture-example")
    front = pareto(problem, Scenario("tradeoff", waiting), Options(method, AMPLE_SECONDS, workers=2))
    found = [(result.kpis.total_cost, result.kpis.weighted_et) for result in front.plans]
    assert found == [pytest.approx(point) for point in FRONTS[waiting]]
    assert front.complete


@pytest.mark.parametrize(("epsilon", "objectives"), [(103.7, (25460, 64)), (51.3, (25500, 26))])
def test_ties_that_mohammadi_et_al_leave_are_broken(epsilon, objectives):
    result = solved("milp", load(CASES / "furniture-example"), Scenario("tradeoff", "none", epsilon))
    assert result.evaluation.objectives == pytest.approx(objectives)


@pytest.mark.parametrize(
    ("method", "name"),
    [
        ("milp", "windows-5-1-1-anywhere"),
        ("milp", "windows-6-2-2-dock"),
        ("milp", "agents-6"),
        ("benders", "agents-6"),
        ("benders", "agents-9"),
        ("benders", "agents-12"),
    ],
)
def test_the_optimum_is_proven(method, name):
    problem, scenario, optimum = case(name)
    result = solved(method, problem, scenario, warm=True)
    assert (result.status, result.objective, result.bound) == ("optimal", *[pytest.approx(optimum)] * 2)


@pytest.mark.parametrize("name", OPTIMA)
def test_the_search_reaches_the_optimum(name):
    problem, scenario, optimum = case(name)
    result = solve(problem, scenario, Options("search", AMPLE_SECONDS, workers=1, iterations=40_000))
    assert result.objective == pytest.approx(optimum)


@pytest.mark.parametrize("method", ["milp", "search", "auto"])
def test_the_carriers_contract(method):
    result = solved(
        method, load(CASES / "carrier-example"), Scenario("contract", departures=(12, 24), promise=7)
    )
    books = result.kpis.accounts
    assert (books.inventory_cost, books.estimated_penalty, books.hire) == pytest.approx((240, 360, 300))
    assert books.manufacturer_estimate == pytest.approx(900)
    assert (books.manufacturer_cost, books.carrier_cost) == pytest.approx((500, 435))
    assert sorted(trip.orders for trip in result.plan.trips) == [("J3", "J1", "J2"), ("J4", "J5", "J6")]
    assert result.kpis.tardiness == pytest.approx(11)


@pytest.mark.parametrize("method", ["milp", "search"])
def test_the_dominant_manufacturer_picks_the_tie_that_suits_the_carrier(method):
    result = solved(method, load(CASES / "carrier-example"), Scenario("manufacturer-dominates"))
    assert result.evaluation.objectives == pytest.approx((540, 4335))
    assert sorted(sorted(trip.orders) for trip in result.plan.trips) == [
        ["J1", "J2", "J3"],
        ["J4", "J5", "J6"],
    ]


@pytest.mark.parametrize(("vehicles", "estimate"), [(1, 1020), (3, 550)])
def test_the_manufacturers_estimate_with_another_number_of_vehicles(vehicles, estimate):
    # With vehicles free of charge and limited, it uses them all; their hire is then added back.
    problem = load(CASES / "carrier-example")
    fleet = (replace(problem.vehicles[0], count=vehicles),)
    result = solved(
        "milp", replace(problem, vehicles=fleet, vehicle_price=0), Scenario("manufacturer-dominates")
    )
    assert result.kpis.trips == vehicles
    assert result.objective + problem.vehicle_price * vehicles == pytest.approx(estimate)
