"""Time and memory as problems grow."""

import contextlib
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor, wait
from dataclasses import replace

import psutil

from floor2door import generate
from floor2door.model import Scenario
from floor2door.solve import solve
from tests.benchmarks.report import Table

POLL_SECONDS = 0.1


def scale(bench):
    """Five steps an order, 10 s. Target: no process over 1 GB, and growth no faster than the matrix's."""
    table = Table(
        *("Orders", "Matrix cells", "Wall (s)", "First plan (s)", "Set-up (s)", "Largest process (MB)"),
        *("Weighted E/T", "By `rules`", "Total cost"),
    )
    for orders in (100, 250, 500, 1000):
        if not bench.wants(f"scale-{orders}"):
            continue
        # A fresh process for each size, so that none inherits another's memory.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            job = pool.submit(_measure, orders, bench.options(10))
            megabytes = _peak_megabytes(job)
        seconds, figures = job.result()
        table.row(orders, f"{(orders + 1) ** 2:,}", *seconds, megabytes, *figures)
    print(
        "\nWall time includes loading the compiled kernels. Set-up is a search of one iteration, once loaded."
    )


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
