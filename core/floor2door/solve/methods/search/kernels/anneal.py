"""The annealing loop. Its course depends on the seed and the count of moves alone, never on the clock."""

from math import inf, log

from floor2door.solve.engine.jit import inner, kernel
from floor2door.solve.methods.search.kernels.backward import backward_pass, labels_are_old
from floor2door.solve.methods.search.kernels.calls import pointer_to
from floor2door.solve.methods.search.kernels.context import Context
from floor2door.solve.methods.search.kernels.exchange import exchange
from floor2door.solve.methods.search.kernels.forward import forward_pass, time_all, unmark_all
from floor2door.solve.methods.search.kernels.inputs import FEW_TASKS, TINY
from floor2door.solve.methods.search.kernels.journal import commit, roll_back, touch
from floor2door.solve.methods.search.kernels.keep import keep_if_best
from floor2door.solve.methods.search.kernels.prices import set_noise_price, set_prices
from floor2door.solve.methods.search.kernels.recreate import (
    MOST_URGENT,
    insert_listed,
    list_missing,
    sort_removed,
)
from floor2door.solve.methods.search.kernels.rng import chance, uniform
from floor2door.solve.methods.search.kernels.road_moves import change_trip, ruin_and_recreate, skip_or_serve
from floor2door.solve.methods.search.kernels.score import add_stock, fleet_spread, looks_bad, measure, value
from floor2door.solve.methods.search.kernels.shop_moves import gather_trip, move_order, move_task, random_task
from floor2door.solve.methods.search.kernels.tour_labels import store_stale
from floor2door.solve.methods.search.kernels.workspace import (
    CHANGE_TRIP,
    EXCHANGE,
    MOVE_ORDER,
    MOVE_TASK,
    REMAKE,
    REROUTE,
    SKIP_OR_SERVE,
    Move,
)

ADOPT, COMPLETE = -1, -2
BLOCKS_AT_ONCE = 25
PERIOD = 100
"""Moves between adjustments of the penalties and of the moves' chances."""
PENALTY_STEP = 1.04
FIXED_SHARE = 0.15


@kernel
def advance(context: Context, moves: int) -> None:
    """Make some moves. In place of their number, `ADOPT` takes up the solution in `raw`.

    Each `COMPLETE` then inserts some of the blocks that it lacks, and the last makes it the current one.
    """
    _advance(pointer_to(context), moves)


@inner
def _advance(c: Context, moves: int) -> None:
    control = c.control
    if moves == ADOPT:
        touch(c, c.raw)
        set_prices(c)
        time_all(c)
        store_stale(c)
        backward_pass(c)
        list_missing(c)
        sort_removed(c, MOST_URGENT)
        control.inserted, control.is_careful, control.is_deadlocked = 0, True, False
        set_noise_price(c)
    if moves < 0:
        _complete(c)
    for _ in range(moves):
        control.moves_made += 1
        if control.moves_made % PERIOD == 0:
            _adjust_penalties(c)
            _share_effort(c)
        _iterate(c)
        for figure in c.figures:
            figure.within_cap += figure.current <= figure.cap + TINY * max(1.0, abs(figure.cap))


@inner
def _complete(c: Context) -> None:
    control = c.control
    end = min(control.removed, control.inserted + BLOCKS_AT_ONCE)
    for k in range(control.inserted, end):
        insert_listed(c, k, 0.0, 0.0, False)
        if labels_are_old(c):
            backward_pass(c)
    control.inserted = end
    if end == control.removed:
        _judge(c, inf)
        _accept(c)


@inner
def _iterate(c: Context) -> None:
    if labels_are_old(c):
        backward_pass(c)
        commit(c)
    effort, tolerance = c.control.effort, -log(1 - uniform(c))
    _begin_move(c, tolerance)
    draw, move = uniform(c), 0
    while move < len(c.moves) - 1 and draw >= c.moves[move].chance:
        draw -= c.moves[move].chance
        move += 1
    if _make(c, move) and _is_acceptable(c, c.moves[move], tolerance):
        _accept(c)
    else:
        unmark_all(c)
        roll_back(c)
    c.moves[move].tries += 1
    c.moves[move].effort += c.control.effort - effort + 20


