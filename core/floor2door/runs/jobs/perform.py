"""Carries out a request. This runs in the job's own process."""

from dataclasses import replace

from floor2door.runs.executors.worker import OnProgress, Stop
from floor2door.runs.requests import (
    BatchRequest,
    ParetoRequest,
    QuoteRequest,
    ReplanRequest,
    Request,
    SolveFromRequest,
    SolveRequest,
    SweepRequest,
)
from floor2door.runs.studies.batch import run_batch
from floor2door.runs.studies.study import Outcome
from floor2door.runs.studies.sweep import run_sweep
from floor2door.solve import pareto, solve
from floor2door.solve.engine.compiled import load_search
from floor2door.solve.engine.registry import SEARCHES
from floor2door.solve.quote import quote
from floor2door.solve.replan import replan, solve_from
from floor2door.tables import load


def perform(request: Request, cores: int, *, on_progress: OnProgress, stop: Stop) -> Outcome:
    if isinstance(request, BatchRequest):
        return run_batch(request, cores, on_progress=on_progress, stop=stop)
    problem = load(request.dataset)
    scenario = request.scenario
    options = replace(request.options or problem.options, workers=cores)
    if isinstance(request, ReplanRequest | SolveFromRequest) and options.method in SEARCHES:
        # Each job has a new process. On a busy computer, loading could use up the whole of a short limit.
        load_search()
    match request:
        case SolveRequest(start=start, keep_close=close):
            return solve(
                problem, scenario, options, start=start, keep_close=close, on_progress=on_progress, stop=stop
            )
        case ParetoRequest(agent=agent, start=start):
            return pareto(
                problem, scenario, options, agent=agent, start=start, on_progress=on_progress, stop=stop
            )
        case ReplanRequest(plan=plan, now=now):
            return replan(problem, plan, now, scenario, options, on_progress=on_progress, stop=stop)
        case SolveFromRequest(plan=plan, freeze=freeze):
            return solve_from(
                problem, plan, scenario, options, freeze=freeze, on_progress=on_progress, stop=stop
            )
        case QuoteRequest(plan=plan, orders=orders, now=now):
            return quote(
                problem, plan, orders, scenario, options, now=now, on_progress=on_progress, stop=stop
            )
        case SweepRequest():
            return run_sweep(replace(request, options=options), on_progress=on_progress, stop=stop)
