"""Notice that a served catalogue was deleted or replaced, and open the file that has its name now.

An open connection goes on reading a deleted file, so without this the pages would never change.
"""

from datasette.app import Datasette
from datasette.database import Database

from datasette_cages import internals
from datasette_cages.reading.recognise import file_state, is_catalogue, state_when_opened


def reopen_replaced(datasette: Datasette) -> list[Database]:
    """Reopen each catalogue whose file was replaced. Return those that are gone."""
    gone = []
    for db in filter(is_catalogue, datasette.databases.values()):
        before, now = state_when_opened(db), file_state(db)
        is_same_file = now is not None and now.inode == before.inode
        # SQLite can miss that a file was overwritten in place, as by `cp`. One that Datasette
        # opened may have a writer of its own, so it is not reopened for every change.
        if now == before or (is_same_file and not isinstance(db, internals.ReadOnlyFile)):
            continue
        reopened = internals.ReadOnlyFile(datasette, db.path, is_mutable=db.is_mutable)
        if is_catalogue(reopened):
            internals.replace_database(datasette, db, reopened)
        elif not is_same_file:
            gone.append(db)
    return gone
