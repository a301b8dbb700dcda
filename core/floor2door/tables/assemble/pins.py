"""The pins table, in both directions."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from floor2door.model import Order, Pins, TripPin, Vehicle, VehiclePin
from floor2door.tables.cells.typed import Row, Typed
from floor2door.tables.findings import listed, quoted, suggestion


def read_pins(
    typed: Typed, orders: Mapping[str, Order], machines: Collection[str], fleet: Mapping[str, Vehicle]
) -> Pins:
    steps: dict[tuple[str, int], str] = {}
    vehicles: dict[str, VehiclePin] = {}
    trips: dict[str, list[Row]] = defaultdict(list)
    for row in typed if orders else ():
        if not row.needs("order"):
            continue
        if row["order"] not in orders:
            message = f"Unknown order {quoted(row['order'])}: its pin was ignored."
            row.report("warning", "order", message, suggestion(row["order"], orders))
            continue
        if not any(map(row.filled, ("machine", "vehicle", "trip"))):
            row.error("order", "This row pins nothing.", "Give a machine, a vehicle or a trip.")
        if row["machine"] and row.names_one_of("machine", machines, "machine", "machines"):
            _pin_step(row, orders[row["order"]], steps)
        if row["trip"]:
            trips[row["trip"]].append(row)
        elif (pin := _vehicle(row, fleet)) and vehicles.setdefault(row["order"], pin) != pin:
            row.error(
                "vehicle", "This order is pinned to another vehicle already.", "Keep one of the two pins."
            )
    return Pins(steps, vehicles, _trips(trips, fleet))


def _pin_step(row: Row, order: Order, pinned: dict[tuple[str, int], str]) -> None:
    able = [step.number for step in order.steps if any(mode.machine == row["machine"] for mode in step.modes)]
    number = row.get("step", able[0] if len(able) == 1 else None)
    step = next((step for step in order.steps if step.number == number), None)
    if step is None:
        numbers = ", ".join(str(step.number) for step in order.steps) or "none"
        row.error(
            "step", f"The pin must name one of the steps of {quoted(order.id)}.", f"Its steps are: {numbers}."
        )
    elif number not in able:
        remedy = f"Choose from {listed(mode.machine for mode in step.modes)}."
        row.error(
            "machine", f"{quoted(row['machine'])} can't do step {number} of {quoted(order.id)}.", remedy
        )
    elif pinned.setdefault((order.id, number), row["machine"]) != row["machine"]:
        row.error("machine", "This step is pinned to another machine already.", "Keep one of the two pins.")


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


def _trips(trips: Mapping[str, list[Row]], fleet: Mapping[str, Vehicle]) -> tuple[TripPin, ...]:
    pins, labels = [], dict[str, str]()
    for label, rows in trips.items():
        for row in rows:
            if labels.setdefault(row["order"], label) != label:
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
            orders = tuple(dict.fromkeys(row["order"] for row in rows))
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
