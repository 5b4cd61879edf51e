"""A cold Git import beside `git clone`, as git_import.py measures it."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from .figures import Figure, Reading, require
from .processes import PROGRAMS

ROUNDS = 5


def run() -> Iterator[Figure]:
    script = Path(__file__).with_name("git_import.py")
    command = [sys.executable, str(script), str(PROGRAMS / "driftstack"), f"--rounds={ROUNDS}"]
    # Its status is 1 for a missed target too, which is a figure and not a failure.
    done = subprocess.run(command, capture_output=True, text=True)
    verdicts = [line.split(": ") for line in done.stdout.splitlines() if "(must be" in line]
    require(bool(verdicts), done.stderr[-2000:])
    for name, value in verdicts:
        yield Reading(f"Git: {name}", value)
