"""The restricted master problem: set partitioning over the routes found so far."""

from math import inf

import numpy as np

from floor2door.solve.bounds.fleet import day_share
from floor2door.solve.bounds.route_lp.lp import Columns, LinearProgram
from floor2door.solve.bounds.route_lp.relaxation import Prices, Relaxation, RouteList
from floor2door.solve.instance import PLANT, Floats, Ints

DELTA_SLACK = 1e-5


class Master(LinearProgram):
    """Rows: each order once; the number of trips; each type's vehicles; δ; and W for each band of ratios.

    Columns: vehicles used, segments of W, dear artificial ones that keep it feasible, and then the routes.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, n = relaxation, relaxation.n
        self.delta_row = n + 1 + len(relaxation.types)
        lower, upper = np.zeros((2, self.delta_row + len(relaxation.limit.edges)))
        lower[:n] = upper[:n] = 1.0
        lower[n], upper[n] = relaxation.least_trips, relaxation.most_trips
        lower[n + 1 : self.delta_row + 1] = -inf
        upper[self.delta_row] = relaxation.limit.delta + DELTA_SLACK
        super().__init__(lower, upper)
        self.auxiliary = [self._vehicle_columns(), self._segment_columns()]
        self.artificial = self._artificial_columns()
        for columns in (*self.auxiliary, self.artificial):
            self.add_columns(columns)
        self.first_route: int = self.highs.getNumCol()
        self.artificial_indices = np.arange(self.first_route - len(self.artificial.cost), self.first_route)
        self.routes, self.known = relaxation.route_list([]), set[bytes]()
        self.fractions, self.uses_artificials = np.zeros(0), True
        """How much of each route the last solution takes, and whether it needs an artificial column."""

    def add(self, routes: RouteList) -> int:
        """Add the routes that are new, and count them."""
        indices = {key: index for index, key in enumerate(_keys(routes)) if key not in self.known}
        self.known.update(indices)
        new = routes[np.array(list(indices.values()), dtype=np.int64)]
        self.add_columns(self._route_columns(new))
        self.routes += new
        self.fractions = np.append(self.fractions, np.zeros(len(new)))
        return len(new)

    def drop(self, indices: Ints) -> None:
        self.known.difference_update(_keys(self.routes[indices]))
        self.highs.deleteCols(len(indices), np.sort(indices) + self.first_route)
        kept = np.delete(np.arange(len(self.routes)), indices)
        self.routes, self.fractions = self.routes[kept], self.fractions[kept]

    def fix(self, indices: Ints) -> None:
        ones = np.ones(len(indices))
        self.highs.changeColsBounds(len(indices), np.sort(indices) + self.first_route, ones, ones)

    def scale_artificial_costs(self, factor: float) -> None:
        indices = self.artificial_indices
        self.highs.changeColsCost(len(indices), indices, self.artificial.cost * factor)

    def tighten(self, minutes: float) -> None:
        """Lower δ for the solver. Bounds are still worked out for the true δ."""
        self.highs.changeRowBounds(self.delta_row, -inf, float(self.upper[self.delta_row]) - minutes)

    def solve(self, seconds: float) -> bool:
        if solved := super().solve(seconds):
            values = np.array(self.highs.getSolution().col_value)
            self.fractions = values[self.first_route :]
            self.uses_artificials = bool(values[self.artificial_indices].max() > 1e-6)
        return solved

    def prices(self, duals: Floats) -> Prices:
        n, row = self.relaxation.n, self.delta_row
        types = -duals[n] - duals[n + 1 : row]
        return Prices(-duals[:n], types, float(-duals[row]), np.append(0.0, -duals[row + 1 :]))

    def reduced_costs(self, routes: RouteList, duals: Floats) -> Floats:
        return self._route_columns(routes).reduced_costs(duals)

    def bound(self, duals: Floats, least: Floats) -> float:
        """The Lagrangian bound, given the least reduced cost of the routes that end with each order."""
        routes = np.sort(np.minimum(0.0, least))[: self.relaxation.most_trips]
        return self.lagrangian(duals, self.auxiliary) + float(routes.sum())

    def _route_columns(self, routes: RouteList) -> Columns:
        relaxation, limit, ones = self.relaxation, self.relaxation.limit, np.ones(len(routes))
        rows = [
            np.maximum(routes.stops, 0),
            np.full(len(routes), relaxation.n),
            relaxation.n + 1 + routes.types,
        ]
        values = [routes.stops != PLANT, ones, ones]
        if limit.agent is not None:
            count, work = routes.total(limit.counted), routes.total(limit.work)
            # A band's row holds its mean W less the next band's, which leaves a route two entries.
            place = np.interp(work / np.maximum(count, 1), limit.edges, np.arange(len(limit.edges)))
            edge = np.minimum(place.astype(np.int64), len(limit.edges) - 2)
            rows += [np.full(len(routes), self.delta_row), self.delta_row + edge, self.delta_row + edge + 1]
            values.append(count * work / 2 + relaxation.total_lateness(routes))
            values += [count * (edge + 1 - place) * (edge > 0), count * (place - edge)]
        cost = relaxation.driving_cost(routes)
        return Columns(cost, ones * inf, np.column_stack(rows), np.column_stack(values))

    def _vehicle_columns(self) -> Columns:
        n, instance, entries = self.relaxation.n, self.relaxation.instance, []
        for vehicle_type, group in enumerate(self.relaxation.types):
            for row in group:
                trips = min(n, row.max_trips)
                price = row.fixed_cost + trips * day_share(instance, row)
                entries.append((price, instance.units(row), n + 1 + vehicle_type, -trips))
        cost, upper, rows, values = np.array(entries, dtype=float).T
        return Columns(cost, upper, rows.astype(np.int64)[:, None], values[:, None])

    def _segment_columns(self) -> Columns:
        edges, (widths, slopes) = self.relaxation.limit.edges, self.relaxation.limit.segments()
        band, segment = np.indices((len(edges) - 1, len(widths))).reshape(2, -1)
        rows = self.delta_row + np.column_stack([0 * band, band, band + 1])
        values = np.column_stack([np.diff(edges)[band] * slopes[segment], band > 0, -np.ones(len(band))])
        return Columns(np.zeros(len(band)), widths[segment], rows, values)

    def _artificial_columns(self) -> Columns:
        relaxation, n = self.relaxation, self.relaxation.n
        alone = (relaxation.leg_cost[:, PLANT, :n] + relaxation.leg_cost[:, :n, PLANT]).max(axis=0)
        alone += max(row.fixed_cost + row.cost_per_day for row in relaxation.instance.fleet) + 1.0
        per_minute = alone.mean() / max(1.0, float(relaxation.limit.work.mean()))
        cost = np.append(1.5 * alone, [alone.max(), per_minute])
        rows, values = np.append(np.arange(n + 1), self.delta_row), np.append(np.ones(n + 1), -1.0)
        return Columns(cost, np.full(n + 2, inf), rows[:, None], values[:, None])


def _keys(routes: RouteList) -> list[bytes]:
    return [route.tobytes() for route in np.column_stack([routes.types, routes.stops])]
