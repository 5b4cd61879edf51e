"""Programs that a benchmark starts, and what Linux counts of them."""

import os
import socket
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from .figures import BenchError

ROOT = Path(__file__).resolve().parents[2]
TARGET = ROOT / "target"
PROGRAMS = Path(os.environ.get("BENCH_PROGRAMS") or TARGET / "release").resolve()
MIB = 1 << 20

START_SECONDS = 120
STOP_SECONDS = 30


@dataclass(frozen=True)
class Process:
    pid: int

    def path(self, name: str) -> Path:
        return Path(f"/proc/{self.pid}/{name}")

    def cpu_seconds(self) -> float:
        """User and system time, of all threads."""
        fields = self.path("stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def peak_memory(self) -> int:
        return self._bytes("status", "VmHWM:")

    def reset_peak_memory(self) -> None:
        self.path("clear_refs").write_text("5")

    def shared_out_memory(self) -> int:
        """Resident memory, with each shared page divided among its users."""
        return self._bytes("smaps_rollup", "Pss:")

    def family(self) -> list["Process"]:
        """This process and all that descend from it."""
        found = [self]
        for children in self.path("task").glob("*/children"):
            with suppress(OSError):
                for pid in children.read_text().split():
                    found += Process(int(pid)).family()
        return found

    def _bytes(self, file: str, label: str) -> int:
        return int(self.path(file).read_text().partition(label)[2].split()[0]) * 1024


@contextmanager
def running(
    command: Sequence[str | Path], log: Path, ready: Callable[[], bool]
) -> Iterator[Process]:
    """Starts a server, waits until it is ready, and stops it afterwards."""
    # The caller's settings must not lead a benchmark to a real database.
    env = {name: value for name, value in os.environ.items() if not name.startswith("DRIFTSTACK_")}
    with log.open("w") as output:
        child = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=env
        )
    try:
        deadline = time.monotonic() + START_SECONDS
        while not ready():
            if child.poll() is not None or time.monotonic() > deadline:
                raise BenchError(f"{command[0]} did not start:\n{log.read_text()[-2000:]}")
            time.sleep(0.005)
        yield Process(child.pid)
    finally:
        child.terminate()
        try:
            child.wait(STOP_SECONDS)
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()


def output_of(command: Sequence[str | Path], stdin: str = "", **variables: str) -> str:
    done = subprocess.run(
        command, input=stdin, capture_output=True, text=True, env=os.environ | variables
    )
    if done.returncode != 0:
        raise BenchError(f"{command[0]} failed:\n{done.stderr[-2000:]}")
    return done.stdout


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def listening(port: int) -> Callable[[], bool]:
    def ready() -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    return ready