@inner
def _begin_move(c: Context, tolerance: float) -> None:
    control = c.control
    list_missing(c)
    control.allowance, control.moved, control.relief = control.temperature * tolerance, 0, 0.0
    control.is_careful, control.is_deadlocked = len(c.tasks) <= FEW_TASKS, False
    # Insertion prices tardiness by the minute even where a cap leaves slack, so that price is varied.
    control.penalty_multiplier = 1.0 if chance(c, 0.6) else 2 * uniform(c) ** 2
    set_noise_price(c)


@inner
def _make(c: Context, move: int) -> bool:
    if move in (REROUTE, REMAKE):
        return ruin_and_recreate(c, move == REMAKE)
    if move == EXCHANGE:
        return exchange(c)
    if move == CHANGE_TRIP:
        return change_trip(c)
    if move == SKIP_OR_SERVE:
        return skip_or_serve(c)
    if len(c.optional) and random_task(c) < 0:
        return False
    if move == MOVE_TASK:
        return move_task(c)
    return move_order(c) if move == MOVE_ORDER else gather_trip(c)


@inner
def _is_acceptable(c: Context, move: Move, tolerance: float) -> bool:
    """Judge the candidate, and credit the move with its gain. While rules are broken, only those count."""
    control, before = c.control, value(c, True)
    threshold = before + control.temperature * tolerance
    if control.current_violation == 0 and looks_bad(c, threshold):
        return False
    if not forward_pass(c):
        return False
    _judge(c, inf if control.current_violation > 0 else threshold)
    if control.current_violation > 0:
        move.gain += control.violation < control.current_violation
        return control.violation <= control.current_violation * (1 + 0.1 * tolerance)
    if control.violation > 0:
        return False
    after = value(c, False)
    move.gain += max(0.0, before - after)
    if control.temperature == 0 and not move.is_screened:
        _sample(c)
    drain = control.temperature * control.drain * (control.spread - control.current_spread)
    return after + drain <= threshold


@inner
def _judge(c: Context, threshold: float) -> None:
    store_stale(c)
    measure(c)
    add_stock(c, threshold)
    c.control.spread = fleet_spread(c)
    keep_if_best(c)


@inner
def _accept(c: Context) -> None:
    for figure in c.figures:
        figure.current = figure.value
    c.control.current_violation, c.control.current_spread = c.control.violation, c.control.spread
    if labels_are_old(c):
        backward_pass(c)
    commit(c)


@inner
def _sample(c: Context) -> None:
    """Note by how much the move changes the objective proper; temperatures are set from these."""
    change = scale = 0.0
    for figure in c.figures:
        if figure.weight:
            change += figure.weight * (figure.value - figure.current)
            scale += abs(figure.weight * figure.current)
    if TINY * max(1.0, scale) < abs(change) < inf:
        c.samples[c.control.samples % len(c.samples)] = abs(change)
        c.control.samples += 1


@inner
def _adjust_penalties(c: Context) -> None:
    """Steer each penalty so that the search spends about half its time within the cap."""
    changed = False
    for figure in c.figures:
        if figure.cap < inf and not 0.3 * PERIOD <= figure.within_cap <= 0.7 * PERIOD:
            factor = PENALTY_STEP if figure.within_cap < 0.3 * PERIOD else 1 / PENALTY_STEP
            penalty = min(figure.max_penalty, max(figure.min_penalty, figure.penalty * factor))
            figure.penalty, changed = penalty, changed or penalty != figure.penalty
        figure.within_cap = 0
    if changed:
        set_prices(c)
        _judge(c, inf)
        backward_pass(c)
        _accept(c)


@inner
def _share_effort(c: Context) -> None:
    """Split the effort between the moves: some by their fixed shares, the rest by recent gain for effort."""
    total_yield = total = 0.0
    for move in c.moves:
        total_yield += move.share * move.gain / move.effort
    for move in c.moves:
        earned = move.gain / move.effort / total_yield if total_yield > 0 else 0.0
        move.chance = move.share * (FIXED_SHARE + (1 - FIXED_SHARE) * earned) * move.tries / move.effort
        total += move.chance
        if move.tries > 20:
            move.gain, move.effort, move.tries = 0.99 * move.gain, 0.99 * move.effort, 0.99 * move.tries
    for move in c.moves:
        move.chance /= total
