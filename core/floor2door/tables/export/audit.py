"""Compares the figures that a plan file states with the evaluator's."""

from collections.abc import Iterator
from typing import NamedTuple

from floor2door.model import Result
from floor2door.tables.export.from_json import entries, same_figure
from floor2door.tables.export.json_value import Value
from floor2door.tables.export.to_json import result_to_json


class Misstatement(NamedTuple):
    name: str
    stated: float
    actual: float


def misstated(data: object, index: int, result: Result) -> list[Misstatement]:
    """The wrong figures of the file's plan number `index`, which was read as `result`."""
    stated, actual = entries(data)[index].raw, result_to_json(result)
    return list(_differences(stated, {key: actual[key] for key in ("objective", "kpis")}, ""))


def _differences(stated: object, actual: object, name: str) -> Iterator[Misstatement]:
    if isinstance(stated, dict) and isinstance(actual, dict):
        for key in actual:
            yield from _differences(stated.get(key), actual[key], f"{name}.{key}" if name else key)
    elif isinstance(stated, int | float) and isinstance(actual, int | float):
        figure = Value(stated, name).number()
        if not same_figure(figure, actual):
            yield Misstatement(name, figure, actual)
