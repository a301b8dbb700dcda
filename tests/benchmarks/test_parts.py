"""The benchmark's arithmetic and readers, on tiny invented files. The benchmark itself is not a test."""

from dataclasses import replace

import pytest

from floor2door.evaluate import evaluate
from floor2door.model import Mode, Operation, Plan, Stop, Trip
from tests.benchmarks import public, weeks
from tests.benchmarks.bench import Bench, Case
from tests.benchmarks.hypervolume import hypervolume, shares
from tests.benchmarks.report import figure, mean
from tests.benchmarks.trial import Trial

POINTS = "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 3 6\nDEMAND_SECTION\n1 0\n2 6\n3 4\n"


def read(tmp_path, kind, name, text, solution=None):
    path = tmp_path / public.READERS[kind][0] / name
    path.parent.mkdir()
    path.write_text(text)
    if solution:
        path.with_suffix(".sol").write_text(solution)
    (instance,) = public.instances(tmp_path, kind)
    return instance


def judged(instance, *trips, operations=()):
    evaluation = evaluate(instance.problem, Plan(operations, trips))
    return evaluation.objectives[0], {violation.rule for violation in evaluation.violations}


def test_cvrp_rounds_to_the_nearest(tmp_path):
    text = f"CAPACITY : \t10\t\n{POINTS}DEPOT_SECTION\n\t1\n\t-1\nEOF\n"
    instance = read(tmp_path, "cvrp", "a.vrp", text, "Route #1: 1 2\nCost 14\n")
    # 5 + 2 + 6.708, which counts as 7.
    assert judged(instance, Trip("truck", 1, 0, 14, (Stop("1", 5), Stop("2", 7)))) == (14, set())
    assert instance.best_known == 14


def test_vrptw_cuts_to_a_tenth_and_has_hard_windows(tmp_path):
    rows = "0 0 0 0 0 99 0\n1 3 4 6 10 12 1\n2 3 6 4 0 13 1\n"
    instance = read(tmp_path, "vrptw", "C1.txt", f"C1\nVEHICLE\nNUMBER CAPACITY\n 2 10\nCUST NO.\n{rows}")
    on_time = Trip("truck", 1, 0, 20.7, (Stop("1", 10), Stop("2", 13)))
    late = Trip("truck", 1, 0, 21.7, (Stop("1", 11), Stop("2", 14)))
    assert judged(instance, on_time) == (pytest.approx(13.7), set())
    assert judged(instance, late)[1] == {"epsilon"}


def test_multi_trip_has_releases_reloads_and_costs_in_tenths(tmp_path):
    text = (
        f"VEHICLES: 1\nCAPACITY: 6\nSERVICE_TIME: 1\n{POINTS}"
        "TIME_WINDOW_SECTION\n1 0 99\n2 0 50\n3 0 50\nRELEASE_TIME_SECTION\n1 0\n2 0\n3 20\nEOF\n"
    )
    instance = read(tmp_path, "multi-trip", "a.vrp", text, "Cost: 234\nOptimal: True\n")
    first = Trip("truck", 1, 0, 11, (Stop("1", 5),))
    cost, broken = judged(instance, first, Trip("truck", 1, 20, 34.4, (Stop("2", 26.7),)))
    assert (cost, broken) == (pytest.approx(instance.best_known), set())
    assert judged(instance, first, Trip("truck", 1, 11, 25.4, (Stop("2", 17.7),)))[1] == {"not-ready"}


def test_job_shop_minimises_the_makespan(tmp_path):
    instance = read(tmp_path, "job-shop", "a.txt", "2 2 1.5\n1 2 1 3 2 9\n2 1 2 4 1 1 5\n")
    operations = (
        Operation("J1", 1, "M1", 0, 3),
        Operation("J2", 1, "M2", 0, 4),
        Operation("J2", 2, "M1", 4, 9),
    )
    trip = Trip("truck", 1, 9, 9, (Stop("J1", 9), Stop("J2", 9)))
    assert judged(instance, trip, operations=operations) == (9, set())


