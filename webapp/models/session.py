"""The ORM's session, with short cuts through its slowest parts.

This module and `loading` use private parts of SQLAlchemy. Tests hold both to the ORM's results.
"""

from collections.abc import Sequence
from typing import Any

import flask_sqlalchemy.session
from flask_sqlalchemy import SQLAlchemy
from sqlalchemy import Connection, Engine
from sqlalchemy.exc import InvalidRequestError, PendingRollbackError
from sqlalchemy.orm.attributes import instance_state

from webapp.models.saving import parent_links, save


class Session(flask_sqlalchemy.session.Session):
    def __init__(self, db: SQLAlchemy, **options: Any) -> None:
        super().__init__(db, **options)
        # Whether a transaction was begun. Outside one, each statement would be a commit.
        self.writing = False
        self._engine = db.engine
        self._held: tuple[object, Connection] | None = None
        self._half_saved = False

    def get_bind(self, *_: Any, **__: Any) -> Engine:
        """There is one database, so it is looked up once and not for each statement."""
        return self._engine

    def connection(self, *args: Any, **kwargs: Any) -> Connection:
        if args or kwargs or self._held is None or self._held[0] is not self._transaction:
            connection = super().connection(*args, **kwargs)
            self._held = self._transaction, connection
        return self._held[1]

    def commit(self) -> None:
        if self._half_saved:
            raise PendingRollbackError("A flush failed, so this write can only be rolled back.")
        super().commit()

    def rollback(self) -> None:
        self._half_saved = False
        super().rollback()

    def close(self) -> None:
        self._held = None
        super().close()

    def add(self, instance: object, _warn: bool = True) -> None:
        """With any new parents, which are all that our relationships cascade to."""
        state = instance_state(instance)
        self._save_or_update_impl(state)
        for link in parent_links(state.mapper):
            parent = instance.__dict__.get(link)
            if parent is not None and instance_state(parent).session_id is None:
                self.add(parent)

    def flush(self, objects: Sequence[Any] | None = None) -> None:
        if self._is_clean():
            return
        if not self.writing:
            raise InvalidRequestError("An object was changed outside an action.")
        if objects or self._deleted or self._flushing:
            super().flush(objects)
            return
        new, changed = set(self._new), set(self._dirty_states)
        self._flushing = True
        try:
            save(new, changed, self.connection())
            self._register_persistent(new | changed)
        except BaseException:
            self._half_saved = True
            raise
        finally:
            self._flushing = False
