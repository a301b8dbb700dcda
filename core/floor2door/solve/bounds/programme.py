"""The bound of the linear programme over trips, and the plans that its trips lead to."""

from floor2door.solve.bounds.cost import production_bound
from floor2door.solve.bounds.generation import Generation
from floor2door.solve.bounds.plans import trips_make_a_plan, trips_of_plan
from floor2door.solve.bounds.quick import lateness_charge
from floor2door.solve.bounds.routing import Routing
from floor2door.solve.bounds.whole import Whole
from floor2door.solve.run import Run

SHORT_TOLERANCE = 1e-4
LONG_TOLERANCE = 2e-3
"""How close to the programme's value the bound must come. The last steps are slow with long trips."""


def improve(run: Run) -> None:
    routing = Routing(run.problem, run.scenario)
    constant = production_bound(run.problem) + lateness_charge(run.problem, run.scenario)
    generation = Generation(routing, run)
    if best := run.best:
        generation.master.add(trips_of_plan(routing, best[0]))

    def report(bound: float) -> None:
        if bound + constant > max(run.bound, 0.0):
            run.raise_bound(bound + constant)

    converged = generation.converge(SHORT_TOLERANCE if routing.short else LONG_TOLERANCE, report)
    if converged and trips_make_a_plan(routing, run.scenario):
        whole = Whole(generation, constant)
        whole.dive()
        whole.refine()
        whole.close()
