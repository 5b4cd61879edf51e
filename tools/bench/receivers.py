"""Webhook receivers on loopback, sound and unsound, and the events that are sent to them."""

import json
import socket
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from io import BufferedIOBase
from queue import Empty, SimpleQueue

from .client import Client
from .figures import BenchError, require
from .instance import Account, Instance

EVENT_TYPE = "report.ready"
SETTINGS = f"events.extra_types = ['{EVENT_TYPE}']\n"
LARGEST_BATCH = 10_000
PATIENCE_SECONDS = 120

ACCEPTED = b"HTTP/1.1 204 No Content\r\n\r\n"
UNAVAILABLE = b"HTTP/1.1 503 Service Unavailable\r\nContent-Length: 0\r\n\r\n"
BODY_TO_FOLLOW = b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n"


class Receiver:
    """Answers at once, and notes when each event arrived."""

    def __init__(self, url: str, arrivals: SimpleQueue[tuple[int, float]]) -> None:
        self.url, self._arrivals = url, arrivals

    def arrivals(self, count: int) -> list[float]:
        """When the events numbered from 0 up to `count` arrived. It waits for them."""
        arrived = dict(self.next() for _ in range(count))
        require(arrived.keys() == set(range(count)), "an event was delivered twice")
        return [arrived[number] for number in range(count)]

    def next(self) -> tuple[int, float]:
        try:
            return self._arrivals.get(timeout=PATIENCE_SECONDS)
        except Empty:
            raise BenchError("an event was not delivered") from None


@contextmanager
def answering(answer: bytes = ACCEPTED) -> Iterator[Receiver]:
    arrivals = SimpleQueue[tuple[int, float]]()

    def respond(body: bytes, reply: BufferedIOBase) -> bool:
        arrivals.put((int(json.loads(body)["data"]["n"]), time.perf_counter()))
        reply.write(answer)
        return True

    with _serving(respond) as url:
        yield Receiver(url, arrivals)


@contextmanager
def stalling(after: bytes = b"") -> Iterator[str]:
    """Sends that much of an answer, and holds the connection until the receiver is closed."""
    closed = threading.Event()

    def respond(_: bytes, reply: BufferedIOBase) -> bool:
        reply.write(after)
        closed.wait(PATIENCE_SECONDS)
        return False

    with _serving(respond) as url:
        try:
            yield url
        finally:
            closed.set()


@contextmanager
def refusing() -> Iterator[str]:
    """Holds a port, and does not listen on it."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}/hook"


def subscribe(client: Client, account: Account, url: str) -> str:
    """Gives the new endpoint's id."""
    return str(client.post(account.key, "/v2/webhooks", {"url": url, "events": [EVENT_TYPE]})["id"])


def publish(client: Client, instance: Instance, to: Sequence[Account], numbers: range) -> None:
    """An event for each number. The accounts take turns."""
    for start in range(0, len(numbers), LARGEST_BATCH):
        events = [
            {
                "id": str(uuid.uuid4()),
                "account_id": to[n % len(to)].id,
                "type": EVENT_TYPE,
                "data": {"n": n},
            }
            for n in numbers[start : start + LARGEST_BATCH]
        ]
        client.post(instance.staff_key, "/v1/admin/events", {"events": events})


class Subscribers:
    """Accounts whose endpoints are healthy."""

    def __init__(self, instance: Instance, receiver: Receiver, count: int = 1) -> None:
        self._instance, self.receiver = instance, receiver
        self._accounts = instance.accounts(count)
        for account in self._accounts:
            subscribe(instance.client(), account, receiver.url)

    def publish(self, client: Client, numbers: range) -> None:
        publish(client, self._instance, self._accounts, numbers)

    def seconds_for(self, client: Client, count: int) -> float:
        """From sending one batch to the arrival of its last event."""
        start = time.perf_counter()
        self.publish(client, range(count))
        return max(self.receiver.arrivals(count)) - start

    def rate(self, count: int) -> float:
        return count / self.seconds_for(self._instance.client(), count)


@contextmanager
def _serving(respond: Callable[[bytes, BufferedIOBase], bool]) -> Iterator[str]:
    """`respond` says whether the connection can take another request."""

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def handle(self) -> None:
            with suppress(ConnectionError):
                super().handle()

        def do_POST(self) -> None:
            body = self.rfile.read(int(self.headers["Content-Length"]))
            self.close_connection = not respond(body, self.wfile)

    class Server(ThreadingHTTPServer):
        request_queue_size = 1024

    with Server(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/hook"
        finally:
            server.shutdown()
