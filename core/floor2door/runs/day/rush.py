"""A rush order, which is made like one known order and delivered like another."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import count

from floor2door.model import InputError, Problem
from floor2door.runs.adjust.new_order import Destination, NewOrder, Product, with_order_rows
from floor2door.tables import Dataset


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
    product = Product(like.product or "", like)
    destination = Destination(to.customer or "", "" if to.collect else to.site, to)
    new = NewOrder(rush.name, product, rush.quantity, destination, rush.size, now, rush.due)
    return with_order_rows(dataset, problem, new)
