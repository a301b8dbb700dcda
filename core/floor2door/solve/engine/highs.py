"""Hands a Pyomo model to HiGHS, and streams solutions and bounds back.

Pyomo's own interfaces offer no callbacks, and take over the standard streams while they solve.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf, isfinite
from typing import Any, Literal

import highspy
import numpy as np
from pyomo.core import Constraint, Var
from pyomo.repn.standard_repn import generate_standard_repn

from floor2door.solve.engine.granularity import granularity, rounded_up

Values = Callable[[Any], float]
"""A solution: gives a Pyomo variable's value."""
Verdict = Literal["optimal", "infeasible", "stopped"]
Status = highspy.HighsModelStatus

EXACT = {"mip_rel_gap": 0.0, "mip_feasibility_tolerance": 1e-7}
BRANCH_FAST = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 1,
    "mip_pool_soft_limit": 1,
    "mip_pool_age_limit": 1,
    "mip_lp_age_limit": 1,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
"""A small big-M model is closed by branching. Cuts and heuristics only slow the nodes down."""


@dataclass
class Listener:
    on_solution: Callable[[Values], object]
    on_bound: Callable[[float], None]
    should_stop: Callable[[], bool]
    remaining: Callable[[], float]


class Program:
    def __init__(self, model: Any, seed: int, tuning: Mapping[str, float]) -> None:
        self._variables = list(model.component_data_objects(Var))
        self._column = {id(var): k for k, var in enumerate(self._variables)}
        self._granularity = granularity(model.objective.expr)
        self._highs = highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("random_seed", seed % 2**31)
        for name, value in {**EXACT, **tuning, "mip_abs_gap": self._granularity / 2}.items():
            highs.setOptionValue(name, value)
        ranges = np.array([_range(var) for var in self._variables])
        highs.addVars(len(ranges), ranges[:, 0].copy(), ranges[:, 1].copy())
        self._binaries = [k for k, var in enumerate(self._variables) if var.is_binary()]
        highs.changeColsIntegrality(
            len(self._binaries), self._binaries, np.ones(len(self._binaries), np.uint8)
        )
        columns, factors, constant = self._terms(model.objective.expr)
        highs.changeColsCost(len(columns), columns, factors)
        highs.changeObjectiveOffset(constant)
        self.add(model.component_data_objects(Constraint))

    def _terms(self, expression: Any) -> tuple[list[int], list[float], float]:
        terms = generate_standard_repn(expression, quadratic=False)
        return [self._column[id(var)] for var in terms.linear_vars], list(terms.linear_coefs), terms.constant

    def add(self, constraints: Iterable[Any]) -> None:
        lows, highs, starts = [], [], []
        columns: list[int] = []
        factors: list[float] = []
        for constraint in constraints:
            low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
            own_columns, own_factors, constant = self._terms(body)
            lows.append(-inf if low is None else low - constant)
            highs.append(inf if high is None else high - constant)
            starts.append(len(columns))
            columns += own_columns
            factors += own_factors
        self._highs.addRows(len(lows), lows, highs, len(columns), starts, columns, factors)

    def exclude(self, values: Values, binaries: Sequence[Any] = ()) -> None:
        """Cut off this one setting of these binaries, or by default of all."""
        columns = [self._column[id(var)] for var in binaries] or list(self._binaries)
        signs = [1.0 if values(self._variables[k]) > 0.5 else -1.0 for k in columns]
        self._highs.addRow(-inf, signs.count(1.0) - 1, len(signs), columns, signs)

    def limit(self, variables: Sequence[Any], most: int) -> None:
        """Σ variables ≤ most"""
        columns = [self._column[id(var)] for var in variables]
        self._highs.addRow(-inf, most, len(columns), columns, np.ones(len(columns)))

    def relaxation(self, seconds: float) -> tuple[float, Values] | None:
        """The bound and the solution with the binaries free to be fractions, if that is solved in time."""
        highs = self._highs
        highs.setOptionValue("solve_relaxation", True)
        # Unlike a mixed-integer solve, a linear one counts the time of earlier solves against its limit.
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        highs.run()
        highs.setOptionValue("solve_relaxation", False)
        if highs.getModelStatus() != Status.kOptimal:
            return None
        return self._rounded(highs.getObjectiveValue()), self.solution()

    def solution(self) -> Values:
        return self._values(self._highs.getSolution().col_value)

    def _values(self, solution: Iterable[float]) -> Values:
        numbers = list(solution)
        return lambda var: float(numbers[self._column[id(var)]])

    def bound(self) -> float:
        return self._rounded(self._highs.getInfo().mip_dual_bound)

    def _rounded(self, bound: float) -> float:
        return rounded_up(bound, self._granularity) if isfinite(bound) else -inf

    def solve(
        self, listener: Listener, start: Sequence[tuple[Any, float]] = (), presolve: bool = True
    ) -> Verdict:
        """`start` may set only some of the binaries."""
        highs = self._highs
        completed = self._complete(start, listener.remaining()) if start else None
        highs.clearSolver()
        highs.setOptionValue("presolve", "on" if presolve else "off")
        highs.setOptionValue("time_limit", listener.remaining())
        if completed is not None:
            highs.setSolution(completed)

        def pass_on(event: Any) -> None:
            listener.on_solution(self._values(event.data_out.mip_solution))

        def check_in(event: Any) -> None:
            listener.on_bound(self._rounded(event.data_out.mip_dual_bound))
            event.interrupt(listener.should_stop())

        highs.cbMipImprovingSolution.subscribe(pass_on)
        highs.cbMipInterrupt.subscribe(check_in)
        try:
            highs.run()
        finally:
            highs.clearCallbacks()
        verdicts: dict[Any, Verdict] = {Status.kOptimal: "optimal", Status.kInfeasible: "infeasible"}
        return verdicts.get(highs.getModelStatus(), "stopped")

    def _complete(self, start: Sequence[tuple[Any, float]], seconds: float) -> highspy.HighsSolution | None:
        """HiGHS can complete a start itself, but reports that lesser problem's bounds as the model's."""
        highs, count = self._highs, len(start)
        columns = np.array([self._column[id(var)] for var, _ in start])
        values = np.array([value for _, value in start], float)
        highs.changeColsBounds(count, columns, values, values)
        highs.setOptionValue("time_limit", seconds / 4)
        highs.run()
        solution = highs.getSolution()
        highs.changeColsBounds(count, columns, np.zeros(count), np.ones(count))
        return solution if solution.value_valid else None


def _range(var: Any) -> tuple[float, float]:
    low, high = var.bounds
    return -inf if low is None else low, inf if high is None else high
