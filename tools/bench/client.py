"""Single requests, for setting up, checking answers and timing one caller."""

import json
import time
from dataclasses import dataclass, field
from http.client import HTTPConnection
from typing import Any

from .figures import require

TIMEOUT_SECONDS = 60


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    headers: dict[str, str] = field(default_factory=dict)
    body: str = ""

    def all_headers(self) -> dict[str, str]:
        content = {"Content-Type": "application/json"} if self.body else {}
        return {"User-Agent": "driftstack-bench/1", **content, **self.headers}


def bearer(key: str) -> dict[str, str]:
    return {"Authorization": f"Bearer {key}"}


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


class Client:
    """One connection to a loopback port. Any answer but a success ends the benchmark."""

    def __init__(self, port: int) -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=TIMEOUT_SECONDS)

    def send(self, request: Request) -> bytes:
        method, path = request.method, request.path
        self._connection.request(method, path, request.body.encode() or None, request.all_headers())
        response = self._connection.getresponse()
        body = response.read()
        require(response.status < 300, f"{method} {path} gave {response.status}: {body[:500]!r}")
        return body

    def seconds_for(self, request: Request) -> float:
        start = time.perf_counter()
        self.send(request)
        return time.perf_counter() - start

    def get(self, key: str, path: str) -> dict[str, Any]:
        return dict(json.loads(self.send(Request("GET", path, bearer(key)))))

    def post(self, key: str, path: str, body: object) -> dict[str, Any]:
        return dict(json.loads(self.send(Request("POST", path, bearer(key), compact(body)))))
