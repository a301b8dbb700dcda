"""The constraints of the shop."""

from collections import defaultdict
from functools import partial
from itertools import combinations, permutations
from math import inf

from pyomo.core import quicksum

from floor2door.solve.methods.milp.data import Data
from floor2door.solve.methods.milp.variables import Constraints, Expr, Sums, Variables, at_least


def tasks(data: Data, v: Variables) -> Constraints:
    """Each task is done in one way, within that way's window, once its order is there.

    Σ way = 1;  Σ first·way ≤ start ≤ Σ last·way;  end = start + Σ elapsed·way;  start ≥ arrives;
    done = end + lag
    """
    for a, ways in enumerate(data.ways):
        chosen = [(v.way[a, w], way.window) for w, way in enumerate(ways)]
        served = partial(v.if_served, data.tasks[a].order)
        yield served(quicksum(x for x, _ in chosen) - 1) == 0
        if len(chosen) > 1:
            yield v.start[a] >= quicksum(window.first * x for x, window in chosen)
            yield served(v.start[a] - quicksum(window.last * x for x, window in chosen)) <= 0
        yield served(v.end[a] - v.start[a] - quicksum(window.elapsed * x for x, window in chosen)) == 0
        yield served(v.start[a] - v.arrives[a]) >= 0
        if lag := data.tasks[a].lag:
            yield v.done[a] == v.end[a] + lag


def one_at_a_time(data: Data, v: Variables) -> Constraints:
    """Of two tasks on one machine, one comes first.

    on[a,p] + on[b,p] − 1 ≤ before[a,b] + before[b,a] ≤ 1;  before[a,b] ⇒ start[b] ≥ end[a]
    """
    for p, members in enumerate(v.members):
        for a, b in combinations(members if len(data.pools[p].machines) == 1 else (), 2):
            if (a, b) in v.before:
                yield v.before[a, b] + v.before[b, a] >= v.on[a, p] + v.on[b, p] - 1
    for (a, b), before in v.before.items():
        if a < b:
            yield before + v.before[b, a] <= 1
        yield from at_least(v.start[b], v.end[a], (before, 0.0))


def queues(data: Data, v: Variables) -> Constraints:
    """A task starts after all the work ahead of it. This is implied, but holds without any big-M.

    start[b] ≥ the machine's first start + Σ minutes[a]·before[a,b], over tasks with no other machine
    """
    for p, pool in enumerate(data.pools):
        required = (a for a in v.members[p] if data.tasks[a].order not in v.skipped)
        tied = [a for a in required if all(way.pool == p for way in data.ways[a])]
        if len(pool.machines) == 1 and len(tied) > 2:
            opening = min(v.start[a].lb for a in tied)
            for b in tied:
                ahead = (pool.minutes[a] * v.before.get((a, b), a < b) for a in tied if a != b)
                yield v.start[b] >= opening + quicksum(ahead)


def chains(data: Data, v: Variables) -> Constraints:
    """A pool's tasks form at most one chain for each of its machines.

    opens[b,p] + Σ_a follows[a,b,p] = on[b,p];  Σ_b follows[a,b,p] ≤ on[a,p];  Σ opens[a,p] ≤ machines
    """
    into = Sums(((b, p), follows) for (_, b, p), follows in v.follows.items())
    out_of = Sums(((a, p), follows) for (a, _, p), follows in v.follows.items())
    for (a, b, p), follows in v.follows.items():
        if len(data.pools[p].machines) == 1 and (a, b) in v.before:
            yield follows <= v.before[a, b]
        elif a < b and (b, a, p) in v.follows:
            yield follows + v.follows[b, a, p] <= 1
    for key, opens in v.opens.items():
        yield opens + into[key] == v.on[key]
        yield out_of[key] <= v.on[key]
    for p, pool in enumerate(data.pools):
        if pool.chained:
            yield quicksum(v.opens[a, p] for a in v.members[p]) <= len(pool.machines)


