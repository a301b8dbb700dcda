"""Rules of thumb: earliest due date in the shop, nearest neighbour on the road.

They are the baseline of Rohmer and Billaut, and the first plan of every solve, so they need no compiled
code and fall back on sturdier rules until every order has a place.
"""

from collections.abc import Iterator

from floor2door.solve.engine.registry import supports
from floor2door.solve.engine.run import Run
from floor2door.solve.instance import Instance
from floor2door.solve.methods.construct.drafts import Draft, agents_first, drafts, mended
from floor2door.solve.methods.construct.optional import choose_orders
from floor2door.solve.methods.construct.shop import due_date_shop

__all__ = ["due_date_shop", "run"]


def run(run: Run) -> None:
    """Offers every draft that carries all required orders, even one that breaks ε or δ."""
    if not supports("rules", run.instance):
        return  # The first plan of another method is then left to that method.
    if run.instance.skippable:
        choose_orders(run, _drafts)
        return
    for draft in _drafts(run, run.instance):
        if not draft.left:
            run.offer(draft.plan())


def _drafts(run: Run, instance: Instance) -> Iterator[Draft]:
    """Which ones are made depends on what the run has been offered meanwhile."""
    yield from () if run.hint is None else mended(instance, run.hint)
    if run.keep_close and run.best is not None:
        return  # A fresh draft would move everything, and the search would go on from there.
    for draft in drafts(instance):
        yield draft
        if run.done():
            break
    if run.best is None and run.scenario.delta:
        yield agents_first(instance)
