"""While the database is locked, each form answers 503, keeps what was typed, and then works."""

import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import event

from tests.support.databases import disconnect
from tests.support.questions import JANE_TYPES
from tests.support.tabs import Tab
from webapp.models.base import db

DAY = "2027-03-04"


@pytest.fixture
def refused(app, tmp_path):
    """Presses a button under a lock."""
    with app.app_context():
        event.listen(db.engine, "connect", lambda one, _: one.execute("PRAGMA busy_timeout=1"))
    disconnect(app)

    def refused(tab, button):
        with closing(sqlite3.connect(tmp_path / "pencilin.db")) as other:
            other.execute("BEGIN IMMEDIATE")
            tab.press(button)
        assert (tab.status, tab.response.headers.get("Retry-After")) == (503, "1")
        assert "try again" in tab.text.lower()
        return tab

    return refused


def test_booking(business, refused):
    tab = Tab(business, f"{business.service()['booking_url']}?date={DAY}")
    refused(tab, "10:00 AM").press("10:00 AM").fill(**JANE_TYPES)
    assert refused(tab, "Confirm booking").value("Email") == JANE_TYPES["Email"]
    assert tab.press("Confirm booking").step == "confirmed"


def test_moving_and_canceling(business, refused):
    booked = business.book(business.service(), f"{DAY}T15:00:00Z")
    path = f"/c/appointments/{booked['id']}"
    refused(Tab(business, f"{path}/reschedule?date={DAY}").press("2:00 PM"), "Confirm new time")
    refused(Tab(business, f"{path}/cancel"), "Cancel appointment").press("Cancel appointment")
    stored = business.read(f"/v1/appointments/{booked['id']}")
    assert (stored["status"], stored["start_at"]) == ("canceled", booked["start_at"])


def test_the_dashboard(business, desk, refused):
    desk.open("/dashboard/settings").fill(Business_name="Renamed")
    assert refused(desk, "Save").value("Business name") == "Renamed"
    desk.press("Save")
    assert business.read("/v1/account")["name"] == "Renamed"
