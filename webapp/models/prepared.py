"""Statements of the busiest requests, turned into SQL once and run close to the driver."""

from typing import Any

from sqlalchemy import ClauseElement, bindparam, insert

from webapp.models.base import Base, current_session
from webapp.models.driver import Compiled, Row


class Prepared:
    """Numbers and text go in, and plain tuples come out. It flushes nothing first."""

    def __init__(self, statement: ClauseElement) -> None:
        self._statement = statement
        self._compiled: dict[str, Compiled] = {}

    def run(self, **values: Any) -> list[Row]:
        connection = current_session().connection()
        dialect = connection.dialect
        if dialect.name not in self._compiled:
            self._compiled[dialect.name] = Compiled(self._statement, dialect)
        return self._compiled[dialect.name].run(connection, values)


def inserting(model: type[Base], *columns: str) -> Prepared:
    """No default applies, so name every column that may not be null."""
    return Prepared(insert(model).inline().values({name: bindparam(name) for name in columns}))
