"""Runs the example, and waits for things that happen in the background."""

import os
import re
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from shutil import copytree, ignore_patterns

ROOT = Path(__file__).resolve().parents[3]
BUF = ROOT / "target/venv/bin/buf"
EXAMPLE_ADDRESS = "127.0.0.1:7201"
PATIENCE_SECONDS = 120

CREATE = "notes.v1.NotesService/CreateNote"
GET = "notes.v1.NotesService/GetNote"
STREAM = "notes.v1.NotesService/StreamNotes"


def eventually(look, wanted):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while (seen := look()) != wanted and time.monotonic() < deadline:
        time.sleep(0.1)
    assert seen == wanted


def headers_of(account, acting_as=None):
    acting = {"x-driftstack-account": acting_as.id} if acting_as else {}
    return {"authorization": f"Bearer {account.key}", **acting}


def checkout(folder):
    """A checkout that has never run the example, and shares this one's tools."""
    for name in ("Makefile", "proto", "scripts", "target"):
        (folder / name).symlink_to(ROOT / name)
    copytree(ROOT / "examples", folder / "examples", ignore=ignore_patterns("data", "generated"))
    return folder


@contextmanager
def terminal(line, folder, ready, **variables):
    """Leaves a shell line running, and gives the match of `ready` in its output."""
    log = folder / f"{time.monotonic_ns()}.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            ["bash", "-c", line],
            cwd=folder,
            env={**os.environ, "MAKEFLAGS": "", **variables},
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (match := re.search(ready, log.read_text())):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)
        yield match
        # Ctrl-C
        os.killpg(process.pid, signal.SIGINT)
        process.wait(PATIENCE_SECONDS)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGTERM)
        process.wait(PATIENCE_SECONDS)


@contextmanager
def running_example(folder, line="make example"):
    """Serves the example on a free port, writes that in its settings, and gives the address."""
    with terminal(line, folder, r"serving port (\d+)\n", NOTES_LISTEN="127.0.0.1:0") as ready:
        address, settings = f"127.0.0.1:{ready[1]}", folder / "examples/notes/driftstack.toml"
        assert EXAMPLE_ADDRESS in settings.read_text()
        settings.write_text(settings.read_text().replace(EXAMPLE_ADDRESS, address))
        yield address
