"""The lines of docs/mounting.md do what it says."""

import os
import re
import subprocess
import textwrap
from functools import partial

from .support import PATIENCE_SECONDS, ROOT, checkout, eventually, running_example, terminal

BLOCKS = re.findall(r"(?ms)^```(\w+)\n(.*?)^```$", (ROOT / "docs/mounting.md").read_text())
PROGRAM = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/driftstack"

# Stands in for `cargo run … -- ARGS`: the program is built, and port 8080 may be taken.
CARGO = f"""#!/bin/sh
while [ "$1" != -- ]; do shift; done
shift
exec "{PROGRAM}" "$@" --port 0
"""


def output_of(script, folder):
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", script],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        timeout=PATIENCE_SECONDS,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_steps_print_what_the_guide_shows(tmp_path):
    folder = checkout(tmp_path)
    (folder / "bin").mkdir()
    (folder / "bin/cargo").write_text(CARGO)
    (folder / "bin/cargo").chmod(0o755)
    path = f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
    example, platform, helpers, *steps = [text for kind, text in BLOCKS if kind == "sh"]
    outputs = [text for kind, text in BLOCKS if kind == "json"]
    assert steps

    with running_example(folder, example), terminal(platform, folder, "Ctrl-C", PATH=path):
        eventually((folder / ".driftstack/dev.json").exists, True)
        for step, shown in zip(steps, outputs, strict=True):
            run = partial(output_of, helpers + step, folder)
            if "/v1/usage" in step:
                # Counts are sent after the reply.
                eventually(run, shown)
            else:
                assert run() == shown


def test_the_excerpts_are_the_examples_own_lines():
    example = ROOT / "examples/notes"
    [proto] = [text for kind, text in BLOCKS if kind == "proto"]
    [settings] = [text for kind, text in BLOCKS if kind == "toml"]
    assert textwrap.indent(proto, "  ") in (example / "proto/notes/v1/notes.proto").read_text()
    assert settings in (example / "driftstack.toml").read_text()
