"""A ledger's SQLite file: its tables, its version, and what to say when it cannot be used."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

from dpviz.errors import InputError

APPLICATION_ID = int.from_bytes(b"dpvz")
VERSION = 2
WAIT_SECONDS = 60.0

# Amounts are decimal text, since a sum of floats is not exact.
_TABLES = (
    """CREATE TABLE budget (
        created TEXT NOT NULL,
        epsilon TEXT NOT NULL,
        delta TEXT NOT NULL,
        practice INTEGER NOT NULL
    )""",
    """CREATE TABLE charges (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        time TEXT NOT NULL,
        request TEXT NOT NULL UNIQUE,
        kind TEXT NOT NULL,
        algorithm TEXT NOT NULL,
        settings TEXT NOT NULL,
        person TEXT,
        epsilon TEXT NOT NULL,
        delta TEXT NOT NULL,
        result TEXT
    )""",
)


class LedgerError(InputError):
    """A ledger cannot be used, or refuses a charge."""


@contextmanager
def created(path: Path) -> Iterator[sqlite3.Connection]:
    """A new file with empty tables, inside the transaction that makes it a ledger."""
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        raise LedgerError(
            f"{path} already exists, and a ledger is never written over anything. Choose another name."
        ) from None
    except (OSError, ValueError) as error:
        raise LedgerError(f"Cannot create the ledger {path}: {_reason(error)}. Check its folder.") from None
    with _connected(path) as database:
        database.execute("BEGIN EXCLUSIVE")
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        database.execute("PRAGMA user_version = 1")
        for table in _TABLES:
            database.execute(table)
        yield database
        database.execute("COMMIT")


@contextmanager
def opened(path: Path, *, to_write: bool = False) -> Iterator[sqlite3.Connection]:
    """The ledger, inside a transaction. A writer has the file to itself until it leaves, commits or not."""
    try:
        path.stat()
    except FileNotFoundError:
        raise LedgerError(
            f"There is no ledger at {path}. Check the path, or start one with: "
            "dpviz ledger init FILE --epsilon E --delta D"
        ) from None
    except (OSError, ValueError) as error:
        raise LedgerError(f"Cannot open the ledger {path}: {_reason(error)}. Check the path.") from None
    if not path.is_file():
        raise _foreign(path)
    with _connected(path) as database:
        database.execute("BEGIN EXCLUSIVE" if to_write else "BEGIN")
        _require_ours(database, path)
        if to_write:
            # Only once the lock is won: writers that each kept a shared lock would wait on one another.
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
            if database.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
                raise damaged(path)
        yield database


def has_counts(database: sqlite3.Connection) -> bool:
    return bool(database.execute("PRAGMA user_version").fetchone()[0] >= 2)


def allow_counts(database: sqlite3.Connection) -> None:
    """Move to version 2, only once it is needed. An older dpviz would call such a charge's unit a row."""
    if not has_counts(database):
        database.execute("ALTER TABLE charges ADD COLUMN counted INTEGER NOT NULL DEFAULT 0")
        database.execute("PRAGMA user_version = 2")


def address_of(path: PurePath) -> str:
    """It never creates a file, and reads a write-protected one. SQLite wants a server inside the path."""
    rooted = "/" * (not path.as_posix().startswith("/")) + path.as_posix()
    return f"file://{quote(rooted, '/:', errors='surrogateescape')}?mode=rw"


def damaged(path: Path) -> LedgerError:
    return LedgerError(
        f"The ledger {path} is damaged, so what it has spent is unknown. Restore a copy made since its last "
        "charge, or start a new ledger with only what you know to be left."
    )


@contextmanager
def _connected(path: Path) -> Iterator[sqlite3.Connection]:
    address = address_of(path.absolute())
    try:
        with closing(
            sqlite3.connect(address, timeout=WAIT_SECONDS, isolation_level=None, uri=True)
        ) as database:
            # A commit must survive a power cut. The last setting is for macOS.
            for setting in ("trusted_schema = OFF", "synchronous = EXTRA", "fullfsync = ON"):
                database.execute(f"PRAGMA {setting}")
            yield database
    except sqlite3.Error as error:
        raise _explained(error, path) from None


def _require_ours(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("PRAGMA application_id").fetchone() != (APPLICATION_ID,):
        raise _foreign(path)
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > VERSION:
        raise LedgerError(
            f"{path} was written by a newer dpviz (ledger version {version}; this one reads up to "
            f"{VERSION}). Upgrade dpviz to open it."
        )


def _explained(error: sqlite3.Error, path: Path) -> LedgerError:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_NOTADB:
        return _foreign(path)
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return LedgerError(f"The ledger {path} is busy with another release. Try again when that has ended.")
    if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
        return LedgerError(
            f"Cannot use the ledger {path}: {error}. Check the disk, and that you may write to the file "
            "and its folder."
        )
    return damaged(path)


def _foreign(path: Path) -> LedgerError:
    return LedgerError(f"{path} is not a dpviz ledger. Name a file that `dpviz ledger init` made.")


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or "not a path").lower()
