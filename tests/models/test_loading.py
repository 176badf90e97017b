"""Objects that `Loading` makes are the ones that the ORM would make."""

import pytest
from sqlalchemy import inspect, select, update
from sqlalchemy.orm import Session, selectinload

from webapp.actions.transaction import write
from webapp.models.base import Base, db
from webapp.models.intents import Intent
from webapp.models.loading import Loading
from webapp.models.providers import Provider
from webapp.models.services import Service
from webapp.queries.lookup import find


def columns(row):
    return row and {name: repr(getattr(row, name)) for name in row.__table__.columns.keys()}  # noqa: SIM118


def with_relatives(row):
    shown = columns(row)
    for link in inspect(row).mapper.relationships:
        related = getattr(row, link.key)
        shown[link.key] = list(map(columns, related)) if link.uselist else columns(related)
    return shown


def test_every_table_reads_as_it_does_through_the_orm(upgraded):
    for mapper in Base.registry.mappers:
        everything = select(mapper.class_).order_by(*mapper.primary_key)
        with upgraded.app.app_context(), Session(db.engine) as plain:
            theirs = plain.scalars(everything.options(selectinload("*"))).all()
            ours = Loading(everything).all()
            assert ours, mapper
            assert list(map(with_relatives, ours)) == list(map(with_relatives, theirs))


@pytest.fixture
def service(app, business):
    made = business.service()
    with app.app_context():
        yield find(Service, None, made["id"])


def test_a_row_is_one_object_however_it_is_reached(service):
    [provider] = service.providers
    assert provider is find(Provider, None, provider.id) is db.session.scalar(select(Provider))
    assert provider.account is service.account


def test_a_write_reads_everything_again(service):
    [provider] = service.providers
    with db.engine.begin() as elsewhere:
        elsewhere.execute(update(Service).values(name="Renamed"))
        elsewhere.execute(update(Provider).values(first_name="Renamed"))
    assert find(Service, None, service.id).name != "Renamed"
    with write():
        assert find(Service, None, service.id).name == "Renamed"
        assert [one.first_name for one in service.providers] == [provider.first_name] == ["Renamed"]


def test_a_change_that_is_not_yet_saved_survives_a_load(service):
    id = service.id
    with write(), db.session.no_autoflush:
        service.name = "Renamed"
        assert (find(Service, None, id).name, service.duration) == ("Renamed", 1800)
    assert db.session.scalar(select(Service.name)) == "Renamed"


def test_a_load_sees_what_was_changed_before_it(service):
    named = Loading(select(Service).filter_by(name="Renamed"))
    with write():
        service.name = "Renamed"
        assert named.all() == [service]


def test_a_parent_that_may_be_missing_loses_no_row(app, business):
    made = business.public.post("/v1/public/booking_intents", json={"account_id": business.id})
    with app.app_context():
        intent = find(Intent, None, made.json()["data"]["id"])
        assert (intent.service, intent.provider, intent.account.id) == (None, None, business.id)
