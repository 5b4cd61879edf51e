"""Long commands show progress on a terminal, and nowhere else."""

import json
import os
import pty
import subprocess

from conftest import PATIENCE_SECONDS, PROGRAM


def test_progress_goes_to_a_terminal_only_and_leaves_the_answer_clean(platform, owner):
    events = (
        {"id": str(n), "account_id": owner.id, "meter": "wait", "quantity": 1} for n in range(3)
    )
    lines = "\n".join(map(json.dumps, events)).encode()

    def record(stderr):
        return subprocess.run(
            [PROGRAM, "admin", "usage", "record", "--json", "--data-dir", platform.folder],
            input=lines,
            stdout=subprocess.PIPE,
            stderr=stderr,
            env={**os.environ, "TERM": "xterm"},
            timeout=PATIENCE_SECONDS,
        )

    screen, terminal = pty.openpty()
    os.set_blocking(screen, False)
    assert json.loads(record(terminal).stdout) == {"accepted": 3, "duplicates": 0}
    shown = os.read(screen, 4096).decode()
    os.close(screen)
    os.close(terminal)
    assert "Sent 0 of 3 events" in shown and shown.endswith("\r\x1b[K")
    assert record(subprocess.PIPE).stderr == b""
