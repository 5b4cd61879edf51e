"""Load on loopback: from `wrk` for a fixed time, or a fixed list of requests."""

import asyncio
import random
import re
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .client import TIMEOUT_SECONDS, Request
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


def once(port: int, requests: Sequence[Request], connections: int) -> Load:
    """Sends each request exactly once, which `wrk` cannot do."""
    unsent = iter([_raw(request) for request in requests])

    async def send(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        for request in unsent:
            writer.write(request)
            head = await reader.readuntil(b"\r\n\r\n")
            length = re.search(rb"content-length: (\d+)", head)
            body = await reader.readexactly(int(length[1]) if length else 0)
            require(head.startswith(b"HTTP/1.1 2"), f"a request failed under load: {body!r}")
        writer.close()

    async def seconds() -> float:
        opened = [await asyncio.open_connection("127.0.0.1", port) for _ in range(connections)]
        start = time.perf_counter()
        await asyncio.wait_for(asyncio.gather(*(send(*each) for each in opened)), TIMEOUT_SECONDS)
        return time.perf_counter() - start

    return Load(len(requests), asyncio.run(seconds()))


def _raw(request: Request) -> bytes:
    body = request.body.encode()
    length = {"Content-Length": str(len(body))} if body else {}
    headers = {"Host": "127.0.0.1", **request.all_headers(), **length}
    lines = [f"{request.method} {request.path} HTTP/1.1", *map(": ".join, headers.items()), "", ""]
    return "\r\n".join(lines).encode() + body
