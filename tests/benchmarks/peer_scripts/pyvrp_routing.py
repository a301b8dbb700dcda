"""PyVRP with its default settings: a problem on stdin, a plan file on stdout.

For one kind of vehicle, one trip each, hard windows, and the plant as site 0.
"""

import json
import os
import sys
from importlib.metadata import version
from math import isfinite

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime


def problem_data(request):
    minutes = np.array(request["minutes"])
    # PyVRP counts in whole numbers, and its penalties are tuned to the files' own scale.
    scale = 1 if np.array_equal(minutes, np.rint(minutes)) else 10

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
    (vehicle,) = request["vehicles"]
    fleet = pyvrp.VehicleType(
        vehicle["count"] or len(clients),
        [round(vehicle["capacity"] * scale)],
        **times(tw_late=vehicle["available_until"]),
    )
    locations = [pyvrp.Location(site["x"], site["y"]) for site in request["sites"]]
    matrix = np.rint(minutes * scale).astype(np.int64)
    return pyvrp.ProblemData(locations, clients, [pyvrp.Depot(0)], [fleet], [matrix], [matrix])


def trip(request, unit, route):
    time, here, stops = 0.0, 0, []
    for order in (request["orders"][activity.idx] for activity in route if activity.is_client()):
        time = max(time + request["minutes"][here][order["site"]], order["earliest"])
        stops.append({"order": order["id"], "time": time})
        time, here = time + order["service_minutes"], order["site"]
    back = time + request["minutes"][here][0]
    return {
        "vehicle": request["vehicles"][0]["id"],
        "unit": unit,
        "departure": 0,
        "return": back,
        "stops": stops,
    }


def main():
    request = json.load(sys.stdin)
    if request["core"] is not None:
        os.sched_setaffinity(0, {request["core"]})
    result = pyvrp.solve(
        problem_data(request), MaxRuntime(request["seconds"]), request["seed"], collect_stats=False
    )
    trips = [trip(request, unit, route) for unit, route in enumerate(result.best.routes(), start=1)]
    json.dump({"method": f"PyVRP {version('pyvrp')}", "seconds": result.runtime, "trips": trips}, sys.stdout)


if __name__ == "__main__":
    main()
