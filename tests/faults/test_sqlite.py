"""A SQLite database that is locked, or has no room."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
from sqlalchemy import event

from tests.faults.audit import check_exactly
from tests.faults.load import Order, start_at
from tests.support.bookings import error
from tests.support.business import refusal
from tests.support.databases import disconnect
from tests.support.questions import JANE_TYPES
from tests.support.tabs import Tab
from tests.support.visitor import begin
from tests.support.visitors import on_the_day
from webapp.models.base import db


def order_number(number):
    return Order(f"jane.{number}@example.com", start_at(200 + 2 * number))


def book_until_refused(business, service, booked):
    """Gives the refused order, and the reply."""
    for _ in range(200):
        order = order_number(len(booked))
        reply = order.send(business.api, service)
        if not reply.is_success:
            assert reply.headers["Retry-After"] == "1"
            return order, reply
        order.id = order.id_in(reply)
        booked.append(order)
    raise AssertionError("The database never filled up.")


def while_locked_reads_go_on_and_writes_are_told_to_retry(practice, business):
    service, order = practice.service, order_number(0)
    tab = Tab(business, on_the_day(service)).press("10:00 AM").fill(**JANE_TYPES)
    with closing(sqlite3.connect(practice.folder / "pencilin.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        with ThreadPoolExecutor() as pool:
            booking = pool.submit(order.send, business.api, service)
            intent = pool.submit(begin, business, service)
            page = pool.submit(tab.press, "Confirm booking")
            assert business.starts(service, limit=1)
    assert error(booking.result(), 503) == "slot_lock_timeout"
    assert refusal(intent.result(), 503)[0] == "database_busy"
    assert page.result().status == 503
    # A form comes back as it was typed, which an error page could not do.
    assert ("try again" in tab.text, tab.value("Email")) == (True, JANE_TYPES["Email"])
    for reply in (booking.result(), intent.result()):
        assert reply.headers["Retry-After"] == "1"
    return [order.place(business.api, service)]


def while_no_file_can_grow_reads_go_on_and_writes_are_refused(practice, business, server, booked):
    [process] = server.children
    usual = process.rlimit(psutil.RLIMIT_FSIZE)
    room = (practice.folder / "pencilin.db-wal").stat().st_size + 300_000
    process.rlimit(psutil.RLIMIT_FSIZE, (room, usual[1]))
    order, reply = book_until_refused(business, practice.service, booked)
    assert error(reply, 503) == "database_unavailable"
    assert "disk may be full" in reply.text
    assert business.starts(practice.service, limit=1)
    check_exactly(practice.app, booked)
    process.rlimit(psutil.RLIMIT_FSIZE, usual)
    booked.append(order.place(business.api, practice.service))


def test_a_server_rides_out_a_lock_and_a_disk_that_takes_no_more(practice):
    with practice.server("--workers", 1, "--no-worker") as server:
        business = practice.at(server.url)
        booked = while_locked_reads_go_on_and_writes_are_told_to_retry(practice, business)
        while_no_file_can_grow_reads_go_on_and_writes_are_refused(
            practice, business, server, booked
        )
        assert "POST /v1/bookings 503" in server.output
        assert " ERROR " not in server.output
    check_exactly(practice.app, booked)


def test_a_full_database_says_so_and_takes_the_same_booking_once_there_is_room(app, practice):
    def allow_no_more_pages(connection, _record):
        connection.execute("PRAGMA max_page_count = 1")

    with app.app_context():
        engine = db.engine
    event.listen(engine, "connect", allow_no_more_pages)
    disconnect(app)
    booked = []
    order, reply = book_until_refused(practice.business, practice.service, booked)
    assert error(reply, 503) == "database_full"
    check_exactly(app, booked)

    event.remove(engine, "connect", allow_no_more_pages)
    disconnect(app)
    check_exactly(app, [*booked, order.place(practice.business.api, practice.service)])
