"""What a new export changed, as a sentence and as tables."""

from collections.abc import Iterable

import pandas as pd

from floor2door.tables import Dataset
from floor2door.tables.assemble.lines import read_lines
from floor2door.tables.cells.reader import Reader
from floor2door.tables.cells.values import value_text
from floor2door.tables.dataset import EXPORTED
from floor2door.tables.versions.merge import Change, Correction, Merge
from floor2door.wording import count, names

_FACTS = {"customer": "Customer", "product": "Product", "quantity": "Quantity", "due": "Due"}
_EMPTY = "(empty)"


def merge_summary(merge: Merge) -> str:
    """`6 new, 2 changed and 7 gone. 1 correction of yours is kept.`"""
    text = f"{len(merge.new):,} new, {len(merge.changed_orders):,} changed and {len(merge.gone):,} gone."
    if not (merge.new or merge.changed or merge.gone):
        text = "No order is new, changed or gone."
    if merge.new_columns:
        text += f" It adds {names(merge.new_columns)} to the columns."
    if merge.kept:
        verb = "is" if len(merge.kept) == 1 else "are"
        text += f" {count(len(merge.kept), 'correction')} of yours {verb} kept."
    return text


def orders_table(dataset: Dataset, orders: Iterable[str]) -> pd.DataFrame:
    """Enough about each of these orders to recognise it."""
    rows = read_lines(Reader(dataset.tables)).rows
    table = pd.DataFrame(
        [[name, *(value_text(rows[name][column]) for column in _FACTS)] for name in orders if name in rows],
        columns=["Order", *_FACTS.values()],
    )
    return table.loc[:, (table != "").any()]


def changes_table(changes: Iterable[Change]) -> pd.DataFrame:
    rows = [[_row(each), each.heading, each.old or _EMPTY, each.new or _EMPTY] for each in changes]
    return pd.DataFrame(rows, columns=["Order", "Column", "From", "To"])


def corrections_table(corrections: Iterable[Correction]) -> pd.DataFrame:
    rows = [[_row(each), each.heading, each.typed or _EMPTY, each.exported or _EMPTY] for each in corrections]
    return pd.DataFrame(rows, columns=["Order", "Column", "You typed", "The export has"])


def _row(cell: Change | Correction) -> str:
    return cell.row if cell.table in EXPORTED else f"{cell.row} (in {cell.table})"
