"""A database of the first release, with a row in every table. Its people are made up.

In tests/release/first/, dump.sql is that database, replies.json is what that release's API said of
it, and secrets.json is what its users were given.
"""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
from alembic import command
from sqlalchemy import inspect

from tests.support.apps import BASE_URL
from tests.support.business import Business
from tests.support.databases import disconnect
from webapp.app import create_app
from webapp.cli.startup import migrated_app
from webapp.core import add_migrations, create_core
from webapp.models.base import db
from webapp.settings import Settings

FIRST = Path(__file__).parents[1] / "release" / "first"
DUMP = (FIRST / "dump.sql").read_text(encoding="utf-8")
REPLIES = json.loads((FIRST / "replies.json").read_bytes())
SECRETS = json.loads((FIRST / "secrets.json").read_bytes())


def load_first_release(settings):
    app = create_core(settings)
    add_migrations(app)
    with app.app_context():
        command.upgrade(app.extensions["migrate"].migrate.get_config(), "0001")
        found = inspect(db.engine)
        tables = set(found.get_table_names()) - {"alembic_version"}
        counted = [t for t in tables if found.get_pk_constraint(t)["constrained_columns"] == ["pk"]]
    disconnect(app)
    assert [table for table in tables if f"INSERT INTO {table} (" not in DUMP] == []
    if settings.database.get_backend_name() == "sqlite":
        with closing(sqlite3.connect(settings.database.database)) as connection:
            connection.executescript(f"PRAGMA foreign_keys=ON; BEGIN; {DUMP} COMMIT;")
        return
    url = settings.database.set(drivername="postgresql").render_as_string(False)
    with psycopg.connect(url) as connection:
        connection.execute(DUMP)
        for table in counted:
            sequence = f"pg_get_serial_sequence('{table}', 'pk')"
            connection.execute(f"SELECT setval({sequence}, max(pk)) FROM {table}")


@pytest.fixture(params=["sqlite", "postgres"])
def empty_database(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'pencilin.db'}"
    postgres = request.getfixturevalue("postgres")
    return postgres.url(postgres.create())


@pytest.fixture
def upgraded(empty_database, tmp_path, clock):
    # The moment at which the dump ends.
    clock.shift(180)
    settings = Settings(
        data_dir=tmp_path,
        database_url=empty_database,
        base_url=BASE_URL,
        secret_key="only-for-tests",
        allow_private_urls=True,
    )
    load_first_release(settings)
    disconnect(migrated_app(settings))
    app = create_app(settings)
    account = REPLIES["/v1/account"]
    yield Business(app, account["id"], account["slug"], SECRETS["token"])
    disconnect(app)
