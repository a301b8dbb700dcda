"""Time and memory as problems grow."""

import contextlib
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor, wait
from dataclasses import replace

import psutil

from floor2door import generate
from floor2door.model import Options, Scenario
from floor2door.solve import solve
from floor2door.solve.instance import Instance
from floor2door.solve.methods.search import solution
from floor2door.solve.methods.search.annealer import Annealer
from floor2door.solve.methods.search.encode import encode
from floor2door.solve.methods.search.goal import ranking_of
from tests.benchmarks.bench import Case
from tests.benchmarks.report import Table

POLL_SECONDS = 0.1
MOVE_SECONDS = 8
"""Of processor time, for the cycle whose moves are counted."""


def scale(bench):
    """Five steps an order, 10 s. Target: no process over 1 GB, and growth no faster than the matrix's."""
    table = Table(
        *("Orders", "Matrix cells", "Wall (s)", "First plan (s)", "Set-up (s)", "Largest process (MB)"),
        *("Weighted E/T", "By `rules`", "Total cost"),
    )
    for orders in (100, 250, 500, 1000):
        if bench.wants(name := f"scale-{orders}"):
            table.row(orders, f"{(orders + 1) ** 2:,}", *bench.measure(Case(name, _afresh, orders)).values())
    print(
        "\nWall time includes loading the compiled kernels. Set-up is a search of one iteration, once loaded."
    )


def moves(bench):
    """Processor time for a move, on one core. Target: at most three times as long at 5,000 orders as at 100.

    It is the mean over one whole annealing cycle, which starts from the plan of `rules`.
    """
    names = {orders: bench.trial.week_name(orders) for orders in (100, 300, 1000, 3000, 5000)}
    names = {orders: name for orders, name in names.items() if bench.wants(name)}
    found = bench.measure_on_one_core([Case(f"{name} moves", _move, n) for n, name in names.items()])
    table = Table("Instance", "Moves", "Microseconds a move", "Times the first row's")
    for name, figures in zip(names.values(), found, strict=True):
        ratios = [own / first for own, first in zip(figures["time"], found[0]["time"], strict=True)]
        table.row(name, figures["moves"], figures["time"], ratios)


def _move(trial, orders):
    problem, seconds = trial.week(orders)[0], MOVE_SECONDS * trial.scale
    encoded = encode(Instance(problem, problem.scenario))
    annealer = Annealer(encoded, ranking := ranking_of(encoded), (trial.seed,))
    first = solve(problem, None, Options("rules", 600)).plan
    annealer.adopt(solution.from_plan(encoded, first), ranking.improve_first)
    temperatures = annealer.probe(10_000, 1.0, lambda: True)
    started, before = time.process_time(), annealer.moves_made
    while (progress := (time.process_time() - started) / seconds) < 1:
        annealer.make_batch(temperatures.at(progress))
    count = annealer.moves_made - before
    return {"moves": count, "time": 1e6 * (time.process_time() - started) / count}


def _afresh(trial, orders):
    """In a process of its own, so that no size inherits another's memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        job = pool.submit(_measure, orders, trial.options(10))
        megabytes = _peak_megabytes(job)
    seconds, figures = job.result()
    names = ("wall", "first plan", "set-up", "megabytes", "weighted_et", "by rules", "cost")
    return dict(zip(names, (*seconds, megabytes, *figures), strict=True))


def _measure(orders, options):
    problem = generate.furniture(
        orders, 5, 20, orders * 2 // 5, last_window=70 + orders * 3 // 2, seed=orders
    )
    scenario = Scenario("on-time", "dock")
    plans_seen = []

    def note(progress):
        if progress.best is not None and progress.best.plan is not None:
            plans_seen.append(time.monotonic() - started)

    started = time.monotonic()
    result = solve(problem, scenario, options, on_progress=note)
    wall = time.monotonic() - started
    solve(problem, scenario, replace(options, method="search", iterations=1, time_limit=60))
    set_up = time.monotonic() - started - wall
    baseline = solve(problem, scenario, replace(options, method="rules", time_limit=60))
    figures = (result.objective, baseline.objective, result.kpis.total_cost if result.kpis else None)
    return (wall, min(plans_seen, default=wall if result.plan else None), set_up), figures


def _peak_megabytes(job):
    """The most memory that any one process below this one held while the job ran, by sampling."""
    peak = 0
    while wait([job], POLL_SECONDS).not_done:
        for process in psutil.Process().children(recursive=True):
            with contextlib.suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
    return round(peak / 1e6)
