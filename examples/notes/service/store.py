"""Notes in SQLite. Every query takes its account from the `Caller`, which keeps tenants apart."""

import sqlite3
import time
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from notes.v1.notes_pb2 import Note

from .gateway import Caller

SCHEMA = """
    PRAGMA journal_mode = WAL;
    CREATE TABLE IF NOT EXISTS notes (
        position   INTEGER PRIMARY KEY,
        account_id TEXT NOT NULL,
        id         TEXT NOT NULL UNIQUE,
        title      TEXT NOT NULL,
        body       TEXT NOT NULL,
        author_id  TEXT NOT NULL,
        created_ms INTEGER NOT NULL,
        UNIQUE (account_id, title)
    );
    CREATE INDEX IF NOT EXISTS notes_in_order ON notes (account_id, position);
"""


class TitleTakenError(Exception):
    """The account has a note with that title."""


class Store:
    def __init__(self, path: Path) -> None:
        self._path = path
        with self._transaction() as database:
            database.executescript(SCHEMA)

    def create_note(self, caller: Caller, title: str, body: str) -> Note:
        note = Note(id=f"note_{uuid.uuid4()}", title=title, body=body, author_id=caller.actor_id)
        created_ms = time.time_ns() // 1_000_000
        note.created_at.FromMilliseconds(created_ms)
        with self._transaction() as database:
            inserted = database.execute(
                "INSERT INTO notes (account_id, id, title, body, author_id, created_ms)"
                " VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (account_id, title) DO NOTHING",
                (caller.account_id, note.id, title, body, note.author_id, created_ms),
            )
            if inserted.rowcount == 0:
                raise TitleTakenError
        return note

    def get_note(self, caller: Caller, note_id: str) -> Note | None:
        query = "SELECT * FROM notes WHERE account_id = ? AND id = ?"
        with self._transaction() as database:
            row = database.execute(query, (caller.account_id, note_id)).fetchone()
        return None if row is None else _note(row)

    def stream_notes(self, caller: Caller) -> Iterator[Note]:
        """Reads a page at a time, so that a slow caller holds no transaction open."""
        query = (
            "SELECT * FROM notes WHERE account_id = ? AND position > ? ORDER BY position LIMIT 100"
        )
        after = 0
        while True:
            with self._transaction() as database:
                rows = database.execute(query, (caller.account_id, after)).fetchall()
            if not rows:
                return
            yield from map(_note, rows)
            after = rows[-1]["position"]

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self._path)) as database, database:
            database.row_factory = sqlite3.Row
            yield database


def _note(row: sqlite3.Row) -> Note:
    note = Note(id=row["id"], title=row["title"], body=row["body"], author_id=row["author_id"])
    note.created_at.FromMilliseconds(row["created_ms"])
    return note
