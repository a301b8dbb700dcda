"""All the arrays that the kernels work on. The classes of records only declare their NumPy types."""

from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol, TypeVar, overload

import numpy as np

from floor2door.solve.instance import Floats, Ints
from floor2door.solve.methods.search.kernels import inputs, state, workspace

R_co = TypeVar("R_co", covariant=True)


class Table(Protocol[R_co]):
    """A structured array, as the type checker should see it."""

    @overload
    def __getitem__(self, row: int | tuple[int, int], /) -> R_co: ...
    @overload
    def __getitem__(self, column: str, /) -> Any: ...
    def __iter__(self) -> Iterator[R_co]: ...
    def __len__(self) -> int: ...


def dtype_of(record: type) -> np.dtype[np.void]:
    """The widest fields come first, so that none is padded."""
    codes = {float: "f8", int: "i4", bool: "?"}
    fields = record.__annotations__.items()
    return np.dtype([(name, codes[k]) for k in codes for name, kind in fields if kind is k], align=True)


def table(record: type, count: int, /, **columns: Any) -> Any:
    """An array of records. The columns that are not given are zero."""
    rows = np.zeros(count, dtype_of(record))
    for name, values in columns.items():
        rows[name] = values
    return rows


class Context(NamedTuple):
    # The instance, shared between threads.
    settings: inputs.Settings
    orders: Table[inputs.Order]
    tasks: Table[inputs.Task]
    modes: Table[inputs.Mode]
    machines: Table[inputs.Machine]
    fleet: Table[inputs.FleetRow]
    spans: Table[inputs.Span]
    changeovers: Floats  # Seconds by (table, from family, to family).
    seconds: Floats  # Of driving, by (from site, to site).
    seconds_to: Floats  # The same transposed, so that both legs of a detour are read along a row.
    km: Floats  # Like `seconds`. Empty if no vehicle pays for distance.
    km_to: Floats  # Like `seconds_to`.
    loads: Floats  # By (order, measure).
    capacities: Floats  # By (fleet row, measure).
    eligible: Any  # By (order, fleet row): whether the row's vehicles may take the order.
    neighbours: Any  # For each order, itself and then the orders nearest to it.
    collected: Ints  # The orders that need no trip.
    optional: Ints  # The first order of each block that may be left out.
    bookings: Floats  # The booked departures, if there are any.
    midnights: Floats  # When each day begins, from the one that holds the start.
    # The solution. Its parts are views of `raw`, which `journal.py` saves and restores.
    raw: Ints
    summary: state.Summary
    stops: Table[state.Stop]  # By order.
    trips: Table[state.Trip]  # By first stop.
    trip_loads: Floats  # By (first stop, measure).
    operations: Table[state.Operation]  # By task.
    sequence: Ints  # The orders by key.
    queues: Table[state.Queue]  # By machine.
    units_used: Ints  # By fleet row.
    booked: Ints  # By booking: whether a trip has taken it.
    tours: Table[state.Tour]
    # The working space of one thread.
    control: workspace.Control
    rng_state: Any
    figures: Table[workspace.Figure]
    moves: Table[workspace.Move]
    current: Ints  # A copy of `raw` as it was last accepted.
    best: Ints  # And of the best solution.
    pages: Table[workspace.Page]
    touched_pages: Ints  # The numbers of those that are touched.
    unsaved_pages: Ints  # And of those that are unsaved.
    samples: Floats  # By how much recent moves changed the objective.
    points: Table[workspace.Point]
    archive: Ints  # A copy of `raw` for each point.
    insertion: workspace.Insertion
    position: workspace.Position  # The best so far.
    candidates: Table[workspace.Position]  # Those that are still to be timed.
    block: Ints  # The orders that are being inserted.
    block_load: Floats  # Their load, by measure.
    trial: state.Tour  # The figures of a change that is being tried.
    legs: Table[workspace.Leg]  # By order.
    visits: Table[workspace.Visit]
    breakpoints: Table[workspace.Breakpoint]
    sorted_tasks: Ints  # As `sort_tasks` left them.
    heap: Ints  # The tasks that the next forward pass starts from.
    is_marked: Any  # By task: whether it is in the heap.
    moved_tasks: Ints  # The first that the present move has put on a machine.
    nodes: Table[workspace.FlowNode]  # The tasks, and after them the trips.
    arcs: Table[workspace.Arc]  # By (node that it leaves, kind of arc).
    removed: Ints  # The first orders of the missing blocks, in their sequence of insertion.
    removed_keys: Floats  # What they are sorted by.
    picked: Ints  # A list of orders or nodes that one function builds for its own use.
    counts: Ints  # Likewise a number for each task or machine.
