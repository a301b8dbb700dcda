"""A linear programme in HiGHS, built by columns, whose bounds are worked out from its duals."""

from dataclasses import dataclass
from math import inf

import highspy
import numpy as np

from floor2door.solve.instance import Floats, Ints


@dataclass(frozen=True)
class Columns:
    """Variables between 0 and `upper`. `rows` and `values` list each one's entries, padded with zeros."""

    cost: Floats
    upper: Floats
    rows: Ints
    values: Floats

    def reduced_costs(self, duals: Floats) -> Floats:
        return np.asarray(self.cost - (duals[self.rows] * self.values).sum(axis=1))


class LinearProgram:
    """Minimises. Every row has a finite upper side."""

    def __init__(self, lower: Floats, upper: Floats) -> None:
        self.lower, self.upper, rows = lower, upper, len(lower)
        self.highs = highspy.Highs()
        # HiGHS refuses a number of threads other than that of its first solve in the process.
        self.set(output_flag=False, parallel="off")
        self.highs.addRows(rows, lower, upper, 0, [0] * rows, [], [])
        self.value, self.duals = inf, np.zeros(rows)

    def set(self, **options: float | str) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def add_columns(self, columns: Columns) -> None:
        """A column's entries in one row are summed."""
        count, height = len(columns.cost), len(self.lower)
        present = columns.values != 0
        places = np.arange(count)[:, None] * height + columns.rows
        cells, cell_of = np.unique(places[present], return_inverse=True)
        values = np.bincount(cell_of, columns.values[present]).astype(np.float64)
        starts = np.searchsorted(cells, np.arange(count) * height)
        zeros = np.zeros(count)
        self.highs.addCols(
            count, columns.cost, zeros, columns.upper, len(cells), starts, cells % height, values
        )

    def solve(self, seconds: float) -> bool:
        """False if HiGHS has no optimum to give."""
        self.set(time_limit=self.highs.getRunTime() + max(seconds, 1e-3))
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        duals = np.array(self.highs.getSolution().row_dual)
        self.value = self.highs.getObjectiveValue()
        self.duals = np.where(self.lower == -inf, np.minimum(duals, 0.0), duals)
        return True

    def lagrangian(self, duals: Floats, columns: list[Columns]) -> float:
        """A bound over these columns. It holds for any duals, however inexact the solver is."""
        sides = float(duals @ np.where(duals > 0, self.lower, self.upper))
        return sides + sum(float(np.minimum(0.0, c.reduced_costs(duals)) @ c.upper) for c in columns)
