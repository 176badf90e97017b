"""Runs every pending migration in one transaction, one process at a time."""

from alembic import context

from webapp.models.base import db

# Any number will do, so long as every node uses the same.
POSTGRES_LOCK = 0x70656E63

with db.engine.connect() as connection:
    sqlite = connection.dialect.name == "sqlite"
    if sqlite:
        # SQLite alters a table by copying it, and dropping the old one must not cascade.
        connection.exec_driver_sql("PRAGMA foreign_keys=OFF")
        connection.exec_driver_sql("PRAGMA busy_timeout=60000")
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.exec_driver_sql("BEGIN")
        for limit in ("lock_timeout", "idle_in_transaction_session_timeout"):
            connection.exec_driver_sql(f"SET LOCAL {limit} = 0")
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({POSTGRES_LOCK})")
    try:
        context.configure(connection, target_metadata=db.metadata, render_as_batch=sqlite)
        context.run_migrations()
        connection.commit()
    finally:
        # Its settings must not reach the pool.
        connection.invalidate()
