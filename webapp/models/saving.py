"""Writing new and changed objects, with the result of the ORM's flush and less work.

The ORM plans each flush afresh. Our tables need no plan: every relationship that is written
points from a row to its parent, so the order of the tables is always the same.
"""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from sqlalchemy import Column, Connection, Dialect, Table, bindparam, insert, update
from sqlalchemy.orm import MANYTOONE, InstanceState, Mapper, RelationshipProperty
from sqlalchemy.orm.exc import StaleDataError

from webapp.models.driver import Compiled, Values

State = InstanceState[Any]

_UNKNOWN = object()


def save(new: Iterable[State], changed: Iterable[State], connection: Connection) -> None:
    """Parents come first. In a table, changes go by key, and then new rows in their order."""
    dialect = connection.dialect
    steps = [(_writer(one.mapper, dialect), 0, _key(one), one) for one in changed]
    steps += [(_writer(one.mapper, dialect), 1, one.insert_order, one) for one in new]
    steps.sort(key=lambda step: (step[0].rank, step[1], step[2]))
    for writer, is_new, _, state in steps:
        (writer.insert if is_new else writer.update)(state, connection)


class _Writer:
    """The statements for one table."""

    def __init__(self, mapper: Mapper[Any], dialect: Dialect) -> None:
        table = mapper.local_table
        assert isinstance(table, Table)
        self.rank = table.metadata.sorted_tables.index(table)
        self._table, self._dialect = table, dialect
        (self._key,) = table.primary_key
        self._counted = self._key is table.autoincrement_column
        self._names = frozenset(table.columns.keys())
        self._defaults = _makers(table, "default")
        self._on_update = _makers(table, "onupdate")
        self._encoders = {
            column.key: encode
            for column in table.columns
            if (encode := column.type.dialect_impl(dialect).bind_processor(dialect))
        }
        self._parents = parent_links(mapper)
        self._blank = dict.fromkeys(self._names)
        self._inserts: dict[bool, Compiled] = {}
        self._updates: dict[frozenset[str], Compiled] = {}

    def insert(self, state: State, connection: Connection) -> None:
        values = state.dict
        self._follow_parents(state)
        for name, make in self._defaults:
            if values.get(name) is None:
                values[name] = make()
        values.update(self._blank | values)
        keyless = self._counted and values[self._key.key] is None
        if keyless not in self._inserts:
            names = self._names - {self._key.key} if keyless else self._names
            statement = insert(self._table).values(self._slots(names)).returning(self._key)
            self._inserts[keyless] = Compiled(statement, self._dialect)
        [(values[self._key.key],)] = self._inserts[keyless].run(connection, self._encoded(values))

    def update(self, state: State, connection: Connection) -> None:
        values = state.dict
        before = state.committed_state | self._follow_parents(state)
        changes = {
            name: values[name]
            for name, old in before.items()
            if name in self._names and values[name] != old
        }
        if not changes:
            return
        for name, make in self._on_update:
            if name not in changes:
                changes[name] = values[name] = make()
        names = frozenset(changes)
        if names not in self._updates:
            row = update(self._table).where(self._key == bindparam("row_key"))
            statement = row.values(self._slots(names)).returning(self._key)
            self._updates[names] = Compiled(statement, self._dialect)
        parameters = self._encoded(changes) | {"row_key": _key(state)}
        if not self._updates[names].run(connection, parameters):
            raise StaleDataError(f"A row of {self._table.name} was deleted while it was changed.")

    def _follow_parents(self, state: State) -> Values:
        """Point each foreign key at the parent that was set. Gives the keys as they were stored."""
        values, stored = state.dict, {}
        for link, name in self._parents.items():
            if link in state.committed_state:
                stored[name] = state.committed_state.get(name, values.get(name, _UNKNOWN))
                values[name] = None if values[link] is None else values[link].pk
        return stored

    def _slots(self, names: frozenset[str]) -> dict[Column[Any], Any]:
        return {c: bindparam(c.key, type_=c.type) for c in self._table.columns if c.key in names}

    def _encoded(self, values: Values) -> Values:
        encoders = self._encoders
        return values | {name: encoders[name](values[name]) for name in encoders if name in values}


_writers: dict[tuple[Mapper[Any], str], _Writer] = {}


def _writer(mapper: Mapper[Any], dialect: Dialect) -> _Writer:
    key = mapper, dialect.name
    return _writers.get(key) or _writers.setdefault(key, _Writer(mapper, dialect))


@cache
def parent_links(mapper: Mapper[Any]) -> dict[str, str]:
    """Each relationship that is written, and its foreign key."""
    written = [link for link in mapper.relationships if not link.viewonly]
    assert all(link.direction is MANYTOONE for link in written)
    return {link.key: foreign_key(link) for link in written}


def foreign_key(link: RelationshipProperty[Any]) -> str:
    (column,) = link.local_columns
    return str(column.key)


def _key(state: State) -> Any:
    assert state.identity is not None
    return state.identity[0]


def _makers(table: Table, kind: str) -> list[tuple[str, Callable[[], Any]]]:
    """For each column with this kind of default, a function that gives it."""

    def maker(default: Any) -> Callable[[], Any]:
        return (lambda: default.arg(None)) if default.is_callable else (lambda: default.arg)

    defaults = {column.key: getattr(column, kind) for column in table.columns}
    return [(name, maker(default)) for name, default in defaults.items() if default is not None]
