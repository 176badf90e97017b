"""Running a statement that was compiled once, straight on the database's driver."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from sqlalchemy import ClauseElement, Connection, Dialect, SelectBase
from sqlalchemy.exc import DBAPIError
from sqlalchemy.sql.compiler import SQLCompiler

Values = dict[str, Any]
Row = tuple[Any, ...]


class Compiled:
    """SQLAlchemy's types play no part: the driver's own values go in and come out."""

    def __init__(self, statement: ClauseElement, dialect: Dialect) -> None:
        compiled = statement.compile(dialect=dialect)
        assert isinstance(compiled, SQLCompiler)
        self._sql = compiled.string
        self._gives_rows = isinstance(statement, SelectBase) or bool(compiled.effective_returning)
        self._fixed = {
            name: bind.effective_value
            for bind, name in compiled.bind_names.items()
            if not bind.required
        }
        self._arrange = None if compiled.positiontup is None else _in_order(compiled.positiontup)

    def run(self, connection: Connection, values: Values) -> list[Row]:
        named = self._fixed | values
        parameters = self._arrange(named) if self._arrange else named
        driver: Any = connection.connection.dbapi_connection
        try:
            # Whoever counts or logs the engine's statements hears of these too.
            if announce := connection.engine.dispatch.before_cursor_execute:
                announce(connection, driver.cursor(), self._sql, parameters, None, False)
            cursor = driver.execute(self._sql, parameters)
            rows: list[Row] = cursor.fetchall() if self._gives_rows else []
        except connection.dialect.loaded_dbapi.Error as error:
            raise self._translated(error, connection) from error
        return rows

    def _translated(self, error: Any, connection: Connection) -> BaseException:
        """As SQLAlchemy would raise it."""
        dialect = connection.dialect
        if lost := dialect.is_disconnect(error, connection.connection, None):
            connection.invalidate(error)
            # Its fellows in the pool are likely lost too.
            connection.engine.dispose()
        base = dialect.loaded_dbapi.Error
        failure: BaseException = DBAPIError.instance(
            self._sql, None, error, base, connection_invalidated=lost, dialect=dialect
        )
        return failure


def _in_order(names: Sequence[str]) -> Callable[[Values], Row]:
    if len(names) > 1:
        return itemgetter(*names)
    return lambda values: tuple([values[name] for name in names])
