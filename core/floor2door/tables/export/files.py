"""Plan files on disk."""

import json
import os
from collections.abc import Collection
from datetime import date
from pathlib import Path
from uuid import uuid4

from floor2door.model import Front, InputError, Problem, Result
from floor2door.tables.dataset import Dataset
from floor2door.tables.export.agenda import Agenda
from floor2door.tables.export.flat import plan_csv
from floor2door.tables.export.from_json import result_from_json
from floor2door.tables.export.paperwork import Paperwork, Period, paperwork, period_of
from floor2door.tables.export.to_json import Json, front_to_json, result_to_json
from floor2door.tables.export.wording import standing

FOR_ONE_PLAN = (".xlsx", ".pdf", ".csv")
"""The files that show one plan, even of a front."""


def json_bytes(data: Json) -> bytes:
    return (json.dumps(data, indent=2, allow_nan=False) + "\n").encode()


def read_json(path: str | Path) -> object:
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Can't read the plan file {path}: {error.strerror}.") from error
    try:
        return json.loads(content)
    except json.JSONDecodeError as error:
        where = f" (line {error.lineno}, column {error.colno}: {error.msg})"
    except (ValueError, RecursionError):
        where = ""
    raise InputError(f"{path} is not a JSON plan file{where}. Save a plan with --out plan.json.")


def read_plan(path: str | Path, problem: Problem, *, any_start: bool = False) -> Result:
    """The plan in a file, evaluated against `problem`.

    With `any_start`, the plan may have another start than `problem`. Its times then count from the latter's.
    """
    return result_from_json(read_json(path), problem, any_start)


def save(
    path: str | Path,
    problem: Problem,
    outcome: Result | Front,
    *,
    day: date | int | str | None = None,
    shift: str | None = None,
    dataset: Dataset | None = None,
) -> None:
    """Write a plan or a front as a workbook (.xlsx), as paperwork (.pdf), as a table (.csv) or else as JSON.

    With a `day`, and perhaps a `shift` such as `06:00-14:00`, a PDF or a workbook holds only that paperwork.
    The problem's `dataset` adds the inputs to a workbook, and the planner's own columns to a table.
    """
    suffix, front = Path(path).suffix.lower(), outcome if isinstance(outcome, Front) else None
    period = chosen_period(problem, day, shift, [suffix])
    if suffix not in FOR_ONE_PLAN:
        data = (
            result_to_json(outcome, problem)
            if isinstance(outcome, Result)
            else front_to_json(outcome, problem)
        )
        write_atomically(path, json_bytes(data))
        return
    if isinstance(outcome, Front):
        if not outcome.plans:
            raise InputError(f"There is no plan to write to {path}. {outcome.reason}")
        outcome = outcome.plans[len(outcome.plans) // 2]
    write_atomically(path, plan_bytes(suffix, problem, outcome, front, dataset, period))


def chosen_period(
    problem: Problem, day: date | int | str | None, shift: str | None, suffixes: Collection[str]
) -> Period | None:
    """None means the whole plan. `suffixes` are those of the files that are to be written."""
    if day is None and shift is not None:
        raise InputError("A shift needs a day. Give the day on which it starts, too.")
    if day is not None and not {".pdf", ".xlsx"}.intersection(suffixes):
        raise InputError("A day is for paperwork. Write to a file whose name ends in .pdf or .xlsx.")
    return None if day is None else period_of(problem, day, shift)


def plan_bytes(
    suffix: str,
    problem: Problem,
    result: Result,
    front: Front | None = None,
    dataset: Dataset | None = None,
    period: Period | None = None,
) -> bytes:
    """One of the files `FOR_ONE_PLAN`. Without a plan it lists nothing, and still replaces an older one."""
    if suffix == ".csv":
        return plan_csv(problem, result, dataset)
    if suffix == ".pdf":
        from floor2door.tables.export.pdf import paperwork_pdf

        return paperwork_pdf(_paperwork(problem, result, period))
    from floor2door.tables.export.workbook import paperwork_workbook, plan_workbook

    if period is not None:
        return paperwork_workbook(problem, _paperwork(problem, result, period))
    return plan_workbook(problem, result, front, dataset)


def _paperwork(problem: Problem, result: Result, period: Period | None) -> Paperwork:
    if result.plan is None:
        return Paperwork(standing(result), [], "")
    return paperwork(Agenda.of(problem, result), period)


def write_atomically(path: str | Path, content: bytes) -> None:
    """Replace a file whole, so that a crash or a full disk leaves the old one intact."""
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
