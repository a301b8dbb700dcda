"""Order lines from one day to the next. A line's name changes when its order gains or loses another line."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace

from floor2door.model import Plan, Result
from floor2door.runs.day.orders import PLACE_COLUMNS
from floor2door.tables import Dataset
from floor2door.tables.assemble.lines import read_lines
from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.typed import Row
from floor2door.tables.dataset import EXPORTED
from floor2door.tables.setup.form import with_renamed
from floor2door.tables.versions.merge import ABOUT_ORDERS, line_names
from floor2door.tables.versions.sheet import Sheet

_OF_ORDER = ("site", "customer", "collect", "status", *PLACE_COLUMNS)
"""A line that is put back takes these from its order as it is today."""


def lines_by_order(dataset: Dataset) -> dict[str, dict[str, Row]]:
    """Each order's lines by their names, closed ones too."""
    orders: dict[str, dict[str, Row]] = defaultdict(dict)
    for name, row in read_lines(Reader(dataset.tables)).rows.items():
        orders[row["order"]][name] = row
    return dict(orders)


def new_names(old: Dataset, new: Dataset) -> dict[str, str]:
    """For each line of `old` that `new` still has, its name there."""
    today, names = lines_by_order(new), dict[str, str]()
    for order, lines in lines_by_order(old).items():
        names |= _matched(lines, today.get(order, {}))
    return names


def _matched(old: Mapping[str, Row], new: Mapping[str, Row]) -> dict[str, str]:
    """The product counts for more than the line's number, since work that is done belongs to a product."""
    found: dict[str, str] = {}
    free = dict(new)
    for columns in (("product", "line"), ("product",), ("line",)):
        for name, row in old.items():
            twins = (n for n, other in free.items() if all(row[c] == other[c] for c in columns))
            # With another product and no number, it is the same line only if its order has no other.
            can_tell = "product" in columns or row["line"] or len(old) == len(new) == 1
            if name not in found and can_tell and (twin := next(twins, None)):
                found[name] = twin
                del free[twin]
    return found


def with_lines_of(dataset: Dataset, source: Dataset, names: Collection[str]) -> Dataset:
    """With some lines of `source` added to their orders, together with their own steps.

    They count as part of the last export, so that the next one does not take them for typed by hand.
    """
    before, places = dataset, [place for place, name in line_names(source).items() if name in names]
    for table in (table for table in EXPORTED if table in dataset.tables):
        old = Sheet(source.tables, table)
        rows = [
            {column: text for column, text in old.rows[index].items() if column not in _OF_ORDER}
            for own, index in places
            if own == table
        ]
        if rows:
            upload = Sheet({**dataset.tables, table: dataset.as_uploaded[table]}, table)
            dataset = dataset.with_table(Sheet(dataset.tables, table).changed({}, rows, (), old))
            dataset = replace(
                dataset, uploaded={**dataset.uploaded, table: upload.changed({}, rows, (), old)}
            )
    return _with_own_steps(dataset, before, source, names)


def _with_own_steps(dataset: Dataset, before: Dataset, source: Dataset, names: Collection[str]) -> Dataset:
    """Other tables follow the renamed lines. Steps of a whole order still hold for all its lines."""
    routed = {row.get("order") for row in source.rows("operations")}
    renamed = {was: now for was, now in new_names(before, dataset).items() if was != now}
    for table in ABOUT_ORDERS:
        own = {was: now for was, now in renamed.items() if table != "operations" or was not in routed}
        dataset = with_renamed(dataset, own, {table: "order"})
    back = {was: now for was, now in new_names(source, dataset).items() if was in names}
    steps = [
        row | {"order": back[row["order"]]} for row in source.rows("operations") if row.get("order") in back
    ]
    return dataset.with_rows("operations", steps) if steps else dataset


def with_new_names(result: Result, names: Mapping[str, str]) -> Result:
    """An older result with today's names in its plan and its deliveries."""
    assert result.plan is not None and result.evaluation is not None
    taken = set(names.values())

    def new(name: str) -> str:
        return names.get(name, f"{name} (gone)" if name in taken else name)

    old = result.plan
    plan: Plan = replace(
        old,
        operations=tuple(replace(each, order=new(each.order)) for each in old.operations),
        trips=tuple(
            replace(trip, stops=tuple(replace(stop, order=new(stop.order)) for stop in trip.stops))
            for trip in old.trips
        ),
        unplanned=tuple(replace(each, order=new(each.order)) for each in old.unplanned),
    )
    deliveries = {new(n): replace(each, order=new(n)) for n, each in result.evaluation.deliveries.items()}
    return replace(result, plan=plan, evaluation=replace(result.evaluation, deliveries=deliveries))
