"""PyVRP with its default settings: a problem on stdin, a plan file on stdout.

For one trip for each vehicle, hard windows, and the plant as site 0.
"""

import json
import sys
from collections import Counter
from importlib.metadata import version
from math import isfinite

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

EXACT_SCALE = 1000
"""For distances that are not rounded, as in PyVRP's own benchmarks."""


def problem_data(request):
    minutes = np.array(request["minutes"])
    # PyVRP counts in whole numbers, and its penalties are tuned to the files' own scale.
    scale = next((n for n in (1, 10) if np.allclose(minutes * n, np.rint(minutes * n))), EXACT_SCALE)
    rate_scale = 1 if len(request["vehicles"]) == 1 else 100

    def times(**values):
        return {name: round(value * scale) for name, value in values.items() if isfinite(value)}

    clients = [
        pyvrp.Client(
            order["site"],
            delivery=[round(order["size"] * scale)],
            **times(
                service_duration=order["service_minutes"], tw_early=order["earliest"], tw_late=order["due"]
            ),
        )
        for order in request["orders"]
    ]
    fleet = [
        pyvrp.VehicleType(
            vehicle["count"] or len(clients),
            [round(vehicle["capacity"] * scale)],
            fixed_cost=round(vehicle["fixed_cost"] * scale * rate_scale),
            unit_distance_cost=round(vehicle["cost_per_km"] * rate_scale),
            **times(tw_late=vehicle["available_until"]),
        )
        for vehicle in request["vehicles"]
    ]
    locations = [pyvrp.Location(site["x"], site["y"]) for site in request["sites"]]
    matrix = np.rint(minutes * scale).astype(np.int64)
    return pyvrp.ProblemData(locations, clients, [pyvrp.Depot(0)], fleet, [matrix], [matrix])


def trip(request, unit, route):
    time, here, stops = 0.0, 0, []
    for order in (request["orders"][activity.idx] for activity in route if activity.is_client()):
        time = max(time + request["minutes"][here][order["site"]], order["earliest"])
        stops.append({"order": order["id"], "time": time})
        time, here = time + order["service_minutes"], order["site"]
    back = time + request["minutes"][here][0]
    return {
        "vehicle": request["vehicles"][route.vehicle_type()]["id"],
        "unit": unit,
        "departure": 0,
        "return": back,
        "stops": stops,
    }


def main():
    request = json.load(sys.stdin)
    result = pyvrp.solve(
        problem_data(request), MaxRuntime(request["seconds"]), request["seed"], collect_stats=False
    )
    trips, units = [], Counter()
    for route in result.best.routes():
        units[route.vehicle_type()] += 1
        trips.append(trip(request, units[route.vehicle_type()], route))
    json.dump({"method": f"PyVRP {version('pyvrp')}", "seconds": result.runtime, "trips": trips}, sys.stdout)


if __name__ == "__main__":
    main()
