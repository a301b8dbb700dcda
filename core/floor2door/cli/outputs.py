"""The files of `--out`: checked before a solve is spent on them, and written whole or not at all."""

import tempfile
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

from floor2door.cli.console import remark
from floor2door.cli.inputs import Inputs
from floor2door.model import Front, InputError, Result
from floor2door.tables.export import front_to_json, json_bytes, result_to_json, write_atomically


def check_outputs(names: Sequence[str], data: str) -> list[Path]:
    paths = [Path(name).expanduser() for name in dict.fromkeys(names)]
    for path in paths:
        if path.suffix.lower() not in (".json", ".xlsx"):
            raise InputError(
                f"Can't tell what to write to {path}. Give --out a name ending in .json or .xlsx."
            )
        try:
            _check_place(path, Path(data).expanduser())
        except OSError as error:
            raise InputError(f"Can't write {path}: {error.strerror}. Choose another --out.") from error
    return paths


def _check_place(path: Path, data: Path) -> None:
    if path.is_dir():
        raise InputError(f"Can't write {path}: it is a folder. Give --out the name of a file.")
    if not path.parent.is_dir():
        raise InputError(f"Can't write {path}: there is no folder {path.parent}. Create it first.")
    if path.exists():
        if data.exists() and path.samefile(data):
            raise InputError(f"Writing {path} would replace the data set itself. Choose another --out.")
        path.open("ab").close()  # Fails for a file that is read-only, or open in Excel.
    tempfile.TemporaryFile(dir=path.resolve().parent).close()


def write_result(paths: Sequence[Path], inputs: Inputs, result: Result) -> None:
    write(
        paths, lambda: json_bytes(result_to_json(result, inputs.problem)), lambda: _workbook(inputs, result)
    )


def write_front(paths: Sequence[Path], inputs: Inputs, front: Front, shown: Result) -> None:
    write(
        paths,
        lambda: json_bytes(front_to_json(front, inputs.problem)),
        lambda: _workbook(inputs, shown, front),
    )


def write(paths: Sequence[Path], json: Callable[[], bytes], workbook: Callable[[], bytes]) -> None:
    """Write every file that can be written before complaining of those that can't."""
    content = {".json": cache(json), ".xlsx": cache(workbook)}
    failures = []
    for path in sorted(paths, key=lambda path: path.suffix.lower()):
        try:
            write_atomically(path, content[path.suffix.lower()]())
        except OSError as error:
            failures.append(f"Can't write {path}: {error.strerror}. Choose another --out.")
        else:
            remark(f"Wrote {path}")
    if failures:
        raise InputError("\n".join(failures))


def _workbook(inputs: Inputs, result: Result, front: Front | None = None) -> bytes:
    from floor2door.tables.export.workbook import plan_workbook

    return plan_workbook(inputs.problem, result, front, inputs.dataset)
