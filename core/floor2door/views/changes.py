"""What moved between a plan and the plan that it came from."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from floor2door.evaluate import Change
from floor2door.model import Evaluation, Problem
from floor2door.views.escape import md
from floor2door.views.orders import order_title, punctuality
from floor2door.wording import first_few, when

_KINDS = {"added": "new", "removed": "taken out", "moved": "moved", "retimed": "only at other times"}


def orders_to_highlight(changes: Sequence[Change]) -> list[str]:
    """The new and moved orders or, if there are none, those that only changed their times."""
    return _new_or_moved(changes) or [change.order for change in changes if change.kind == "retimed"]


def _new_or_moved(changes: Sequence[Change]) -> list[str]:
    return [change.order for change in changes if change.kind in ("added", "moved")]


def changes_summary(changes: Sequence[Change]) -> str:
    """How many orders changed in each way, in Markdown."""
    if not changes:
        return "Nothing: every step and trip is as it was."
    kinds = Counter[str](change.kind for change in changes)
    counts = ", ".join(f"**{kinds[kind]:,}** {words}" for kind, words in _KINDS.items() if kinds[kind])
    return f"Orders: {counts}." + " The new and moved ones stand out in the chart." * bool(
        _new_or_moved(changes)
    )


def closed_summary(problem: Problem, changes: Sequence[Change]) -> str:
    """In Markdown: how many orders of the older plan are delivered, and which are cancelled or on hold."""
    closed = defaultdict(list)
    for change in changes:
        closed[problem.closed.get(change.order)].append(change.order)
    parts = [f"**{len(closed['delivered']):,}** delivered"] * bool(closed["delivered"])
    for status, words in (("cancelled", "cancelled"), ("held", "on hold")):
        if orders := closed[status]:
            parts.append(f"**{len(orders):,}** {words} ({md(first_few(orders, 5))})")
    return f"Out of the plan: {', '.join(parts)}." if parts else ""


def change_rows(problem: Problem, evaluation: Evaluation, changes: Sequence[Change]) -> list[dict[str, str]]:
    """A table row for each change. `problem` and `evaluation` are those of the newer plan."""
    return [_row(problem, evaluation, change) for change in changes]


def _row(problem: Problem, evaluation: Evaluation, change: Change) -> dict[str, str]:
    delivery = evaluation.deliveries.get(change.order)
    return {
        "Order": order_title(problem.order[change.order]) if change.order in problem.order else change.order,
        "Delivery before": "" if change.time_before is None else when(problem, change.time_before),
        "Delivery now": "" if change.time_after is None else when(problem, change.time_after),
        "Status": punctuality(delivery) if delivery else "",
        "Change": change.describe(problem),
    }
