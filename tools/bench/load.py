"""Load from `wrk`, on loopback, for a fixed time."""

import random
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .client import Request
from .figures import require
from .processes import output_of

# In a body, this becomes a random number of 15 digits, which is new for each request.
MARK = "#" * 15
SCRIPT = Path(__file__).with_suffix(".lua")


@dataclass(frozen=True)
class Load:
    requests: int
    seconds: float

    @property
    def rate(self) -> float:
        return self.requests / self.seconds


def run(port: int, requests: Sequence[Request], connections: int, seconds: int) -> Load:
    """Sends the requests in turn. Any failure or refusal ends the benchmark."""
    with tempfile.NamedTemporaryFile() as file:
        file.write(b"\0".join(_raw(request) for request in requests))
        file.flush()
        options = ["-t1", f"-c{connections}", f"-d{seconds}", "--timeout=30", f"-s{SCRIPT}"]
        arguments = [file.name, str(random.getrandbits(48))]
        report = output_of(["wrk", *options, f"http://127.0.0.1:{port}", "--", *arguments])
    answered, failed, took = report.splitlines()[-1].split()
    require(failed == "0" and answered != "0", f"{requests[0].path} failed under load:\n{report}")
    return Load(int(answered), float(took))


def _raw(request: Request) -> bytes:
    body = request.body.encode()
    length = {"Content-Length": str(len(body))} if body else {}
    headers = {"Host": "127.0.0.1", **request.all_headers(), **length}
    lines = [f"{request.method} {request.path} HTTP/1.1", *map(": ".join, headers.items()), "", ""]
    return "\r\n".join(lines).encode() + body
