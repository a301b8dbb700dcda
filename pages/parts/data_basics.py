"""The short form that turns an orders file alone into a data set."""

import streamlit as st

from floor2door.tables import Dataset
from floor2door.tables.assemble.places import NO_PLANT
from floor2door.tables.assemble.travel import ASSUMED_SPEED_KMH
from pages.parts.state import Workspace

Values = dict[str, float | None]


def basics_form(space: Workspace) -> None:
    dataset = space.dataset
    lacks_plant = any(finding.message == NO_PLANT for finding in space.checked.errors)
    if not lacks_plant or dataset.tables.get("travel") or dataset.tables.get("distances"):
        return
    columns = {column for table in dataset.tables.values() for column in table.columns}
    asks_machines = "processing_minutes" in columns and not {"machines", "operations"} & set(dataset.tables)
    with st.form("data_basics"):
        st.markdown(
            "**A few facts about your plant complete the data.** You can change them later in the tables."
        )
        left, middle, right = st.columns(3, gap="large")
        with left:
            plant = _plant(flat="x" in columns and "lat" not in columns)
            start = (
                _start()
                if {"due", "earliest", "window", "release"} & columns and not dataset.setting("start")
                else ""
            )
        with middle:
            machines = _machines() if asks_machines else None
            roads = _roads(dataset)
        with right:
            fleet = None if dataset.tables.get("vehicles") else _fleet()
        if st.form_submit_button("Use these facts", type="primary", help="Adds them to the tables."):
            if None in plant.values():
                st.error("Give both of the plant's coordinates.", icon=":material/error:")
            else:
                completed = _completed(dataset, plant, machines, fleet, roads)
                space.edit(completed.with_setting("start", start) if start else completed)
                st.rerun()


def _plant(flat: bool) -> Values:
    st.caption("Plant")
    if flat:
        place: Values = {
            axis: st.number_input(f"Plant {axis} (km)", value=None, help="On the same map as the orders.")
            for axis in ("x", "y")
        }
    else:
        tip = "In degrees. In most online maps, a right click on the plant shows them."
        place = {
            "lat": st.number_input("Plant latitude", -90.0, 90.0, None, format="%.5f", help=tip),
            "lon": st.number_input("Plant longitude", -180.0, 180.0, None, format="%.5f", help=tip),
        }
    return place | {"service_minutes": st.number_input("Loading minutes", 0, help="Before each trip.")}


def _start() -> str:
    tip = "When work can begin, as 2027-03-08 06:00. Not needed if your times are plain minutes."
    return st.text_input("The plan starts at", placeholder="The earliest date, at 00:00", help=tip)


def _machines() -> tuple[int, float]:
    st.caption("Machines")
    return (
        st.number_input("Number of machines", 1, 200, help="Any of them can make any order."),
        st.number_input("Machine cost per hour", 0.0, help="The same for each machine."),
    )


def _roads(dataset: Dataset) -> Values:
    st.caption("Roads")
    roads: Values = {}
    if not dataset.setting("speed_kmh"):
        tip = "Over whole trips, towns included."
        roads["speed_kmh"] = st.number_input(
            "Average speed (km/h)", 1.0, 1000.0, ASSUMED_SPEED_KMH, 5.0, help=tip
        )
    if not dataset.setting("detour"):
        tip = "How much longer roads are than a straight line."
        roads["detour"] = st.number_input("Detour factor", 1.0, 5.0, 1.3, 0.05, help=tip)
    return roads


def _fleet() -> Values:
    st.caption("Fleet")
    return {
        "count": st.number_input(
            "Number of vehicles", 1, None, None, placeholder="Unlimited", help="Of one kind."
        ),
        "capacity": st.number_input(
            "Capacity of each",
            0.0,
            None,
            None,
            1.0,
            placeholder="No limit",
            help="In the unit of the orders' sizes.",
        ),
        "max_trips": st.number_input(
            "Trips for each", 1, help="More than 1 lets a vehicle come back and reload."
        ),
        "fixed_cost": st.number_input("Cost per vehicle used", 0.0, step=10.0, help="Paid once."),
        "cost_per_hour": st.number_input(
            "Vehicle cost per hour", 0.0, None, 60.0, 5.0, help="Driving and service."
        ),
    }


def _texts(values: Values) -> dict[str, str]:
    return {name: f"{value:.10g}" for name, value in values.items() if value is not None}


def _completed(
    dataset: Dataset, plant: Values, machines: tuple[int, float] | None, fleet: Values | None, roads: Values
) -> Dataset:
    row = {"site": "Plant", "role": "plant"} | _texts(plant)
    dataset = (
        dataset.with_rows("sites", [row])
        if dataset.tables.get("sites")
        else dataset.with_table("sites", [row])
    )
    if machines:
        cost = _texts({"cost_per_hour": machines[1]})
        dataset = dataset.with_table(
            "machines", [{"machine": f"M{n + 1}"} | cost for n in range(machines[0])]
        )
    if fleet:
        dataset = dataset.with_table(
            "vehicles", [{"vehicle": "Vehicle", "count": "unlimited"} | _texts(fleet)]
        )
    for name, text in _texts(roads).items():
        dataset = dataset.with_setting(name, text)
    return dataset
