"""How long a customer waits for a delivery date."""

import random
import time
from dataclasses import replace

from floor2door import Options, quote
from tests.benchmarks.bench import Case
from tests.benchmarks.report import Table, mean

ORDERS, QUOTES = 300, 4


def quotes(bench):
    """A few orders are kept out of a week's plan, and quoted one by one. Target: about 5 s for each."""
    table = Table("Instance", "Quotes", "With a date", "Proven earliest", "Mean (s)", "Slowest (s)")
    if bench.wants(name := bench.trial.week_name(ORDERS)):
        table.row(name, QUOTES, *bench.measure(Case(f"{name} quotes", _quoted)).values())


def _quoted(trial):
    week = trial.week(ORDERS)[0]
    new = random.Random(trial.seed).sample(week.orders, QUOTES)
    planned = tuple(order for order in week.orders if order not in new)
    plan = trial.solve(replace(week, orders=planned), 10).plan
    answers, seconds = [], []
    for order in new:
        started = time.monotonic()
        options = Options(time_limit=4 * trial.scale, seed=trial.seed)
        answers.append(quote(replace(week, orders=(*planned, order)), plan, [order.id], None, options))
        seconds.append(time.monotonic() - started)
    return {
        "dated": sum(answer.earliest is not None for answer in answers),
        "proven": sum(answer.proven for answer in answers),
        "mean": mean(seconds),
        "slowest": max(seconds),
    }
