"""A replan's last pass: the fewest changes from the old plan that keep the objectives where they are."""

from collections.abc import Callable

from floor2door.solve.engine.run import Run, is_better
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
    figures = annealer.context.figures["current"]
    kept = {*ranking.first, *(ranking.second if len(evaluation.objectives) > 1 else ())} - {MOVED}
    limits = {**ranking.limits, **{figure: float(figures[figure]) for figure in kept}}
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
        if judged.valid and not is_better(run.best[1].objectives, judged.objectives):
            run.best = (closer, judged)
