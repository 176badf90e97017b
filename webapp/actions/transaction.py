"""One action, one transaction."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import wraps
from typing import ParamSpec, TypeVar

from sqlalchemy import text
from sqlalchemy.exc import SQLAlchemyError

from webapp.models.base import Base, current_session, db
from webapp.models.failures import explain_failure
from webapp.models.prepared import Prepared
from webapp.models.session import Session
from webapp.models.turns import turn_at

P = ParamSpec("P")
R = TypeVar("R")
Row = TypeVar("Row", bound=Base)

_BEGIN, _BEGIN_ALONE = Prepared(text("BEGIN")), Prepared(text("BEGIN IMMEDIATE"))
_COMMIT = Prepared(text("COMMIT"))


@contextmanager
def write() -> Iterator[None]:
    """Commit all that is done inside, or none of it. An inner write joins the outer one."""
    session = current_session()
    if session.writing:
        yield
        session.flush()
        return
    engine = session.engine
    sqlite = engine.name == "sqlite"
    with turn_at(engine.url.database or "") if sqlite else nullcontext():
        session.writing = True
        try:
            # What was read before the lock was taken may be out of date.
            session.expire_all()
            (_BEGIN_ALONE if sqlite else _BEGIN).run()
            yield
            _commit(session)
        except BaseException as error:
            session.rollback()
            if isinstance(error, SQLAlchemyError) and (meaning := explain_failure(error)):
                raise meaning from error
            raise
        finally:
            session.writing = False


def _commit(session: Session) -> None:
    session.flush()
    _COMMIT.run()
    # Or a later rollback would make the session forget the objects that were saved.
    session.commit()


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
