"""Annealing cycles for the figures that break ties, each with those that outrank it capped."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf

from floor2door.model import Plan
from floor2door.solve.engine.registry import supports
from floor2door.solve.engine.run import Run, is_better
from floor2door.solve.instance import Term
from floor2door.solve.methods.search import solution
from floor2door.solve.methods.search.annealer import Annealer
from floor2door.solve.methods.search.cycles import GROWTH, Cycles
from floor2door.solve.methods.search.decode import to_plan
from floor2door.solve.methods.search.encode import Encoded, encode
from floor2door.solve.methods.search.goal import Goal, ranking_of
from floor2door.solve.methods.search.kernels import workspace

FIRST_MOVES = 15
"""For each order."""
LEAST_ROUNDS, PATIENCE = 3, 3
"""Rounds made in any case, and long rounds in a row that may fail to improve a figure that costs nothing."""
MINOR_SHARE, MINOR_HEAT = 0.1, 0.1
"""Of the moves and the heat, for a figure that the objectives leave little room to."""


def better_ties(run: Run, plan: Plan, go_on: Callable[[], bool]) -> Iterator[Plan]:
    """Ever better plans by the kernels' count. Near a plan to stay close to, none moves more than `plan`."""
    if not supports("search", run.instance):
        return
    encoded = encode(run.instance, run.hint if run.keep_close else None, ties=True)
    ranking, cycles = ranking_of(encoded), Cycles.of(encoded)
    annealer = Annealer(encoded, ranking, (run.options.seed,))
    annealer.move_limit = (run.options.iterations or inf) * (1.0 if run.instance.drives_free else 0.25)
    annealer.adopt(solution.from_plan(encoded, plan), ranking.improve_first)
    best = annealer.context.figures["best"]
    if run.keep_close:
        ranking = replace(ranking, limits={**ranking.limits, workspace.MOVED: best[workspace.MOVED]})
        annealer.rank_by(ranking)
        annealer.adopt(annealer.best.copy(), ranking.improve_first)
    elif run.options.iterations and annealer.keeps_rules:
        # A gain on the objective would be luck that a longer search does not repeat.
        annealer.context.control["floor"] = annealer.rank[1]
    turns = list(
        dict.fromkeys([*ranking.first, *ranking.second, *range(workspace.MOVED, workspace.FIRST_AGENT)])
    )
    major = [f for f in turns if f in _unpriced(encoded)]
    figures = [f for f in turns if f > workspace.MOVED or f in major]
    moves, rounds, failures = int(FIRST_MOVES * cycles.size), 0, 0
    while annealer.keeps_rules and annealer.moves_made < annealer.move_limit and go_on():
        before, heat = best.copy(), cycles.heat(moves)
        for f in filter(best.item, figures):
            caps = {**ranking.limits, **{other: best[other] for other in turns[: turns.index(f)]}}
            share, cool = (1.0, 1.0) if f in major else (MINOR_SHARE, MINOR_HEAT)
            annealer.cycle(annealer.best, Goal({f: 1.0}, caps), int(share * moves) + 20, cool * heat, go_on)
        if rounds == 0 or (best != before).any():
            yield to_plan(encoded, annealer.best)
        long_enough = heat == 1 or moves >= 10 * cycles.size**2
        failures = 0 if is_better(tuple(best[major]), tuple(before[major])) else failures + long_enough
        moves, rounds = min(int(GROWTH * moves), cycles.longest), rounds + 1
        if rounds >= LEAST_ROUNDS and (failures >= PATIENCE or not best[major].any()):
            return


def _unpriced(encoded: Encoded) -> list[int]:
    """The figures that no objective puts a price on, which leaves much to be gained in them."""
    instance, machines = encoded.instance, encoded.arrays["machines"]
    unpriced = {
        workspace.WEIGHTED_ET: not (instance.has_carrier or instance.counts(Term.WEIGHTED_ET)),
        workspace.CHANGEOVERS: ((machines["cost_per_second"] == 0) & (machines["changeovers"] >= 0)).any(),
    } | dict.fromkeys((workspace.OVERNIGHT, workspace.DRIVING), instance.drives_free)
    return [figure for figure, is_free in unpriced.items() if is_free]
