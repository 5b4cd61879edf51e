"""Starts the real `driftstack dev` for outside clients to drive."""

import email
import email.policy
import inspect
import json
import os
import re
import subprocess
import sys
import textwrap
import time
import uuid
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
import pytest
from driftstack import Driftstack
from driftstack.retry import RetryConfig

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug" / "driftstack"
PATIENCE_SECONDS = 120
# Two releases of one package cannot share a process. The first is the one that is installed.
SDK_PATHS = {"0.3.0": "", "0.5.0": str(ROOT / "target" / "sdk-0.5")}


@dataclass
class Account:
    id: str
    email: str
    key: str
    client: Driftstack


class Platform:
    """A running `driftstack dev`."""

    def __init__(self, folder, http):
        self.folder = folder
        self.http = http
        ready = json.loads((folder / "dev.json").read_text())
        self.url, self.staff_key, self.owner = ready["url"], ready["staff_key"], ready["owner"]

    def client(self, key="none", acting_as=None):
        """The only way that tests make a client, since its default address is a public host."""
        return Driftstack(
            key,
            base_url=self.url,
            effective_account=acting_as and acting_as.id,
            retry=RetryConfig(enabled=False),
            http_client=self.http,
        )

    def staff(self, method, path, body=None):
        headers = {"authorization": f"Bearer {self.staff_key}"}
        response = self.http.request(method, self.url + path, json=body, headers=headers)
        assert response.is_success, response.text
        return response.json()

    def new_address(self):
        return f"{uuid.uuid4().hex}@example.com"

    def account(self, tier="api_builder"):
        made = self.staff("POST", "/v1/admin/accounts", {"email": self.new_address(), "tier": tier})
        return Account(made["id"], made["email"], made["api_key"], self.client(made["api_key"]))

    def member_of(self, owner, role):
        member = self.account()
        owner.client.team.invite(member.email, role=role)
        member.client.team.accept_invite(self.mailed_token(member.email))
        return member

    def mails_to(self, address):
        """Oldest first."""
        files = sorted(self.folder.glob("mail/*.eml"), key=lambda f: (f.stat().st_mtime_ns, f))
        mails = [
            email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
            for file in files
        ]
        return [mail for mail in mails if mail["to"].addresses[0].addr_spec == address]

    def mailed_token(self, address):
        text = "\n".join(mail.get_body(["plain"]).get_content() for mail in self.mails_to(address))
        return re.findall(r"\?token=(\S+)", text)[-1]


@dataclass
class Sdk:
    """One release of the published client, run in a process of its own."""

    version: str

    def run(self, platform, account, function, *arguments):
        """Gives `function(client, *arguments)` as JSON. Of this module, it can use `driftstack`."""
        job = {
            "version": self.version,
            "url": platform.url,
            "key": account.key,
            "source": textwrap.dedent(inspect.getsource(function)),
            "name": function.__name__,
            "arguments": arguments,
        }
        ended = subprocess.run(
            [sys.executable, Path(__file__).with_name("sdk_runner.py")],
            input=json.dumps(job),
            env={**os.environ, "PYTHONPATH": SDK_PATHS[self.version]},
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
        )
        assert ended.returncode == 0, ended.stderr
        return json.loads(ended.stdout)


@contextmanager
def running_dev(folder, settings):
    data, log = folder / "data", folder / "dev.log"
    command = [PROGRAM, "dev", "--port", "0", "--data-dir", data]
    if settings:
        (folder / "settings.toml").write_text(settings)
        command += ["--config", folder / "settings.toml"]
    with log.open("wb") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (data / "dev.json").exists():
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)
        with httpx.Client(trust_env=False, timeout=PATIENCE_SECONDS) as http:
            yield Platform(data, http)
        process.terminate()
        assert process.wait(PATIENCE_SECONDS) == 0, log.read_text()
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="session")
def start_platform(tmp_path_factory):
    """Starts a platform with this TOML as its `--config`. It runs until the tests end."""
    with ExitStack() as running:
        yield lambda settings="": running.enter_context(
            running_dev(tmp_path_factory.mktemp("dev"), settings)
        )


@pytest.fixture(scope="session")
def platform(start_platform):
    """Shared by most tests, which all call from one address."""
    return start_platform("gateway.per_address_limits = false")


@pytest.fixture
def owner(platform):
    return platform.account()


@pytest.fixture(params=SDK_PATHS)
def sdk(request):
    """Runs a test once for each release of the client."""
    return Sdk(request.param)
