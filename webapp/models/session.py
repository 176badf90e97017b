"""The ORM's session, with short cuts through its slowest parts.

This module and `loading` use private parts of SQLAlchemy. Tests hold both to the ORM's results.
"""

from collections.abc import Sequence
from typing import Any

import flask_sqlalchemy.session
from flask_sqlalchemy import SQLAlchemy
from sqlalchemy import Connection
from sqlalchemy.exc import InvalidRequestError, PendingRollbackError
from sqlalchemy.orm.attributes import instance_state

from webapp.models.saving import parent_links, save


class Session(flask_sqlalchemy.session.Session):
    """It keeps one connection until it is closed or rolled back. `write` begins and commits."""

    def __init__(self, db: SQLAlchemy, **options: Any) -> None:
        super().__init__(db, **options)
        self.engine = db.engine
        # Whether a transaction was begun. Outside one, each statement would be a commit.
        self.writing = False
        self._connection: Connection | None = None
        self._half_saved = False

    def connection(self, *_: Any, **__: Any) -> Connection:
        if self._connection is None:
            self._connection = self.engine.connect()
        return self._connection

    def get_bind(self, *_: Any, **__: Any) -> Connection:
        return self.connection()

    def rollback(self) -> None:
        try:
            super().rollback()
        finally:
            self.expire_all()
            self._let_go()

    def close(self) -> None:
        try:
            super().close()
        finally:
            self._let_go()

    def _let_go(self) -> None:
        """The pool rolls back whatever is still open."""
        connection, self._connection, self._half_saved = self._connection, None, False
        if connection is not None:
            connection.close()

    def add(self, instance: object, _warn: bool = True) -> None:
        """With any new parents, which are all that our relationships cascade to."""
        state = instance_state(instance)
        self._save_or_update_impl(state)
        for link in parent_links(state.mapper):
            parent = instance.__dict__.get(link)
            if parent is not None and instance_state(parent).session_id is None:
                self.add(parent)

    def flush(self, objects: Sequence[Any] | None = None) -> None:
        if self._half_saved:
            raise PendingRollbackError("A flush failed, so this write can only be rolled back.")
        if self._is_clean():
            return
        if not self.writing:
            raise InvalidRequestError("An object was changed outside an action.")
        try:
            if objects or self._deleted or self._flushing:
                super().flush(objects)
            else:
                self._save()
        except BaseException:
            self._half_saved = True
            raise

    def _save(self) -> None:
        new, changed = set(self._new), set(self._dirty_states)
        self._flushing = True
        try:
            save(new, changed, self.connection())
            self._register_persistent(new | changed)
        finally:
            self._flushing = False
