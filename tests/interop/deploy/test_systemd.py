"""The systemd units."""

import re
import shutil
import sys

import pytest
from conftest import PROGRAM

from .support import DEPLOY, PARTS, assert_starts, run, succeed

UNITS = {"driftstack.service": "driftstack.service"} | {
    f"driftstack@{part}.service": "driftstack@.service" for part in PARTS
}


@pytest.mark.parametrize("unit", UNITS)
def test_a_unit_starts_with_the_settings_that_init_writes(unit, tmp_path):
    urls = ["--database-url", "postgres://127.0.0.1/unused", "--smtp-url", "smtp://127.0.0.1"]
    succeed(PROGRAM, "init", tmp_path, "--site-url", "https://api.example.com", *urls)
    text = (DEPLOY / "systemd" / UNITS[unit]).read_text().replace("/etc/driftstack", str(tmp_path))
    text = text.replace("%i", unit.removeprefix("driftstack@").removesuffix(".service"))
    environment = dict(re.findall(r"(?m)^Environment=(\w+)=(.*)", text))
    command = re.search(r"(?m)^ExecStart=(.*)", text)[1].split()
    assert assert_starts(command, environment) == {"settings": "ok", "site": "ok"}


if sys.platform == "linux":

    @pytest.mark.parametrize("unit", UNITS)
    def test_systemd_accepts_a_unit_and_rates_it_as_confined(unit, tmp_path):
        shutil.copytree(DEPLOY / "systemd", tmp_path, dirs_exist_ok=True)
        # systemd looks for the program, which is not installed here.
        file = tmp_path / UNITS[unit]
        file.write_text(file.read_text().replace("ExecStart=", f"ExecStart={PROGRAM.parent}/"))
        # It only warns of a key or a value that it does not know.
        verified = run("systemd-analyze", "verify", tmp_path / unit)
        assert verified.returncode == 0 and "driftstack" not in verified.stderr, verified.stderr
        succeed("systemd-analyze", "security", "--offline=true", "--threshold=25", tmp_path / unit)
