"""The pins table, in both directions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from floor2door.model import Order, Pins, TripPin, Vehicle, VehiclePin
from floor2door.tables.assemble.lines import Lines
from floor2door.tables.assemble.machines import Named, Shop
from floor2door.tables.cells.typed import Row, Typed
from floor2door.tables.findings import listed, quoted, suggestion


def read_pins(
    typed: Typed, lines: Lines, orders: Mapping[str, Order], shop: Shop, fleet: Mapping[str, Vehicle]
) -> Pins:
    steps: dict[tuple[str, int], str] = {}
    vehicles: dict[str, VehiclePin] = {}
    trips: dict[str, list[Row]] = defaultdict(list)
    for row in typed if orders else ():
        if not (names := _pinned(row, lines)):
            continue
        if row["machine"] and (named := shop.named(row)):
            for name in names:
                _pin_step(row, orders[name], named, steps)
        if (row["trip"] or row["vehicle"]) and orders[names[0]].collect:
            message = f"{quoted(row['order'])} is collected, so it is on no trip: this pin was ignored."
            row.report("warning", "vehicle" if row["vehicle"] else "trip", message, "Remove the pin.")
        elif row["trip"]:
            trips[row["trip"]].append(row)
        elif pin := _vehicle(row, fleet):
            _pin_vehicle(row, pin, names, _with_siblings(lines, names), vehicles)
    return Pins(steps, vehicles, _trips(trips, lines, fleet))


def _pinned(row: Row, lines: Lines) -> Sequence[str]:
    if not row.needs("order"):
        return ()
    names = lines.named(row["order"])
    if not lines.every.named(row["order"]):
        message = f"Unknown order {quoted(row['order'])}: its pin was ignored."
        row.report("warning", "order", message, suggestion(row["order"], lines.rows))
    elif not any(map(row.filled, ("machine", "vehicle", "trip"))):
        row.error("order", "This row pins nothing.", "Give a machine, a vehicle or a trip.")
    return names


def _with_siblings(lines: Lines, names: Sequence[str]) -> list[str]:
    """These lines in their sequence, with the other lines of an order after the last that is named."""
    named = set(names)
    last = {lines.rows[name]["order"]: name for name in names}
    every = []
    for name in dict.fromkeys(names):
        order = lines.rows[name]["order"]
        every += [
            name,
            *(other for other in lines.named(order) if last[order] == name and other not in named),
        ]
    return every


def _pin_step(row: Row, order: Order, named: Named, pinned: dict[tuple[str, int], str]) -> None:
    modes = {s.number: tuple(mode for mode in s.modes if mode.machine in named.machines) for s in order.steps}
    able = [number for number in modes if modes[number]]
    number = row.get("step", able[0] if len(able) == 1 else None)
    step = next((step for step in order.steps if step.number == number), None)
    if step is None:
        numbers = ", ".join(map(str, modes)) or "none"
        row.error(
            "step", f"The pin must name one of the steps of {quoted(order.id)}.", f"Its steps are: {numbers}."
        )
    elif number not in able:
        remedy = f"Choose from {listed(mode.machine for mode in step.modes)}."
        row.error(
            "machine", f"{quoted(row['machine'])} can't do step {number} of {quoted(order.id)}.", remedy
        )
    elif len(modes[number]) > 1:
        remedy = f"Choose one of {listed(mode.machine for mode in modes[number])}."
        row.error("machine", f"A pin fixes one machine, but {quoted(row['machine'])} is several.", remedy)
    elif pinned.setdefault((order.id, number), modes[number][0].machine) != modes[number][0].machine:
        row.error("machine", "This step is pinned to another machine already.", "Keep one of the two pins.")


def _pin_vehicle(
    row: Row, pin: VehiclePin, names: Sequence[str], together: Sequence[str], pinned: dict[str, VehiclePin]
) -> None:
    others = [pinned[name] for name in together if name in pinned]
    clash = any(o.vehicle != pin.vehicle or len({o.unit, pin.unit} - {None}) > 1 for o in others)
    if clash or any(pinned.setdefault(name, pin) != pin for name in names):
        row.error("vehicle", "This order is pinned to another vehicle already.", "Keep one of the two pins.")


def _vehicle(row: Row, fleet: Mapping[str, Vehicle]) -> VehiclePin | None:
    if not row["vehicle"] or not row.names_one_of("vehicle", fleet, "vehicle", "vehicles"):
        return None
    count, unit = fleet[row["vehicle"]].count, row["unit"]
    if unit is not None and not 1 <= unit <= (unit if count is None else count):
        message = f"There is no unit {unit} of {quoted(row['vehicle'])}."
        row.error(
            "unit", message, "Units are numbered from 1 to the vehicle's count; leave it empty for any."
        )
    return VehiclePin(row["vehicle"], unit)


def _trips(trips: Mapping[str, list[Row]], lines: Lines, fleet: Mapping[str, Vehicle]) -> tuple[TripPin, ...]:
    pins, labels = [], dict[str, str]()
    for label, rows in trips.items():
        for row in rows:
            if labels.setdefault(lines.rows[lines.named(row["order"])[0]]["order"], label) != label:
                row.error("trip", "This order is on another pinned trip already.", "Keep it on one.")
        named = {pin for row in rows if (pin := _vehicle(row, fleet))}
        if not named and len(fleet) == 1:
            named = {VehiclePin(next(iter(fleet)))}
        names, units = {pin.vehicle for pin in named}, {pin.unit for pin in named} - {None}
        if len(names) != 1 or len(units) > 1:
            rows[0].error(
                "vehicle",
                f"The trip {quoted(label)} needs exactly one vehicle.",
                "Name the same in its rows.",
            )
        else:
            orders = tuple(
                _with_siblings(lines, [name for row in rows for name in lines.named(row["order"])])
            )
            pins.append(TripPin(orders, names.pop(), units.pop() if units else None))
    return tuple(pins)


def pin_rows(pins: Pins) -> list[dict[str, str]]:
    rows = [
        {"order": order, "step": str(step), "machine": name} for (order, step), name in pins.machines.items()
    ]
    rows += [{"order": order} | _unit(pin) for order, pin in pins.vehicles.items()]
    for number, trip in enumerate(pins.trips, 1):
        rows += [{"order": order} | _unit(trip) | {"trip": str(number)} for order in trip.orders]
    return rows


def _unit(pin: VehiclePin | TripPin) -> dict[str, str]:
    return {"vehicle": pin.vehicle, "unit": str(pin.unit or "")}
