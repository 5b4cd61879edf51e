"""A `driftstack dev` of the benchmark's own, with its PostgreSQL and Redis."""

import email
import email.policy
import json
import re
import tempfile
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from .client import Client
from .figures import BenchError
from .processes import PROGRAMS, TARGET, Process, free_port, output_of, running

Item = TypeVar("Item")
Made = TypeVar("Made")

SETUP_CLIENTS = 8
METERS = ["session_minute", "navigate", "interact", "wait", "state_capture", "screenshot_capture"]

# Every call takes a token and every session minute counts against a quota, but neither runs out.
TIER = """
[tiers.bench]
quotas = { session_minute = 1000000000 }
rate_limits.global = { capacity = 10000000, refill = 10000 }
"""


@dataclass(frozen=True)
class Account:
    id: str
    email: str
    key: str

    @property
    def uuid(self) -> str:
        return self.id.removeprefix("acc_")


class Instance:
    def __init__(self, folder: Path, port: int, process: Process, start_seconds: float) -> None:
        self.folder, self.port, self.process = folder, port, process
        self.start_seconds = start_seconds
        ready = json.loads((folder / "dev.json").read_text())
        self.staff_key: str = ready["staff_key"]
        self.team_service: str = ready["services"]["team"]

    def client(self) -> Client:
        return Client(self.port)

    def accounts(self, count: int) -> list[Account]:
        def create(client: Client, _: int) -> Account:
            body = {"email": f"{uuid.uuid4().hex}@example.com", "tier": "bench"}
            account = client.post(self.staff_key, "/v1/admin/accounts", body)
            return Account(account["id"], account["email"], account["api_key"])

        return self.for_each(range(count), create)

    def for_each(self, items: Iterable[Item], call: Callable[[Client, Item], Made]) -> list[Made]:
        """Sets up many things, several at a time."""
        with ThreadPoolExecutor(SETUP_CLIENTS) as pool:
            return list(pool.map(lambda item: call(self.client(), item), items))

    def settle(self) -> None:
        """Does now what PostgreSQL would otherwise do, after a set-up, while the clock runs."""
        self.sql("VACUUM ANALYZE; CHECKPOINT;")

    def add_admin(self, owner: Account, member: Account) -> None:
        client = self.client()
        client.post(owner.key, "/v1/team/invites", {"email": member.email, "role": "admin"})
        client.post(member.key, "/v1/team/invites/accept", {"token": self._mailed_token(member)})

    def redis(self) -> Process:
        for process in self.process.family():
            if process.path("comm").read_text().strip() in ("redis-server", "valkey-server"):
                return process
        raise BenchError("Redis is not installed")

    def redis_url(self) -> str:
        lines = self.redis().path("cwd/redis.conf").read_text().splitlines()
        settings = dict(line.split(" ", 1) for line in lines)
        return f"redis://:{settings['requirepass']}@127.0.0.1:{settings['port']}"

    def sql(self, statements: str) -> str:
        options = ["--no-psqlrc", "--quiet", "--no-align", "--tuples-only", "--set=ON_ERROR_STOP=1"]
        return self.postgres_tool("psql", options, statements).strip()

    def postgres_tool(self, name: str, options: list[str], stdin: str) -> str:
        """Runs a program that was installed with this instance's server, against that server."""
        folder = self.folder / "postgres"
        pid, _, _, port = (folder / "cluster/postmaster.pid").read_text().splitlines()[:4]
        program = Process(int(pid)).path("cmdline").read_text().split("\0")[0]
        address = f"host=127.0.0.1 hostaddr=127.0.0.1 port={port} user=postgres dbname=postgres"
        password = (folder / "password").read_text().strip()
        command = [str(Path(program).with_name(name)), *options, address]
        return output_of(command, stdin, PGPASSWORD=password)

    def _mailed_token(self, account: Account) -> str:
        for _ in range(100):
            for file in (self.folder / "mail").glob("*.eml"):
                mail = email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
                body = mail.get_body(("plain",))
                token = re.search(r"accept\?token=(\S+)", body.get_content() if body else "")
                if token and account.email in mail["To"]:
                    return token[1]
            time.sleep(0.1)
        raise BenchError("an invite was not mailed")


@contextmanager
def scratch() -> Iterator[Path]:
    """A folder beside the build, since /tmp may be in memory, where a commit costs nothing."""
    with tempfile.TemporaryDirectory(prefix="bench-", dir=TARGET) as folder:
        yield Path(folder)


@contextmanager
def serve(folder: Path, settings: str = "") -> Iterator[Instance]:
    """Starts the platform on what `folder` holds, if anything."""
    data, config, port = folder / "data", folder / "dev.toml", free_port()
    config.write_text(settings + TIER)
    command: list[str | Path] = [PROGRAMS / "driftstack", "dev", "--allow-private-targets"]
    command += ["--data-dir", data, "--port", str(port), "--config", config]
    start = time.perf_counter()
    with running(command, folder / "dev.log", (data / "dev.json").exists) as process:
        yield Instance(data, port, process, time.perf_counter() - start)


@contextmanager
def fresh(settings: str = "") -> Iterator[Instance]:
    with scratch() as folder, serve(folder, settings) as instance:
        yield instance
