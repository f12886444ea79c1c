"""The record's file: opening it, its version, and taking turns at it."""

import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..basics.errors import DataError
from ..basics.formats import StoredFormat

FILE, LOCK = "record.sqlite", ".record.lock"
FORMAT = StoredFormat("record", version=1)
"""A migration is given the open database and returns it, within the transaction that first opens it."""

_APPLICATION = int.from_bytes(b"DARr")
_SCHEMA = Path(__file__).with_name("schema.sql")
_TABLES = ("entries", "missed_days", "limits", "details", "comments")
_BUSY_SECONDS, _TURN_SECONDS = 60, 3600


class RecordError(DataError):
    """The record itself cannot be read or written, which stops every fund."""


@contextmanager
def transaction(folder: Path, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All that is written within it is kept, or nothing. Until a first write, the record is empty."""
    path = folder / FILE
    place = path if write or path.exists() else ":memory:"
    try:
        with closing(sqlite3.connect(place, timeout=_BUSY_SECONDS, isolation_level=None)) as base:
            base.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            if _is_made(base):
                yield base
            elif write:
                _make(base)
                yield base
            else:
                with closing(sqlite3.connect(":memory:")) as empty:
                    _make(empty)
                    yield empty
            base.execute("COMMIT")
    except sqlite3.Error as error:
        raise _explained(error) from None


@contextmanager
def turn(folder: Path, on_waiting: Callable[[], None] = lambda: None) -> Iterator[None]:
    """One run at a time, since each day builds on the last. The system frees a killed run's lock."""
    give_up = time.monotonic() + _TURN_SECONDS
    try:
        lock = sqlite3.connect(folder / LOCK, timeout=0.2, isolation_level=None)
    except sqlite3.Error as error:
        raise _explained(error) from None
    with closing(lock):
        while not _takes(lock):
            if time.monotonic() > give_up:
                raise RecordError(
                    "Another run has held this workspace for an hour. Stop that one first."
                )
            on_waiting()
        yield


def _takes(lock: sqlite3.Connection) -> bool:
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        if error.sqlite_errorname != "SQLITE_BUSY":
            raise _explained(error) from None
        return False
    return True


def _is_made(base: sqlite3.Connection) -> bool:
    """Whether the database is a record. One of an earlier version is brought up to date."""
    (version,), (application,) = (
        base.execute(f"PRAGMA {name}").fetchone() for name in ("user_version", "application_id")
    )
    if application == _APPLICATION and version > FORMAT.version:
        raise RecordError(f"{FILE} was written by a later release. Upgrade DAR Risk to open it.")
    if application != _APPLICATION and base.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise RecordError(f"{FILE} is some other program's database. Move it out of the workspace.")
    if application == _APPLICATION and version < FORMAT.version:
        FORMAT.upgraded(base, version).execute(f"PRAGMA user_version = {FORMAT.version}")
    return bool(application == _APPLICATION)


def _make(base: sqlite3.Connection) -> None:
    """Statement by statement, since sqlite3's executescript would end the transaction."""
    for statement in _SCHEMA.read_text(encoding="utf-8").split(";\n"):
        base.execute(statement)
    for table in _TABLES:
        for action in ("update", "delete"):
            base.execute(
                f"CREATE TRIGGER {table}_no_{action} BEFORE {action} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'The record is only ever added to.'); END"
            )
    base.execute(f"PRAGMA application_id = {_APPLICATION}")
    base.execute(f"PRAGMA user_version = {FORMAT.version}")


def _explained(error: sqlite3.Error) -> RecordError:
    code = getattr(error, "sqlite_errorname", "")
    if code.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")):
        way_out = "It is damaged: restore a copy, or move it away to start a new record."
    elif code.startswith("SQLITE_BUSY"):
        way_out = "Close the other program that has it open, and try again."
    else:
        way_out = "What it held is kept. Check the disk's space and the folder's rights, and try again."
    return RecordError(f"{FILE} cannot be used: {error}. {way_out}")
