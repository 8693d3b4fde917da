"""Stream a query's rows at the reader's pace, without ever holding up a writer.

A statement keeps a read lock until its last row is fetched, and a writer cannot start meanwhile.
So a thread watches for a waiting writer, and then moves the rows that are left to a temporary file.
"""

import os
import pickle
import sqlite3
import tempfile
import threading
import weakref
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, Self

from cage_catalog.store.connect import side_file

Row = tuple[Any, ...]

_WATCH_SECONDS = 0.2
_ROWS_AT_ONCE = 1000
#: A query can be endless. Past this, the writer has to wait for the reader after all.
_MOST_SPOOLED_BYTES = 2**32


class RowStream:
    """The rows of a cursor, whose connection may be used from any thread and is closed at the end.

    Nothing else may use that connection: with two threads in it at once, Python can deadlock.
    """

    def __init__(self, cursor: sqlite3.Cursor, file: Path) -> None:
        self._source = _Source(cursor, file)
        # The thread holds only the source, so a stream that is dropped half read is closed too.
        self.close = weakref.finalize(self, self._source.close)
        threading.Thread(target=self._source.watch, daemon=True, name="cages-reader").start()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Row:
        if (row := self._source.next_row()) is None:
            self.close()
            raise StopIteration
        return row


class _Source:
    """Rows in order: those in memory, then those that were spooled, then the cursor's."""

    def __init__(self, cursor: sqlite3.Cursor, file: Path) -> None:
        self._cursor, self._file = cursor, file
        self._ready: deque[Row] = deque()
        self._spool: IO[bytes] | None = None
        self._spooled: deque[int] = deque()  # where each batch starts in the spool
        self._failure: Exception | None = None
        self._turn, self._closed = threading.RLock(), threading.Event()

    def next_row(self) -> Row | None:
        with self._turn:
            if self._closed.is_set():
                return None
            if not self._ready and self._spooled and self._spool:
                self._spool.seek(self._spooled.popleft())
                self._ready.extend(pickle.load(self._spool))
            if self._ready:
                return self._ready.popleft()
            if self._failure:
                raise self._failure
            row: Row | None = self._cursor.fetchone()
            return row

    def watch(self) -> None:
        lock, log = side_file(self._file, "lock"), side_file(self._file, "wal")
        while not self._closed.wait(_WATCH_SECONDS):
            # Once there is a log, the writer has started, and readers do not hinder it.
            while os.path.exists(lock) and not os.path.exists(log):
                with self._turn:
                    if self._closed.is_set() or not self._spool_batch():
                        return

    def _spool_batch(self) -> bool:
        """Move some rows to the spool, and return whether to go on."""
        try:
            self._spool = self._spool or tempfile.TemporaryFile()  # noqa: SIM115
            start = self._spool.seek(0, os.SEEK_END)
            if rows := self._cursor.fetchmany(_ROWS_AT_ONCE):
                pickle.dump(rows, self._spool)
                self._spool.flush()
                self._spooled.append(start)
        except (OSError, sqlite3.Error) as error:
            self._failure = error  # the reader meets it after the rows that came before it
            self._cursor.close()
            return False
        return bool(rows) and start < _MOST_SPOOLED_BYTES

    def close(self) -> None:
        if self._closed.is_set():
            return
        self._closed.set()
        self._cursor.connection.interrupt()  # the other thread may be in a long step
        with self._turn, suppress(OSError, sqlite3.ProgrammingError):
            self._cursor.close()
            self._cursor.connection.close()
            if self._spool:
                self._spool.close()
