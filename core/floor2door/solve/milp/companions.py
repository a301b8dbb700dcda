"""Implied rows on which orders share a trip or a machine. Being free of big-Ms, they prove small problems."""

from collections.abc import Mapping
from itertools import combinations, permutations

from pyomo.core import quicksum

from floor2door.solve.milp.network import Network
from floor2door.solve.milp.road import LOAD_TOLERANCE
from floor2door.solve.milp.variables import Rows, Term, Variables, at_least

Pairs = Mapping[tuple[int, int], Term]


def _ranked_chains(sooner: Pairs, straight_after: Pairs, first: Mapping[int, Term], chains: Term) -> Rows:
    """`sooner` ranks the links of each chain, and together[i,j] = sooner[i,j] + sooner[j,i] is transitive.

    straight_after ≤ sooner ≤ 1 − first[j];  Σ together ≥ k·links − k(k + 1)/2·chains for each k,
    since fewer chains make more pairs
    """
    together = {(i, j): x + sooner[j, i] for (i, j), x in sooner.items()}
    for (i, j), x in sooner.items():
        yield x >= straight_after.get((i, j), 0)
        yield x + first[j] <= 1
        if i < j:
            yield together[i, j] <= 1
    for i, j, k in permutations(first, 3):
        yield sooner[i, j] + sooner[j, k] - sooner[i, k] + straight_after.get((i, k), 0) <= 1
        if i < k:
            yield together[i, j] + together[j, k] - together[i, k] <= 1
    for k in range(1, len(first)):
        yield quicksum(sooner.values()) >= k * len(first) - k * (k + 1) // 2 * chains


def same_trip(net: Network, v: Variables) -> Rows:
    """The stops of each trip are ranked, leave together, and fit the vehicle.

    together[i,j] ⇒ depart[i] = depart[j];  size[j] + Σ_i size[i]·together[i,j] ≤ capacity
    """
    if not v.sooner:
        return
    yield from _ranked_chains(v.sooner, v.next_stop, v.first, quicksum(v.trips))
    for (i, j), sooner in v.sooner.items():
        yield sooner + v.last[i] <= 1
        yield from at_least(v.depart[j], v.depart[i], (v.together[i, j], 0.0))
        if i > j and net.stage.ignores_routes:
            yield sooner == 0
    stops = [road.most_stops() for road in net.roads]
    if min(stops, default=0) < len(net.orders):
        total = sum(order.size for order in net.orders)
        room = [min(total, road.vehicle.capacity + LOAD_TOLERANCE) for road in net.roads]
        for j, order in enumerate(net.orders):
            others = [(other.size, v.together[i, j]) for i, other in enumerate(net.orders) if i != j]
            load = order.size + quicksum(size * x for size, x in others)
            yield load <= quicksum(room[r] * leg for _, r, leg in v.into[j])
            yield 1 + quicksum(x for _, x in others) <= quicksum(stops[r] * leg for _, r, leg in v.into[j])


def trips_in_turn(net: Network, v: Variables) -> Rows:
    """A trip leaves only when the work of all trips up to it is done.

    gone[i,j] + gone[j,i] = 1 + together[i,j], transitive;  gone[i,j] ⇒ depart[j] ≥ depart[i];
    depart[j] ≥ a pool's first start + loading + Σ_i minutes[i]·gone[i,j] / its machines
    """
    tied = [
        [a for a in tasks if all(way.pool == p for way in net.ways[a])] for p, tasks in enumerate(v.members)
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
    for pool, tasks in zip(net.pools, tied, strict=True):
        for j in {net.tasks[a].j for a in tasks}:
            work = quicksum(pool.minutes[a] * gone.get((net.tasks[a].j, j), 1) for a in tasks)
            yield v.depart[j] >= min(v.start[a].lb for a in tasks) + net.loading + work / len(pool.machines)


def stops_ahead(net: Network, v: Variables) -> Rows:
    """A delivery comes after the stops ahead of it.

    sooner[i,j] ⇒ deliver[j] ≥ deliver[i] + the least time between them;
    deliver[j] ≥ depart[j] + its own leg + Σ_i the least leg and service of i·sooner[i,j]
    """
    if not v.sooner:
        return
    least = {
        i: min((net.roads[r].drive[h][i] + net.roads[r].stay[h][i] for h, r, _ in v.into[i]), default=0.0)
        for i in v.deliver
    }
    for j, deliver in v.deliver.items():
        own = quicksum(net.roads[r].drive[i][j] * leg for i, r, leg in v.into[j])
        yield deliver >= v.depart[j] + own + quicksum(least[i] * v.sooner[i, j] for i in least if i != j)
    for (i, j), sooner in v.sooner.items():
        yield from at_least(v.deliver[j], v.deliver[i], (sooner, net.least_between[i][j]))


def waits_for_companions(net: Network, v: Variables) -> Rows:
    """An order waits at the dock for its companions that the same machine finishes after it.

    waits[j,i] ≤ before[j,i];  waits[i,j] + waits[j,i] = together[i,j];
    depart[j] ≥ made[j] + loading + Σ_i minutes[i]·waits[j,i]
    """
    if not v.sooner:
        return
    last = net.last_task
    for p, pool in enumerate(net.pools):
        tied = [j for j, a in last.items() if {way.pool for way in net.ways[a]} == {p}]
        if len(pool.machines) > 1 or len(tied) < 2:
            continue
        waits = v.reals(f"waits_{p}", dict.fromkeys(permutations(tied, 2), (0.0, 1.0)))
        for j, i in waits:
            yield waits[j, i] <= v.before[last[j], last[i]]
        for i, j in combinations(tied, 2):
            yield waits[i, j] + waits[j, i] == v.together[i, j]
        for j in tied:
            work = quicksum(pool.minutes[last[i]] * waits[j, i] for i in tied if i != j)
            yield v.depart[j] >= v.made[j] + net.loading + work


FAMILIES = (same_trip, trips_in_turn, stops_ahead, waits_for_companions)
