"""Edits of whole orders: putting them back, taking them out, and overruling their status."""

from collections.abc import Collection
from dataclasses import replace

from floor2door.model import Problem
from floor2door.tables import SCHEMA, Dataset
from floor2door.tables.dataset import EXPORTED
from floor2door.tables.setup.form import with_texts
from floor2door.tables.table import Field
from floor2door.tables.versions.rows import aligned

PLACE_COLUMNS = ("lat", "lon", "coordinates", "x", "y", "address", "postcode", "town", "region", "country")
_BY_ORDER = (*EXPORTED, "operations")


def order_names(dataset: Dataset) -> set[str]:
    return _keys(dataset, "orders")


def with_orders_of(dataset: Dataset, source: Dataset, problem: Problem, names: Collection[str]) -> Dataset:
    """With some whole orders of `source`, whose problem is given, and the steps and sites that they need.

    They count as part of the last export, so that the next one does not take them for typed by hand.
    """
    orders = [order for order in problem.orders if (order.line_of or order.id) in names]
    own, theirs = (replace(each, tables={**each.tables, **each.as_uploaded}) for each in (dataset, source))
    for table in _BY_ORDER:
        dataset = _with_rows_of(dataset, source, table, {*names, *(order.id for order in orders)})
    for table in EXPORTED:
        own = _with_rows_of(own, theirs, table, set(names))
    dataset = _with_rows_of(dataset, source, "sites", {order.site for order in orders})
    uploaded = {name: own.tables[name] for name in EXPORTED if name in own.tables}
    return replace(dataset, uploaded={**dataset.uploaded, **uploaded})


def _with_rows_of(dataset: Dataset, source: Dataset, name: str, keys: set[str]) -> Dataset:
    """With the rows of one table of `source` whose first column has one of these keys, unless it has some."""
    lacking = (keys & _keys(source, name)) - _keys(dataset, name)
    if not lacking or (both := aligned(name, (source, dataset))) is None:
        return dataset
    old, new = both.versions
    rows = new | {key: row for key, row in old.items() if key[0][0] in lacking}
    return dataset.with_table(both.table(rows, like=int(name in dataset.tables)))


def _keys(dataset: Dataset, name: str) -> set[str]:
    return set(dataset.tables[name].texts(SCHEMA[name].key)) if name in dataset.tables else set()


def without_orders(dataset: Dataset, problem: Problem, names: Collection[str]) -> Dataset:
    """Without these whole orders, their lines and their own steps."""
    gone = {*names, *(order.id for order in problem.orders if order.line_of in names)}
    agents = set(dataset.tables["orders"].texts("agent"))
    for table in (dataset.tables[name] for name in _BY_ORDER if name in dataset.tables):
        rest = table.without([text in gone for text in table.texts("order")])
        if len(rest) < len(table):
            dataset = dataset.with_table(rest if len(rest) else table.name)
    for agent in agents - set(dataset.tables["orders"].texts("agent")) - {""}:
        dataset = dataset.with_setting(f"delta.{agent}", "")
    # Without such a row, a travel table's plant is known only as the one site that no order goes to.
    if dataset.tables.keys() & {"travel", "distances"} and problem.plant.id not in _keys(dataset, "sites"):
        dataset = dataset.with_rows("sites", [{"site": problem.plant.id, "role": "plant"}])
    return dataset


def with_places_handed_on(dataset: Dataset, leaving: Collection[str]) -> Dataset:
    """Where only a leaving order's row says where its site is, the next order to that site gets its cells."""
    table = dataset.tables["orders"]
    positions = [position for column in PLACE_COLUMNS for position in table.positions(column)]
    placed: dict[str, int] = {}
    staying: dict[str, list[int]] = {}
    for index, (order, site) in enumerate(zip(table.texts("order"), table.texts("site"), strict=True)):
        if site and order not in leaving:
            staying.setdefault(site, []).append(index)
        elif site and any(table.cells[position][index] for position in positions):
            placed.setdefault(site, index)
    cells = {
        (staying[site][0], position): table.cells[position][source]
        for site, source in placed.items()
        if site in staying and not any(table.cells[p][index] for p in positions for index in staying[site])
        for position in positions
    }
    return dataset.with_table(table.edited(cells)) if cells else dataset


def with_status_emptied(dataset: Dataset, names: Collection[str]) -> Dataset:
    """These whole orders' status cells are emptied, so that the progress table alone speaks for them."""
    for table in (dataset.tables[name] for name in EXPORTED if name in dataset.tables):
        cells = enumerate(zip(table.texts("order"), table.texts("status"), strict=True))
        texts = {index: "" for index, (order, status) in cells if status and order in names}
        dataset = with_texts(dataset, table.name, "status", texts)
    return dataset


def without_statuses(dataset: Dataset) -> Dataset:
    for table in (dataset.tables[name] for name in EXPORTED if name in dataset.tables):
        dataset = dataset.with_table(table.with_fields(dict.fromkeys(table.positions("status"), Field())))
    return dataset
