"""Our flush leaves the rows that the ORM's would leave."""

from contextlib import suppress
from datetime import date

import pytest
from sqlalchemy import delete, inspect, select, text
from sqlalchemy.exc import IntegrityError, InvalidRequestError, PendingRollbackError
from sqlalchemy.orm import Session
from sqlalchemy.orm.attributes import flag_modified
from sqlalchemy.orm.exc import StaleDataError

from webapp.actions.transaction import insert, write
from webapp.models.accounts import Account
from webapp.models.appointments import Appointment
from webapp.models.base import Base, db
from webapp.models.clients import Client
from webapp.models.intents import Intent
from webapp.models.mail import ReminderMark
from webapp.models.providers import Opening, Provider
from webapp.models.reservations import Reservation
from webapp.models.services import Service
from webapp.rules.errors import Conflict


def first(session, model):
    return session.scalar(select(model).order_by(model.pk).limit(1))


def new_provider(session, **values):
    names = {"first_name": "Åsa", "last_name": "Berg", "email": "a@example.com", "username": "asa"}
    keys = {"pk": 900, "id": "prov_new", "uid": "new"}
    return Provider(account=first(session, Account), **names | keys | values)


def add_with_defaults(session):
    keys = {"pk": 900, "id": "srv_new", "uid": "new", "account_pk": 1}
    session.add(Service(name="New", slug="new", duration=None, allow_booking=False, **keys))


def add_a_child_before_its_parent(session):
    hours = {"date": date(2027, 3, 9), "start_time": "09:00", "end_time": "10:00"}
    provider = new_provider(session, meta={"é": [1.5, None, True, 2**62]})
    session.add(Opening(pk=900, id="opn_new", account_pk=1, provider=provider, **hours))


def add_under_another_rows_key(session):
    session.execute(delete(ReminderMark))
    session.add(ReminderMark(appointment_pk=first(session, Appointment).pk, at=5))


def change_columns(session):
    service = first(session, Service)
    service.name, service.reminders, service.require_phone = "'; --", [], True
    service.description = None
    first(session, Client).email = "NEW@example.com"
    first(session, Opening).date = date(2027, 4, 1)


def change_and_change_back(session):
    service, intent = first(session, Service), first(session, Intent)
    name, provider = service.name, intent.provider
    service.name, intent.provider = "Other", None
    service.name, intent.provider = name, provider


def change_with_a_time_of_its_own(session):
    service = first(session, Service)
    service.name, service.updated_ms = "Other", 5


def change_in_place(session):
    provider = first(session, Provider)
    provider.meta["added"] = 1
    flag_modified(provider, "meta")


def change_parents(session):
    intent = first(session, Intent)
    intent.provider, intent.service = new_provider(session), None


def change_what_has_expired(session):
    intent, client = first(session, Intent), first(session, Client)
    session.expire_all()
    intent.client, intent.provider, intent.time_zone = client, None, "UTC"


def change_twice(session):
    session.add(provider := new_provider(session))
    session.flush()
    provider.display_name = provider.last_name
    session.flush()
    provider.display_name = None


def add_and_delete_together(session):
    session.delete(first(session, Opening))
    add_a_child_before_its_parent(session)


EDITS = [edit for name, edit in vars().items() if name.startswith(("add_", "change_"))]


def rows_after(edit, session):
    session.execute(text("BEGIN"))
    session.writing = True
    edit(session)
    session.flush()
    assert not (session.new or session.dirty)
    tables = Base.metadata.sorted_tables
    rows = {t.name: session.execute(select(t).order_by(*t.primary_key)).all() for t in tables}
    session.rollback()
    return rows


def test_each_kind_of_edit_is_saved_as_the_orm_saves_it(upgraded, clock):
    clock.shift(60)
    with upgraded.app.app_context(), Session(db.engine) as plain:
        untouched = rows_after(lambda _session: None, plain)
        for edit in EDITS:
            ours = rows_after(edit, db.session())
            assert ours == rows_after(edit, plain), edit.__name__
            assert (ours == untouched) == (edit is change_and_change_back), edit.__name__


@pytest.fixture
def provider(app, business):
    business.provider()
    with app.app_context():
        yield first(db.session, Provider)


def new_client(provider, **values):
    return Client(account_pk=provider.account_pk, **values)


def test_new_rows_are_numbered_in_the_order_they_were_added(provider):
    with write():
        clients = [new_client(provider) for _ in range(20)]
        db.session.add_all(clients)
    assert [client.pk for client in clients] == list(range(1, 21))
    assert db.session.get(Client, 20) is clients[-1]


def test_a_refusal_at_the_commit_undoes_the_whole_write(provider):
    with pytest.raises(Conflict), write():
        saved = insert(new_client(provider, reference_id="same"))
        provider.first_name = "Renamed"
        db.session.add(new_client(provider, reference_id="same"))
    assert inspect(saved).transient
    assert first(db.session, Client) is None
    assert provider.first_name != "Renamed"


def test_a_failed_flush_is_never_committed_in_part(provider):
    with pytest.raises(PendingRollbackError), write():
        insert(new_client(provider, reference_id="same"))
        twin = new_client(provider, reference_id="same")
        with suppress(IntegrityError):
            insert(twin)
        db.session.expunge(twin)
    assert first(db.session, Client) is None
    with write():
        insert(twin)
    assert first(db.session, Client) is twin


def test_a_change_outside_an_action_is_refused(provider):
    provider.first_name = "Renamed"
    with pytest.raises(InvalidRequestError, match="outside an action"):
        first(db.session, Client)
    db.session.rollback()
    assert provider.first_name != "Renamed"


def test_changing_a_row_that_is_gone_is_an_error(provider):
    times = {"start_at": 1, "end_at": 2, "busy_from": 1, "busy_until": 2}
    with pytest.raises(StaleDataError), write():
        reservation = insert(Reservation(provider_pk=provider.pk, **times))
        db.session.connection().execute(delete(Reservation))
        reservation.expires_at = 5


def test_a_misspelt_column_is_refused_by_name():
    with pytest.raises(TypeError, match="frist_name"):
        Client(frist_name="Jane")