def test_a_large_file_with_windows_allows_no_reload(tmp_path):
    text = f"TYPE : VRPTW\nVEHICLES : 2\nCAPACITY : 6\nSERVICE_TIME : 1\n{POINTS}"
    instance = read(
        tmp_path, "large-routing", "a.vrp", f"{text}TIME_WINDOW_SECTION\n1 0 99\n2 0 50\n3 0 50\n"
    )
    first, second = Trip("truck", 1, 0, 11, (Stop("1", 5),)), Trip("truck", 2, 20, 34.4, (Stop("2", 26.7),))
    assert judged(instance, first, second) == (pytest.approx(23.4), set())
    assert judged(instance, first, replace(second, unit=1))[1]


def test_a_mixed_fleet_has_a_row_for_each_kind_and_rates_in_hundredths(tmp_path):
    fleet = "CAPACITY_SECTION\n1 6\n2 6\n3 10\nVEHICLES_UNIT_DISTANCE_COST_SECTION\n1 80\n2 80\n3 150\n"
    instance = read(tmp_path, "large-routing", "a.vrp", f"TYPE: HFVRP\nVEHICLES: 3\n{POINTS}{fleet}EOF\n")
    rows = [(row.count, row.capacity, row.cost_per_km) for row in instance.problem.vehicles]
    assert rows == [(2, 6, 0.8), (1, 10, 1.5)]
    assert instance.problem.travel.km[0, 2] == pytest.approx(45**0.5)


def test_taillard_counts_machines_from_zero(tmp_path):
    (order,) = read(tmp_path, "large-shop", "a.txt", "1 2\n 1 7 0 3\n").problem.orders
    assert [step.modes for step in order.steps] == [(Mode("M2", 7),), (Mode("M1", 3),)]


def test_a_week_is_built_around_a_punctual_plan(tmp_path):
    problem, plain_cost = weeks.week(30, seed=1)
    evaluation = evaluate(problem, weeks.write_week(tmp_path, 30, seed=1))
    assert (evaluation.valid, evaluation.kpis.weighted_et, evaluation.kpis.total_cost) == (
        True,
        0,
        plain_cost,
    )
    assert weeks.week(30, seed=2)[1] != plain_cost


def test_hypervolume_ignores_dominated_and_outlying_points():
    # Two 3 x 1 strips that share one square.
    assert hypervolume([(3, 1), (1, 3), (3, 3), (5, 0)], (4, 4)) == 5


def test_shares_put_fronts_on_the_same_axes():
    assert shares([[(100, 0)], [(200, 8)], []]) == pytest.approx([1, 0.01 / 1.21, 0])


def test_a_missing_result_spoils_the_mean():
    assert (mean([1.0, 3.0]), mean([1.0, None])) == (2, None)


def test_seeds_are_shown_as_their_mean_and_range():
    assert figure([1.0, 2.0, 6.0]) == "3 (1 to 6)"
    assert figure([2.0, None, 2.0]) == "none in 1 of 3; else 2"
    assert figure(["optimal", "feasible", "optimal"]) == "optimal (2), feasible (1)"


def test_a_run_resumes_from_the_saved_results(tmp_path):
    calls = []

    def measure(trial, name):
        calls.append((name, trial.seed))
        return {"cost": 10 + trial.seed}

    ours, peer = Case("ours", measure, "ours"), Case("peer", measure, "peer", reference=True)

    def run(seeds, again=False):
        calls.clear()
        bench = Bench(Trial(), seeds, saved=tmp_path / "saved.json", again=again)
        bench.measure(ours), bench.measure(peer)
        return bench.measure(ours)["cost"], calls

    assert run([0]) == ([10], [("ours", 0), ("peer", 0)])
    assert run([0, 1]) == ([10, 11], [("ours", 1), ("peer", 1)])
    assert run([1], again=True) == ([11], [("ours", 1)])
