"""Files as a planner uploads them, and the next day's export."""

from floor2door.tables import read_dataset
from floor2door.tables.versions.merge import merge_export


def csv_files(**texts):
    """A file for each text, named after its keyword."""
    return {f"{name}.csv": text.encode() for name, text in texts.items()}


def from_csv(**texts):
    return read_dataset(csv_files(**texts))


def with_next_orders(before, added):
    return merge_export(before, added).dataset
