"""Plan files on disk."""

import json
import os
from pathlib import Path
from uuid import uuid4

from floor2door.model import Front, InputError, Problem, Result
from floor2door.tables.export.from_json import result_from_json
from floor2door.tables.export.to_json import Json, front_to_json, result_to_json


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


def read_plan(path: str | Path, problem: Problem) -> Result:
    """The plan in a file, evaluated against `problem`."""
    return result_from_json(read_json(path), problem)


def save(path: str | Path, problem: Problem, outcome: Result | Front) -> None:
    """Write a plan or a front as JSON or, if the name ends in .xlsx, as a workbook."""
    front = outcome if isinstance(outcome, Front) else None
    if Path(path).suffix.lower() != ".xlsx":
        data = (
            result_to_json(outcome, problem)
            if isinstance(outcome, Result)
            else front_to_json(outcome, problem)
        )
        write_atomically(path, json_bytes(data))
        return
    from floor2door.tables.export.workbook import plan_workbook

    if isinstance(outcome, Front):
        if not outcome.plans:
            raise InputError(f"There is no plan to write to {path}. {outcome.reason}")
        outcome = outcome.plans[len(outcome.plans) // 2]
    write_atomically(path, plan_workbook(problem, outcome, front))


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
