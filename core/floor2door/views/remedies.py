"""What a remedy for lateness was measured to do, in words."""

from floor2door.model import Kpis, Problem
from floor2door.wording import duration, money


def effects(problem: Problem, new: Kpis, old: Kpis) -> tuple[str, str, str]:
    """Late orders, time late and cost, each from `old` to `new`. They are plain text."""
    cost = new.total_cost - old.total_cost
    return (
        _from_to(f"{old.late_orders:,}", f"{new.late_orders:,}"),
        _from_to(duration(old.tardiness), duration(new.tardiness)),
        money(problem, cost, signed=True) if round(cost, 2) else "the same",
    )


def _from_to(old: str, new: str) -> str:
    return f"still {old}" if old == new else f"{old} → {new}"
