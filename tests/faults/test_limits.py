"""Input far over each limit, sent to real processes that have little memory to spare."""

import gzip
import json
import select
import socket
import time
from contextlib import closing, suppress
from http.client import HTTPConnection
from itertools import repeat

import psutil

from tests.faults.load import Order, start_at
from tests.support.bookings import BOB
from tests.support.outbound import connect
from tests.support.servers import wait_until
from tests.support.web_server import WebServer, reply

MEGABYTE = 1024 * 1024
SPARE_MEMORY = 120 * MEGABYTE
# Processor time, which a busy machine does not stretch. All the refusals together take far less.
SPARE_SECONDS = 10


def cap(process):
    """Beyond these, the kernel refuses it memory, or ends it."""
    memory = process.memory_info().data + SPARE_MEMORY
    seconds = int(sum(process.cpu_times()[:2])) + SPARE_SECONDS
    process.rlimit(psutil.RLIMIT_DATA, (memory, memory))
    process.rlimit(psutil.RLIMIT_CPU, (seconds, seconds))


def first_answer(port, path, framing, pieces):
    """Sends pieces of a body that never ends, until there is an answer. Gives its status."""
    head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\n{framing}\r\n"
    head += "Content-Type: application/x-www-form-urlencoded\r\n\r\n"
    with socket.create_connection(("127.0.0.1", port), timeout=60) as connection:
        connection.sendall(head.encode())
        with suppress(ConnectionError):
            for piece in pieces:
                if select.select([connection], [connection], [], 60)[0]:
                    break
                connection.sendall(piece)
        return int(connection.recv(1024).split()[1])


def bodies_are_refused_before_their_end(server, business, service):
    chunk = b"10000\r\n" + b"a" * 0x10000 + b"\r\n"
    page = f"/book/{business.slug}/{service['slug']}"
    for path in ("/v1/public/booking_intents", page, "/dashboard/sign-in"):
        promised = first_answer(server.port, path, f"Content-Length: {10**10}", [])
        endless = first_answer(server.port, path, "Transfer-Encoding: chunked", repeat(chunk, 4000))
        assert (path, promised, endless) == (path, 413, 413)


def a_refusal_keeps_its_connection_or_says_that_it_ends(server):
    def late_body():
        time.sleep(0.1)
        yield b"{}"

    with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        for length, body, expected in [
            (2, late_body(), (401, None)),
            (2, late_body(), (401, None)),
            (10**10, b"", (401, "close")),
        ]:
            connection.request("POST", "/v1/services", body, {"Content-Length": str(length)})
            with connection.getresponse() as refusal:
                assert (refusal.status, refusal.headers["Connection"]) == expected
                refusal.read()


def each_limit_is_named(business, service):
    usual = {"event_type_id": service["uid"], "start": start_at(0).isoformat(), "attendee": BOB}

    def booking(**fields):
        return json.dumps(usual | fields)

    for body, status, words in [
        (" " * (256 * 1024 + 1), 413, "256 KB"),
        ("[" * 200_000, 400, "depth of at most 20"),
        ('{"a":' * 21 + "1" + "}" * 21, 400, "depth of at most 20"),
        (booking(metadata=dict.fromkeys(map(str, range(15_000)), 1)), 400, "16 KB"),
        (booking(attendee=BOB | {"first_name": "é " * 30_000}), 400, "127"),
        (booking(attendee=BOB | {"email": "a." * 100_000 + "@example.com"}), 400, "email"),
        (booking(responses={"why": "a" * 250_000}), 400, "10,000"),
        (booking(guests=["a@example.com"] * 14_000), 400, "20"),
        (booking(attendee=BOB | {"name": "\0"}), 400, "NUL"),
        (booking(attendee=BOB | {"name": "\ud800"}), 400, "surrogate"),
        ('{"metadata": {"n": ' + "9" * 250_000 + "}}", 400, "too large"),
        ('{"metadata": {"n": 1e999999999}}', 400, "too large"),
        (booking(start="9999-12-31T23:59:59-12:00"), 400, "2199"),
    ]:
        refused = business.api.post("/v1/bookings", content=body, headers={"Idempotency-Key": "k"})
        assert (refused.status_code, words) == (status, words)
        assert words in refused.json()["error"]["message"]
        assert len(refused.content) < 2000

    for_ever = {"from": "1970-01-02", "until": "2199-12-30"}
    refused = business.public.get(f"/v1/public/services/{service['id']}/slots", params=for_ever)
    assert (refused.status_code, "93 days" in refused.text) == (422, True)


def endless_calendar(handler):
    handler.send_response(200)
    handler.end_headers()
    for piece in repeat(b" " * MEGABYTE, 1000):
        handler.wfile.write(piece)


def calendars_are_cut_off(business):
    packed = gzip.compress(b" " * 2 * SPARE_MEMORY, compresslevel=1)
    provider = business.provider()
    with WebServer() as host:
        for host.answer in (endless_calendar, reply(packed, Content_Encoding="gzip")):
            path = connect(business, provider, f"{host.url}/{len(host.requests)}.ics")
            assert "20 MB" in wait_until(lambda path=path: business.read(path)["last_error"])


def test_each_limit_is_refused_in_little_memory_and_time(practice):
    with practice.server("--workers", 1) as server:
        business, service = practice.at(server.url), practice.service
        practice.wait_for_news_of(
            [Order("a@example.com", start_at(8)).place(business.api, service)]
        )
        processes = server.children
        for process in processes:
            cap(process)
        bodies_are_refused_before_their_end(server, business, service)
        a_refusal_keeps_its_connection_or_says_that_it_ends(server)
        each_limit_is_named(business, service)
        calendars_are_cut_off(business)
        Order("b@example.com", start_at(16)).place(business.api, service)
        assert server.children == processes
        assert " ERROR " not in server.output
