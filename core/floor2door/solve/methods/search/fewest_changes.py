"""A replan's last pass: the fewest changes from the old plan that keep the objectives acceptable."""

from collections.abc import Callable, Sequence
from math import inf

from floor2door.solve.engine.run import Run, is_within
from floor2door.solve.instance import Floats
from floor2door.solve.methods.search import solution
from floor2door.solve.methods.search.annealer import Annealer
from floor2door.solve.methods.search.decode import to_plan
from floor2door.solve.methods.search.encode import encode
from floor2door.solve.methods.search.goal import Goal, Ranking, ranking_of
from floor2door.solve.methods.search.kernels.workspace import MOVED

MOVES = 1500
"""For each order."""


def move_closer(run: Run, go_on: Callable[[], bool]) -> None:
    if run.best is None or run.best[0] is run.hint:
        return
    plan, evaluation = run.best
    encoded = encode(run.instance, run.hint)
    ranking = ranking_of(encoded)
    annealer = Annealer(encoded, ranking, (run.options.seed,))
    annealer.adopt(solution.from_plan(encoded, plan), ranking.improve_first)
    spare = [most - value for most, value in zip(run.acceptable, evaluation.objectives, strict=True)]
    limits = _limits(ranking, annealer.context.figures["current"], spare)
    start = annealer.best.copy()
    annealer.rank_by(Ranking({MOVED: 1.0}, {}, limits))
    moves = MOVES * len(run.problem.orders)
    annealer.cycle(
        start,
        Goal({MOVED: 1.0}, limits),
        moves,
        0.0,
        lambda: annealer.rank[1] > 0 and go_on(),
    )
    if annealer.rank[0] == 0:
        closer = to_plan(encoded, annealer.best)
        judged = run.offer(closer)
        if judged.valid and is_within(judged.objectives, run.acceptable):
            run.best = (closer, judged)


def _limits(ranking: Ranking, figures: Floats, spare: Sequence[float]) -> dict[int, float]:
    """What each objective has to spare is shared among its figures, in proportion to their size."""
    limits = dict(ranking.limits)
    for weights, room in zip((ranking.first, ranking.second), spare, strict=False):
        own = [f for f in weights if f != MOVED]
        total = sum(weights[f] * abs(figures[f]) for f in own)
        for f in own:
            most = figures[f] + (room * abs(figures[f]) / total if total else 0.0)
            limits[f] = float(max(figures[f], min(most, limits.get(f, inf))))
    return limits
