"""The plan file, written and read. The packages `workbook` and `pdf` are loaded only on use."""

from floor2door.tables.export.audit import misstated
from floor2door.tables.export.files import json_bytes, read_json, read_plan, save, write_atomically
from floor2door.tables.export.from_json import front_from_json, result_from_json, results_from_json
from floor2door.tables.export.to_json import front_to_json, result_to_json, sweep_to_json

__all__ = [
    "front_from_json",
    "front_to_json",
    "json_bytes",
    "misstated",
    "read_json",
    "read_plan",
    "result_from_json",
    "result_to_json",
    "results_from_json",
    "save",
    "sweep_to_json",
    "write_atomically",
]
