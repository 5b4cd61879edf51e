"""Runs the validators and the real binary on what is in deploy/. Nothing here uses the network."""

import json
import os
import subprocess
import sys
from pathlib import Path

from conftest import PATIENCE_SECONDS, PROGRAM, ROOT

DEPLOY = ROOT / "deploy"
PARTS = ["gateway", "team", "usage", "audit", "integration", "session"]
SECRET = "0123456789abcdef" * 4


def run(*command, environment=None, cwd=None):
    """Runs with no variable of the developer's but PATH and HOME."""
    kept = {name: os.environ[name] for name in ["PATH", "HOME"] if name in os.environ}
    return subprocess.run(
        command,
        env=kept | (environment or {}),
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )


def succeed(*command, **options):
    ended = run(*command, **options)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def tool(name):
    """A program from scripts/requirements.txt, and not whichever the machine has."""
    return Path(sys.executable).with_name(name)


def assert_starts(command, environment):
    """The program takes these arguments, and the settings load and hold all that it requires.

    Gives the status of each of `doctor`'s checks.
    """
    program, *arguments = command
    succeed(PROGRAM.with_name(program), *arguments, "--help")
    only = [] if program == "driftstack" else ["--only", program.removeprefix("driftstack-")]
    report = succeed(PROGRAM, "doctor", "--offline", "--json", *only, environment=environment)
    return {check["check"]: check["status"] for check in json.loads(report)["checks"]}
