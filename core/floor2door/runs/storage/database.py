"""The SQLite file behind saved work: its schema, upgrades, transactions and errors."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock

from floor2door.folders import data_folder
from floor2door.model import InputError

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        # The document comes last, so that listing the other columns never reads through it.
        """CREATE TABLE items (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            kind TEXT NOT NULL,
            name TEXT NOT NULL,
            saved TEXT NOT NULL,
            facts TEXT NOT NULL,
            document TEXT NOT NULL,
            UNIQUE (kind, name)
        )""",
    ),
    (
        "CREATE TABLE parts (digest TEXT PRIMARY KEY, content BLOB NOT NULL)",
        "CREATE TABLE holds (owner TEXT, digest TEXT, PRIMARY KEY (owner, digest)) WITHOUT ROWID",
        "CREATE INDEX holds_by_digest ON holds (digest)",
        """CREATE TABLE plants (
            id INTEGER PRIMARY KEY,
            name TEXT NOT NULL UNIQUE,
            revision INTEGER NOT NULL,
            used TEXT NOT NULL,
            document TEXT NOT NULL
        )""",
        """CREATE TABLE published (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            plant INTEGER NOT NULL,
            label TEXT NOT NULL,
            published TEXT NOT NULL,
            facts TEXT NOT NULL,
            digest TEXT NOT NULL
        )""",
        "CREATE TABLE desks (browser TEXT PRIMARY KEY, seen TEXT NOT NULL, document TEXT NOT NULL)",
        "CREATE TABLE marks (name TEXT PRIMARY KEY)",
    ),
)
"""Entry n takes the schema from version n to n + 1. Add to the end, and never change a released entry."""
FILE_NAME = "saved-work.sqlite3"
LOCK_WAIT_SECONDS = 30.0
_UNWRITABLE = (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)


class StoreError(InputError):
    """Saved work can't be read or written. What was saved before is as it was."""


def store_path(folder: Path | None = None) -> Path:
    return (folder or data_folder()) / FILE_NAME


def now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


@contextmanager
def transaction(path: Path, *, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All of the block happens, or none of it. Reading needs no free space, and creates no file."""
    try:
        if write and not path.exists():
            _create(path)
        with closing(_open(path, write)) as connection:
            connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield connection
            connection.execute("COMMIT")
    except (sqlite3.Error, OSError) as error:
        raise StoreError(_explain(error, path)) from error


def was_emptied(path: Path) -> bool:
    """Whether the file was found with nothing in it, and since then nobody has said OK or imported."""
    with transaction(path) as database:
        return database.execute("SELECT 1 FROM marks WHERE name = 'emptied'").fetchone() is not None


def acknowledge_emptied(path: Path) -> None:
    with transaction(path, write=True) as database:
        clear_emptied(database)


def clear_emptied(database: sqlite3.Connection) -> None:
    database.execute("DELETE FROM marks WHERE name = 'emptied'")


def _connect(target: Path | str) -> sqlite3.Connection:
    return sqlite3.connect(target, LOCK_WAIT_SECONDS, isolation_level=None)


def _create(path: Path) -> None:
    """The file appears with its schema in it. So an empty file always means that something emptied it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_suffix(".lock"), LOCK_WAIT_SECONDS):
        if not path.exists():
            draft = path.with_suffix(".new")
            draft.unlink(missing_ok=True)
            with closing(_connect(draft)) as connection:
                _upgrade(connection, path, existed=False)
            draft.replace(path)


def _open(path: Path, write: bool) -> sqlite3.Connection:
    """A connection to the present schema. An old file that can't be written is read from a copy in memory."""
    existed = path.exists()
    with ExitStack() as on_failure:
        connection = on_failure.enter_context(closing(_connect(path if existed else ":memory:")))
        connection.execute("PRAGMA synchronous = FULL")
        try:
            _upgrade(connection, path, existed)
        except sqlite3.OperationalError as error:
            if write or _code(error) not in _UNWRITABLE:
                raise
            connection.rollback()
            connection.backup(copy := _connect(":memory:"))
            _upgrade(copy, path, existed)
            return copy
        on_failure.pop_all()
        return connection


def _upgrade(connection: sqlite3.Connection, path: Path, existed: bool) -> None:
    if _version(connection, path) == len(MIGRATIONS):
        return
    connection.execute("BEGIN IMMEDIATE")
    # Asked again under the lock: another process may have just done the upgrade.
    version = _version(connection, path)
    for migration in MIGRATIONS[version:]:
        for statement in migration:
            connection.execute(statement)
    if existed and version == 0:
        connection.execute("INSERT INTO marks VALUES ('emptied')")
    connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
    connection.execute("COMMIT")


def _version(connection: sqlite3.Connection, path: Path) -> int:
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > len(MIGRATIONS):
        raise StoreError(
            f"The saved work in {path} was written by a newer Floor2Door (schema {version}; this version "
            f"knows up to {len(MIGRATIONS)}), and has been left untouched. Update Floor2Door, or set "
            "FLOOR2DOOR_HOME to another folder."
        )
    return version


def _code(error: Exception) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def _explain(error: sqlite3.Error | OSError, path: Path) -> str:
    code = _code(error)
    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
        return (
            f"The disk that holds {path} is full or failing, so nothing was changed. "
            "What was saved before is safe. Free some space and try again."
        )
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return f"Another program has locked {path}, so nothing was changed. Close it and try again."
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return (
            f"{path} is damaged, or is not Floor2Door's, and has been left untouched. "
            "Restore it from a backup, or move it away to start afresh."
        )
    cause = error.strerror if isinstance(error, OSError) else error
    return (
        f"Saved work can't be kept in {path.parent} ({cause}). "
        "Make that folder writable and free some space in it, or set FLOOR2DOOR_HOME to another."
    )
