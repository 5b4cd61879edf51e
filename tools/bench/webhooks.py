"""Webhook deliveries to a receiver on loopback that answers at once."""

import json
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from queue import Empty, SimpleQueue

from .client import Client
from .figures import BenchError, Figure, Reading, percentiles, require
from .instance import Account, fresh

EVENT_TYPE = "report.ready"
ENDPOINTS = 20
SINGLES = 200
BURST = 5000
PATIENCE_SECONDS = 60

# The number in an event's data, and when it arrived.
Arrivals = SimpleQueue[tuple[int, float]]


def run() -> Iterator[Figure]:
    arrivals = Arrivals()
    with _receiver(arrivals) as port, fresh(f"events.extra_types = ['{EVENT_TYPE}']") as instance:
        client, accounts = instance.client(), instance.accounts(ENDPOINTS)
        for account in accounts:
            webhook = {"url": f"http://127.0.0.1:{port}/hook", "events": [EVENT_TYPE]}
            client.post(account.key, "/v1/webhooks", webhook)

        def deliver(numbers: range) -> float:
            """Seconds from sending the events to the arrival of the last."""
            start = time.perf_counter()
            _publish(client, instance.staff_key, accounts, numbers)
            try:
                arrived = dict(arrivals.get(timeout=PATIENCE_SECONDS) for _ in numbers)
            except Empty:
                raise BenchError("an event was not delivered") from None
            require(arrived.keys() == set(numbers), "an event was delivered twice")
            return max(arrived.values()) - start

        delays = [deliver(range(number, number + 1)) for number in range(SINGLES)]
        yield Reading("Webhook delay, from sending one event to its arrival", percentiles(delays))
        rate = BURST / deliver(range(SINGLES, SINGLES + BURST))
        yield Reading(f"Webhook deliveries a second, to {ENDPOINTS} endpoints", f"{rate:,.0f}")


def _publish(client: Client, staff_key: str, accounts: list[Account], numbers: range) -> None:
    events = [
        {
            "id": str(n),
            "account_id": accounts[n % ENDPOINTS].id,
            "type": EVENT_TYPE,
            "data": {"n": n},
        }
        for n in numbers
    ]
    client.post(staff_key, "/v1/admin/events", {"events": events})


@contextmanager
def _receiver(arrivals: Arrivals) -> Iterator[int]:
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def do_POST(self) -> None:
            event = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            arrivals.put((int(event["data"]["n"]), time.perf_counter()))
            self.wfile.write(b"HTTP/1.1 204 No Content\r\n\r\n")

    class Server(ThreadingHTTPServer):
        request_queue_size = 1024

    with Server(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server.server_port
        finally:
            server.shutdown()
