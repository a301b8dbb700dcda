"""Lists what differs between an older plan and the new one."""

from collections import Counter

from floor2door.cli.console import say
from floor2door.evaluate import changes
from floor2door.model import Problem, Result
from floor2door.solve.replan.older import with_line_names
from floor2door.wording import count

CHANGES_SHOWN = 20


def show_changes(problem: Problem, old: Result, new: Result) -> None:
    """Delivered orders are only counted. Mere shifts in time come last, since they need the least action."""
    if old.plan is None or new.plan is None:
        return
    found = changes(with_line_names(problem, old.plan), new.plan, old.evaluation, new.evaluation)
    lines = [(change.order, change.describe(problem)) for change in found]
    gone = Counter(text for _, text in lines if text in ("Delivered", "Taken as delivered"))
    moved = [f"  {order}: {text}" for order, text in lines if text not in gone]
    say()
    for text, orders in gone.items():
        say(f"{text}: {count(orders, 'order')}.")
    say(f"Changes to {count(len(moved), 'order')}:" if moved else "Nothing moves.")
    for line in moved[:CHANGES_SHOWN]:
        say(line)
    if len(moved) > CHANGES_SHOWN:
        say(f"  And {len(moved) - CHANGES_SHOWN} more.")
