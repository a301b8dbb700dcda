"""Constraints that the others imply. Being free of big-Ms, they lift the bound and prove small problems."""

from itertools import combinations, permutations

from pyomo.core import quicksum

from floor2door.solve.methods.milp.data import Data
from floor2door.solve.methods.milp.loads import in_units
from floor2door.solve.methods.milp.variables import Constraints, Variables, at_least


def ranked_stops(data: Data, v: Variables) -> Constraints:
    """`sooner` ranks the stops of each trip, and together[i,j] = sooner[i,j] + sooner[j,i] is transitive.

    next_stop[i,j] ≤ sooner[i,j] ≤ 1 − first[j], 1 − last[i];  together[i,j] ⇒ depart[i] = depart[j];
    Σ sooner ≥ k·orders − k(k + 1)/2·trips for each k, since fewer trips make more pairs
    """
    if not v.sooner:
        return
    for (i, j), sooner in v.sooner.items():
        yield sooner >= v.next_stop[i, j]
        yield sooner + v.first[j] <= 1
        yield sooner + v.last[i] <= 1
        yield from at_least(v.depart[j], v.depart[i], (v.together[i, j], 0.0))
        if i < j:
            yield v.together[i, j] <= 1
        elif data.level.ignores_routes:
            yield sooner == 0
    for i, j, k in permutations(v.depart, 3):
        yield v.sooner[i, j] + v.sooner[j, k] - v.sooner[i, k] + v.next_stop[i, k] <= 1
        if i < k:
            yield v.together[i, j] + v.together[j, k] - v.together[i, k] <= 1
    for k in range(1, len(data.carried)):
        yield quicksum(v.sooner.values()) >= k * len(data.carried) - k * (k + 1) // 2 * v.all_trips


def trip_loads(data: Data, v: Variables) -> Constraints:
    """size[j] + Σ_i size[i]·together[i,j] ≤ capacity;  1 + Σ_i together[i,j] ≤ the most stops that fit"""
    measures = list(in_units(data))
    for j in v.depart if v.sooner and measures else ():
        others = {i: v.together[i, j] for i in v.depart if i != j}
        for size, room in measures:
            load = size[j] + quicksum(size[i] * x for i, x in others.items())
            yield load <= quicksum(room[r] * leg for _, r, leg in v.into[j])
        yield 1 + quicksum(others.values()) <= quicksum(
            data.rows[r].most_stops * leg for _, r, leg in v.into[j]
        )


def trips_in_turn(data: Data, v: Variables) -> Constraints:
    """A trip leaves only when the work of all trips up to it is done.

    gone[i,j] + gone[j,i] = 1 + together[i,j], transitive;  gone[i,j] ⇒ depart[j] ≥ depart[i];
    depart[j] ≥ a pool's first start + loading + Σ_i minutes[i]·gone[i,j] / its machines
    """
    tied = [
        [a for a in tasks if data.tasks[a].order in v.depart and all(way.pool == p for way in data.ways[a])]
        for p, tasks in enumerate(v.members)
    ]
    if not v.sooner or all(len(tasks) < 3 for tasks in tied):
        return
    gone = v.binaries("gone", v.sooner)
    for i, j in gone:
        yield from at_least(v.depart[j], v.depart[i], (gone[i, j], 0.0))
        if i < j:
            yield gone[i, j] + gone[j, i] == 1 + v.together[i, j]
    for i, j, k in permutations(v.depart, 3):
        yield gone[i, j] + gone[j, k] - gone[i, k] <= 1
    for pool, tasks in zip(data.pools, tied, strict=True):
        for j in {data.tasks[a].order for a in tasks}:
            work = quicksum(pool.minutes[a] * gone.get((data.tasks[a].order, j), 1) for a in tasks)
            yield v.depart[j] >= min(v.start[a].lb for a in tasks) + data.loading + work / len(pool.machines)


def stops_ahead(data: Data, v: Variables) -> Constraints:
    """A delivery comes after the stops ahead of it.

    sooner[i,j] ⇒ deliver[j] ≥ deliver[i] + the least time between them;
    deliver[j] ≥ depart[j] + its own leg + Σ_i the least leg and service of i·sooner[i,j]
    """
    if not v.sooner:
        return
    least = {
        i: min((data.rows[r].drive[h][i] + data.rows[r].stay[h][i] for h, r, _ in v.into[i]), default=0.0)
        for i in v.deliver
    }
    for j, deliver in v.deliver.items():
        own = quicksum(data.rows[r].drive[i][j] * leg for i, r, leg in v.into[j])
        yield deliver >= v.depart[j] + own + quicksum(least[i] * v.sooner[i, j] for i in least if i != j)
    for (i, j), sooner in v.sooner.items():
        yield from at_least(v.deliver[j], v.deliver[i], (sooner, data.least_between[i][j]))


def dock_waits(data: Data, v: Variables) -> Constraints:
    """An order waits at the dock for the others on its trip that the same machine finishes after it.

    waits[j,i] ≤ before[j,i];  waits[i,j] + waits[j,i] = together[i,j];
    depart[j] ≥ the end of j's last task + loading + Σ_i minutes[i]·waits[j,i]
    """
    if not v.sooner:
        return
    last = {j: a for j, a in data.last_task.items() if j in v.depart}
    for p, pool in enumerate(data.pools):
        tied = [j for j, a in last.items() if {way.pool for way in data.ways[a]} == {p}]
        if len(pool.machines) > 1 or len(tied) < 2:
            continue
        waits = v.reals(f"waits_{p}", dict.fromkeys(permutations(tied, 2), (0.0, 1.0)))
        for j, i in waits:
            yield waits[j, i] <= v.before[last[j], last[i]]
        for i, j in combinations(tied, 2):
            yield waits[i, j] + waits[j, i] == v.together[i, j]
        for j in tied:
            work = quicksum(pool.minutes[last[i]] * waits[j, i] for i in tied if i != j)
            yield v.depart[j] >= v.end[last[j]] + data.loading + work


def window_clashes(data: Data, v: Variables) -> Constraints:
    """Two stops can't both be on time if the first's window opens too late for the second's.

    early[i] + late[j] ≥ (earliest[i] + the least time between them − due[j])·sooner[i,j]
    """
    for (i, j), sooner in v.sooner.items() if data.level.counts_earliness else ():
        clash = data.orders[i].earliest + data.least_between[i][j] - data.orders[j].due
        if clash > 0 and i in v.early:
            yield v.early[i] + v.late[j] >= clash * sooner