def working_clock(data: Data, v: Variables) -> Constraints:
    """A task's start and end, counted in its machine's open time.

    start = Σ first·way + running + idle;  work_start = Σ worked·way + running;
    work_end = work_start + Σ minutes·way;  running ≤ the window's length if it is open, idle if it is closed
    """
    running = v.reals("running", dict.fromkeys(v.clocked, (0.0, inf)))
    idle = v.reals("idle", dict.fromkeys(v.clocked, (0.0, inf)))
    for a in v.clocked:
        chosen = [(v.way[a, w], way.window) for w, way in enumerate(data.ways[a])]
        start = quicksum(w.first * x for x, w in chosen) + running[a] + idle[a]
        yield v.if_served(data.tasks[a].order, v.start[a] - start) == 0
        yield running[a] <= quicksum((w.last - w.first) * x for x, w in chosen if not w.closed)
        yield idle[a] <= quicksum((w.last - w.first) * x for x, w in chosen if w.closed)
        yield v.work_start[a] == quicksum(w.worked * x for x, w in chosen) + running[a]
        work = (data.pools[way.pool].minutes[a] * v.way[a, w] for w, way in enumerate(data.ways[a]))
        yield v.work_end[a] == v.work_start[a] + quicksum(work)


def changeovers(data: Data, v: Variables) -> Constraints:
    """A changeover fits between neighbours only, so it need not obey the triangle inequality.

    follows[a,b,p] ⇒ start[b] ≥ end[a] + setup, and the same on the working clock;
    opens[b,p] ⇒ work_start[b] ≥ the machine's ready time + setup
    """
    cases: dict[tuple[int, int], list[tuple[Expr, float]]] = defaultdict(list)
    for (a, b, p), follows in v.follows.items():
        pool, setup = data.pools[p], data.setup(a, b, p)
        if setup or len(pool.machines) > 1:
            cases[a, b].append((follows, setup))
        if setup and pool.machine.calendar.closed:
            yield from at_least(v.work_start[b], v.work_end[a], (follows, setup))
    for (a, b), gaps in cases.items():
        yield from at_least(v.start[b], v.end[a], *gaps)
    for (b, p), opens in v.opens.items():
        if setup := data.setup(None, b, p):
            ready = data.pools[p].hours.worked(data.pools[p].machine.ready)
            yield from at_least(v.work_start[b], v.zero, (opens, ready + setup))


def instant_tasks(data: Data, v: Variables) -> Constraints:
    """Time alone doesn't keep tasks of zero minutes from waiting for each other in a circle.

    a is ahead of b in its order or on its machine ⇒ rank[b] ≥ rank[a] + 1
    """
    for a, b in permutations(v.rank, 2):
        if a < b and data.tasks[a].order == data.tasks[b].order:
            yield v.rank[b] >= v.rank[a] + 1
    for (a, b, *_), switch in (*v.before.items(), *v.follows.items()):
        if a in v.rank and b in v.rank:
            yield from at_least(v.rank[b], v.rank[a], (switch, 1.0))


def same_sequence(data: Data, v: Variables) -> Constraints:
    """All machines follow one ranking of the orders, which begins with those under way.

    ahead[i,j] + ahead[j,i] = 1;  ahead[i,j] + ahead[j,k] + ahead[k,i] ≤ 2;  before, follows ≤ ahead
    """
    if not v.ahead:
        return
    place = {name: k for k, name in enumerate(data.instance.problem.leading)}
    for (i, j), ahead in v.ahead.items():
        if i < j:
            yield ahead + v.ahead[j, i] == 1
        if place.get(data.orders[i].id, inf) < place.get(data.orders[j].id, inf):
            yield ahead == 1
    for i, j, k in combinations(data.last_task, 3):
        yield (1, v.ahead[i, j] + v.ahead[j, k] + v.ahead[k, i], 2)
    for (a, b, *_), switch in (*v.before.items(), *v.follows.items()):
        if data.tasks[a].order != data.tasks[b].order:
            yield switch <= v.ahead[data.tasks[a].order, data.tasks[b].order]
