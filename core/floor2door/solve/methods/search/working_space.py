"""The arrays that one thread's kernels work in, and the moves that they may make."""

from math import inf
from typing import Any

import numpy as np

from floor2door.solve.methods.search import solution
from floor2door.solve.methods.search.encode import Encoded
from floor2door.solve.methods.search.kernels import state, workspace
from floor2door.solve.methods.search.kernels.context import Context, table
from floor2door.solve.methods.search.kernels.journal import PAGE_WORDS
from floor2door.solve.methods.search.kernels.workspace import FIRST_AGENT

ARCHIVE_SIZE = 60
SAMPLES = 512
CANDIDATES, MOVED_TASKS = 32, 64


def new_context(encoded: Encoded, seed: int, axis: int) -> Context:
    raw = solution.empty(encoded)
    orders, measures = encoded.arrays["loads"].shape
    nodes, archive = orders + len(encoded.arrays["tasks"]), ARCHIVE_SIZE if axis >= 0 else 0
    shares, pages, tasks = _shares(encoded), len(raw) // PAGE_WORDS, len(encoded.arrays["tasks"])
    return Context(
        **encoded.arrays,
        **solution.parts_of(encoded, raw),
        control=table(
            workspace.Control, 1, axis=axis, penalty_multiplier=1.0, best_violation=1.0, floor=-inf
        )[0],
        rng_state=np.array([seed], np.uint64),
        figures=table(workspace.Figure, FIRST_AGENT + len(encoded.instance.scenario.delta)),
        moves=table(
            workspace.Move,
            len(shares),
            share=shares,
            chance=shares / shares.sum(),
            effort=1e3,
            tries=1,
            is_screened=np.arange(len(shares)) == workspace.EXCHANGE,
        ),
        current=np.zeros_like(raw),
        best=np.zeros_like(raw),
        pages=table(workspace.Page, pages),
        touched_pages=np.zeros(pages, np.int64),
        unsaved_pages=np.zeros(pages, np.int64),
        position=table(workspace.Position, 1)[0],
        candidates=table(workspace.Position, CANDIDATES),
        legs=table(workspace.Leg, orders, origin=-1),
        sorted_tasks=np.zeros(tasks + 1, np.int64),
        heap=np.zeros(tasks + 1, np.int64),
        is_marked=np.zeros(tasks, bool),
        moved_tasks=np.zeros(MOVED_TASKS, np.int64),
        samples=np.zeros(SAMPLES),
        points=table(workspace.Point, archive, cost=inf, axis=inf),
        archive=np.zeros((archive, len(raw)), np.int64),
        insertion=table(workspace.Insertion, 1)[0],
        block=np.zeros(orders, np.int64),
        block_load=np.zeros(measures),
        trial=table(state.Tour, 1)[0],
        visits=table(workspace.Visit, orders, opens=-inf, closes=inf),
        breakpoints=table(workspace.Breakpoint, 2 * orders),
        nodes=table(workspace.FlowNode, nodes),
        arcs=table(workspace.Arc, 2 * nodes).reshape(nodes, 2),
        removed=np.zeros(orders, np.int64),
        removed_keys=np.zeros(orders),
        picked=np.zeros(nodes + 1, np.int64),
        counts=np.zeros(nodes + 1 + len(encoded.arrays["machines"]), np.int64),
    )


def _shares(encoded: Encoded) -> Any:
    """Each move's fixed share of the effort; none for a move that can't change this instance's plans."""
    arrays, shares = encoded.arrays, np.zeros(workspace.SKIP_OR_SERVE + 1)
    fleet, tasks, shared = arrays["fleet"], arrays["tasks"], arrays["settings"]["shared_sequence"]
    one_trip = len(fleet) == 1 and fleet["units"][0] == 1 == fleet["max_trips"][0]
    # A pure shop problem, written with one trip that takes no time, has nothing to gain on the road.
    fixed_road = one_trip and not arrays["seconds"].any() and not arrays["orders"]["service"].any()
    shares[workspace.REROUTE] = 0.01 if fixed_road and len(tasks) else 1.0
    has_slots = len(arrays["bookings"]) or (fleet["by_day"] | (fleet["first_span"] < fleet["end_span"])).any()
    shares[workspace.EXCHANGE] = 0.0 if one_trip or not arrays["settings"]["times_matter"] else 0.5
    if (
        len(fleet) > 1
        or arrays["settings"]["has_reloads"]
        or has_slots
        or arrays["settings"]["has_opening_hours"]
    ):
        shares[workspace.CHANGE_TRIP] = 0.15
    if len(tasks):
        may_hold = arrays["settings"]["has_stock"] and len(arrays["spans"]) > 0
        has_choice = len(arrays["modes"]) > len(tasks) or may_hold
        shares[workspace.REMAKE] = shares[workspace.REROUTE] * (2.0 if shared else 0.4)
        shares[workspace.REROUTE] *= 1.0 if shared else 2.5
        shares[workspace.MOVE_TASK] = 0.5 * has_choice if shared else 2.0
        shares[workspace.MOVE_ORDER] = (2.0 if encoded.instance.has_carrier else 0.5) if shared else 0.15
        shares[workspace.GATHER_TRIP] = 0.01 if fixed_road else 0.5 if shared else 0.15
        shares[workspace.EXCHANGE] *= 0.1 if shared else 0.3
        if shared and len(arrays["bookings"]):  # The sequence all but settles who takes which booking.
            shares[[workspace.REROUTE, workspace.REMAKE, workspace.MOVE_ORDER]] *= 0.3, 0.3, 3.0
    shares[workspace.SKIP_OR_SERVE] = 0.3 * bool(len(arrays["optional"]))
    if not encoded.instance.problem.has_deliveries:
        shares[[workspace.REROUTE, workspace.GATHER_TRIP, workspace.CHANGE_TRIP, workspace.EXCHANGE]] = 0.0
    return shares
