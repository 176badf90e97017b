"""Loading objects as the ORM does, but working out how to read a statement's rows only once."""

from collections.abc import Callable
from functools import cache
from typing import Any, Generic, TypeVar

from sqlalchemy import ColumnElement, Dialect, FromClause, Select, bindparam, inspect, select
from sqlalchemy.orm import (
    InstanceState,
    Mapper,
    PassiveFlag,
    RelationshipProperty,
    Session,
    configure_mappers,
)
from sqlalchemy.orm.attributes import instance_state

from webapp.models.base import Base, current_session
from webapp.models.driver import Compiled, Row
from webapp.models.saving import foreign_key

T = TypeVar("T", bound=Base)

_EXPIRED = object()


class Loading(Generic[T]):
    """A select of one model, with the parents that the model always joins. It takes no options."""

    def __init__(self, statement: Select[T]) -> None:
        self._statement = statement
        self._plans: dict[str, tuple[Compiled, _Reader]] = {}

    def all(self, **values: Any) -> list[T]:
        return self.all_in(current_session(), values)

    def first(self, **values: Any) -> T | None:
        return next(iter(self.all_in(current_session(), values)), None)

    def all_in(self, session: Session, values: dict[str, Any]) -> list[T]:
        session._autoflush()
        connection = session.connection()
        dialect = connection.dialect
        compiled, reader = self._plans.get(dialect.name) or self._plan(dialect)
        return [reader.read(row, session) for row in compiled.run(connection, values)]

    def _plan(self, dialect: Dialect) -> tuple[Compiled, "_Reader"]:
        mapper = inspect(self._statement.column_descriptions[0]["entity"])
        columns: list[ColumnElement[Any]] = []
        reader = _Reader(mapper, mapper.local_table, columns, dialect)
        tables = reader.joined_to(mapper.local_table, outer=False)
        statement = self._statement.with_only_columns(*columns).select_from(tables)
        plan = self._plans[dialect.name] = Compiled(statement, dialect), reader
        return plan


class _Reader:
    """Makes one object from its stretch of a row. It adds the columns it needs to `columns`."""

    def __init__(
        self,
        mapper: Mapper[Any],
        table: FromClause,
        columns: list[ColumnElement[Any]],
        dialect: Dialect,
    ) -> None:
        self._mapper, self._table = mapper, table
        self._names = table.columns.keys()
        self._stretch = slice(len(columns), len(columns) + len(self._names))
        self._key_at = len(columns) + self._names.index(str(mapper.primary_key[0].key))
        columns += table.columns
        self._decoders = [
            (column.key, decode)
            for column in table.columns
            if (decode := column.type.dialect_impl(dialect).result_processor(dialect, None))
        ]
        self._parents = [
            (link, _Reader(link.mapper, link.target.alias(), columns, dialect))
            for link in mapper.relationships
            if link.lazy == "joined"
        ]

    def joined_to(self, tables: FromClause, *, outer: bool) -> FromClause:
        for link, parent in self._parents:
            optional = outer or not link.innerjoin
            on = parent._table.c.pk == self._table.c[foreign_key(link)]
            tables = tables.join(parent._table, on, isouter=optional)
            tables = parent.joined_to(tables, outer=optional)
        return tables

    def read(self, row: Row, session: Session) -> Any:
        """An object that the session has keeps its values, and gains those that it lacks."""
        pk = row[self._key_at]
        if pk is None:
            return None
        values = dict(zip(self._names, row[self._stretch], strict=True))
        for name, decode in self._decoders:
            values[name] = decode(values[name])
        for link, parent in self._parents:
            values[link.key] = parent.read(row, session)
        key = (self._mapper.class_, (pk,), None)
        if (known := session.identity_map.get(key)) is not None:
            if lacking := values.keys() - known.__dict__.keys():
                known.__dict__.update({name: values[name] for name in lacking})
                instance_state(known)._commit(known.__dict__, lacking)
            return known
        made = self._mapper.class_manager.new_instance()
        made.__dict__.update(values)
        state = instance_state(made)
        state.key, state.session_id = key, session.hash_key
        session.identity_map._add_unpresent(state, key)
        return made


@cache
def take_over_lazy_loads() -> None:
    """Call it once every model is imported."""
    configure_mappers()
    for mapper in Base.registry.mappers:
        for link in mapper.relationships:
            attribute: Any = mapper.class_manager[link.key].impl
            attribute.callable_ = _lazy_load(link, attribute.callable_)


def _lazy_load(link: RelationshipProperty[Any], usual: Callable[..., Any]) -> Callable[..., Any]:
    """What runs when a relationship is first read. The ORM's own look-ups go their usual way."""
    model, name = link.mapper.class_, foreign_key(link)
    if link.secondaryjoin is None:
        statement = select(model).where(model.pk == bindparam("key"))
    else:
        [(_, owner)] = link.synchronize_pairs
        members = select(model).where(link.secondaryjoin, owner == bindparam("key"))
        statement = members.order_by(*link.order_by or ())
    loading = Loading(statement)

    def load(state: InstanceState[Any], passive: PassiveFlag, **options: Any) -> Any:
        session, key = state.session, state.dict.get(name, _EXPIRED)
        if passive is not PassiveFlag.PASSIVE_OFF or not (session and state.key) or key is _EXPIRED:
            return usual(state, passive, **options)
        if link.uselist:
            return loading.all_in(session, {"key": key})
        if key is None:
            return None
        known = session.identity_map.get((model, (key,), None))
        if known is not None and not instance_state(known).expired:
            return known
        return next(iter(loading.all_in(session, {"key": key})), None)

    return load
