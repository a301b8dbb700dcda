"""Gives up the gains that are too small to be worth moving an order of the plan to stay close to."""

from collections.abc import Sequence

from floor2door.evaluate import changes
from floor2door.solve.engine.run import Run, is_within

WORTHWHILE = 0.01
"""A plan in force changes only for a gain of more than this share of its cost or of its lateness."""


def settle_for_near_plan(run: Run) -> None:
    """Set `run.acceptable` from the best plan, and take the acceptable plan that moves the fewest orders."""
    assert run.best is not None and run.hint is not None
    old = next((evaluation.objectives for plan, evaluation in run.near if plan is run.hint), None)
    run.acceptable = _acceptable(run.best[1].objectives, old, run.tolerance)
    hint, found = run.hint, [each for each in run.near if is_within(each[1].objectives, run.acceptable)]
    if found and found[0][0] is hint:
        run.best = found[0]
    elif found:
        run.best = min(
            (*found, run.best),
            key=lambda each: sum(change.kind == "moved" for change in changes(hint, each[0])),
        )


def back_to_old_plan(run: Run) -> None:
    """Undo the later passes, if the old plan was acceptable and they have not gained enough on it."""
    assert run.best is not None
    limits = _acceptable(run.best[1].objectives, None, run.tolerance)
    for plan, evaluation in run.near:
        if plan is run.hint and is_within(evaluation.objectives, run.acceptable, limits):
            run.best = plan, evaluation


def _acceptable(best: Sequence[float], old: Sequence[float] | None, share: float) -> tuple[float, ...]:
    """The most for each objective. Where the old plan is too far off, a new one must gain enough on it."""
    limits = []
    for k, value in enumerate(best):
        limit = value + share * abs(value)
        if old is not None and old[k] > limit:
            limit = max(value, min(limit, old[k] - share * abs(old[k])))
        limits.append(limit)
    return tuple(limits)
