"""One action, one transaction."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from threading import Lock
from typing import ParamSpec, TypeVar

from sqlalchemy import text
from sqlalchemy.exc import SQLAlchemyError

from webapp.models.base import Base, db
from webapp.models.engine import is_sqlite
from webapp.models.failures import explain_failure
from webapp.models.prepared import Prepared

P = ParamSpec("P")
R = TypeVar("R")
Row = TypeVar("Row", bound=Base)

_BEGIN, _BEGIN_ALONE = Prepared(text("BEGIN")), Prepared(text("BEGIN IMMEDIATE"))

# SQLite's own waiting sleeps ever longer, so newcomers overtake. This queue is only for fairness:
# a writer that tires of it goes on to wait for the database.
_sqlite_turn = Lock()
_TURN_SECONDS = 0.5


@contextmanager
def write() -> Iterator[None]:
    """Commit all that is done inside, or none of it. An inner write joins the outer one."""
    session = db.session()
    if session.info.get("writing"):
        yield
        session.flush()
        return
    session.info["writing"], sqlite = True, is_sqlite()
    has_turn = sqlite and _sqlite_turn.acquire(timeout=_TURN_SECONDS)
    try:
        # What was read before the lock was taken may be out of date.
        session.expire_all()
        (_BEGIN_ALONE if sqlite else _BEGIN).run()
        yield
        session.commit()
    except BaseException as error:
        session.rollback()
        if isinstance(error, SQLAlchemyError) and (meaning := explain_failure(error)):
            raise meaning from error
        raise
    finally:
        session.info["writing"] = False
        if has_turn:
            _sqlite_turn.release()


def action(function: Callable[P, R]) -> Callable[P, R]:
    @wraps(function)
    def in_one_transaction(*args: P.args, **kwargs: P.kwargs) -> R:
        with write():
            return function(*args, **kwargs)

    return in_one_transaction


def assign(row: Row, values: Mapping[str, object]) -> Row:
    """Set columns by their names in the API. SQLAlchemy keeps the name "metadata" for itself."""
    for name, value in values.items():
        setattr(row, "meta" if name == "metadata" else name, value)
    return row


def insert(row: Row) -> Row:
    db.session.add(row)
    db.session.flush()
    return row
