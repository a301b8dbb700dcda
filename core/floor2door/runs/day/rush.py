"""A rush order, which is made like one known order and delivered like another."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import count

from floor2door.model import InputError, Order, Problem
from floor2door.runs.day.orders import PLACE_COLUMNS
from floor2door.tables import Dataset, format_time

_CUSTOMER_COLUMNS = ("customer", "agent", "service_minutes", "phone", *PLACE_COLUMNS)
_LINE_COLUMNS = ("product", "family", "processing_minutes", "minutes_per_unit", "setup_minutes")
_PRODUCT_COLUMNS = (
    *_LINE_COLUMNS,
    *("early_weight", "late_weight"),
    *("wip_cost", "stock_cost", "late_penalty", "carrier_penalty"),
)


@dataclass(frozen=True, slots=True)
class RushOrder:
    name: str
    made_like: str
    """The order whose product, steps and weights it takes."""
    delivered_like: str
    """The order whose customer and site it takes."""
    quantity: float
    size: float
    due: float


def unused_rush_name(problem: Problem, others: Collection[str] = ()) -> str:
    """`others` are the names of rush orders that are not in the problem yet."""
    return next(name for number in count(1) if not _is_taken(problem, name := f"RUSH-{number}", others))


def check_name(problem: Problem, name: str, others: Collection[str] = ()) -> None:
    if not name or _is_taken(problem, name, others):
        raise InputError("Give the rush order a name that no other order has.")


def _is_taken(problem: Problem, name: str, others: Collection[str]) -> bool:
    return name in {*others, *problem.closed} or any(name in (o.id, o.line_of) for o in problem.orders)


def with_rush_order(dataset: Dataset, problem: Problem, rush: RushOrder, now: float) -> Dataset:
    """Add an order that is released at `now`."""
    check_name(problem, rush.name)
    for model in (rush.made_like, rush.delivered_like):
        if model not in problem.order:
            raise InputError(
                f"The rush order {rush.name} is modelled on {model}, which is no longer in the data. "
                "Remove the rush order, and add it again."
            )
    like, to = problem.order[rush.made_like], problem.order[rush.delivered_like]
    row = {
        column: text for column, text in _row(dataset, problem, like).items() if column in _PRODUCT_COLUMNS
    }
    row |= {
        column: text for column, text in _row(dataset, problem, to).items() if column in _CUSTOMER_COLUMNS
    }
    # A new column would leave the other orders with empty cells, which are warned of.
    amounts = (("quantity", rush.quantity, like.quantity), ("size", rush.size, like.size))
    given = dataset.tables["orders"].columns
    row |= {"order": rush.name} | {
        c: repr(own) for c, own, usual in amounts if c in given or not own == usual == 1
    }
    row |= {"release": format_time(problem, max(now, 0.0)), "due": format_time(problem, rush.due)}
    row |= {"collect": "yes"} if to.collect else {"site": to.site}
    steps = [step | {"order": rush.name} for step in _own_steps(dataset, like)]
    dataset = dataset.with_rows("orders", [row])
    return dataset.with_rows("operations", steps) if steps else dataset


def _own_steps(dataset: Dataset, order: Order) -> list[dict[str, str]]:
    """The rows of the operations table that name this line, or else its whole order."""
    rows = dataset.rows("operations")
    name = order.id if any(row.get("order") == order.id for row in rows) else order.line_of
    return [row for row in rows if name and row.get("order") == name]


def _row(dataset: Dataset, problem: Problem, order: Order) -> dict[str, str]:
    """The filled cells of an order's row. Where its line has a cell too, the line's wins."""
    own, lines = (
        [row for row in dataset.rows(table) if row.get("order") == (order.line_of or order.id)]
        for table in ("orders", "lines")
    )
    number = problem.lines[order.id].index(order.id)
    line = (lines or own)[number : number + 1]
    shared = [{c: text for c, text in row.items() if c not in _LINE_COLUMNS or lines} for row in own[:1]]
    return {column: text for row in (*shared, *line) for column, text in row.items() if text}
