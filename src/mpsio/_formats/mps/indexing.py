"""Builds the name tables of a large text on all threads, at the end of ROWS and of COLUMNS.

Putting that off is a guess that no name is repeated. If one is, or if anything else goes wrong before
the guess is checked, the text is read again with each name indexed as it comes, to find the earliest error.
"""

from functools import partial

from mpsio._base.tuning import tuning
from mpsio._formats.mps.parser import Store
from mpsio._native.names import NameTable, SharedIndexing
from mpsio._native.pipeline import in_parallel

# Indexing a name takes about as long as reading this many bytes.
_BYTES_PER_NAME = 16


class RepeatedName(Exception):
    """A row or column is declared twice, on a line that is no longer known."""


class Indexer:
    def __init__(self, store: Store, threads: int) -> None:
        store.put_off_indexing()
        self._store = store
        self._threads = threads
        self.is_done = False

    def index_rows(self) -> None:
        self._index(self._store.rows.names)
        if self._store.rows.names_free_row_twice():
            raise RepeatedName

    def index_columns(self) -> None:
        self._index(self._store.column_names)
        self.is_done = True

    def _index(self, table: NameTable) -> None:
        if not (count := table.resume()):
            return
        parts = min(self._threads, 1 + count * _BYTES_PER_NAME // max(tuning.min_threaded_size, 1))
        if not _index_in_parts(table, parts):
            raise RepeatedName


def _index_in_parts(table: NameTable, parts: int) -> bool:
    """False if a name is repeated."""
    if parts == 1:
        return table.index_rest()
    work = SharedIndexing(table, parts)
    in_parallel([partial(work.hash, part) for part in range(parts)])
    return all(in_parallel([partial(work.insert, part) for part in range(parts)])) and work.finish()
