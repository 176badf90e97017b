"""SQLite's writers wait here, in fair turns.

SQLite's own waiting sleeps ever longer, so newcomers overtake. This queue is only for fairness:
a writer that tires of it goes on to wait for the database.
"""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

_PATIENCE_SECONDS = 0.5
_POLL_SECONDS = 0.0005

_among_threads = Lock()


@contextmanager
def turn_at(database_file: str) -> Iterator[None]:
    """A process's threads queue in order, and the first of them asks the other processes."""
    give_up_at = time.monotonic() + _PATIENCE_SECONDS
    first = _among_threads.acquire(timeout=_PATIENCE_SECONDS)
    folder = None
    try:
        folder = _lock_folder(database_file, give_up_at) if first else None
        yield
    finally:
        if folder is not None:
            os.close(folder)
        if first:
            _among_threads.release()


def _lock_folder(database_file: str, give_up_at: float) -> int | None:
    """Not the file: closing a second handle on it would drop SQLite's own locks."""
    try:
        folder = os.open(os.path.dirname(database_file) or ".", os.O_RDONLY)  # noqa: PTH120
    except OSError:
        return None
    while True:
        try:
            fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if isinstance(error, BlockingIOError) and time.monotonic() < give_up_at:
                time.sleep(_POLL_SECONDS)
                continue
        return folder
