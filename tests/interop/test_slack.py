"""The Slack provider, against the emulator in the npm package `emulate`."""

import json
import socket
import subprocess
import time
from pathlib import Path

import httpx
import pytest

MODULES = Path(__file__).parent / "node_modules"
PATIENCE_SECONDS = 60
TOKEN = "xoxb-test"
WEBHOOK_PATH = "/services/T000000001/B000000001/X000000001"
SEED = {
    "slack": {
        "channels": [{"name": "soc"}],
        "tokens": [{"token": TOKEN, "user": "admin", "scopes": ["chat:write", "channels:history"]}],
    }
}


def eventually(probe):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := probe()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture(scope="module")
def platform(start_platform):
    return start_platform("outbound.allow_private_targets = true")


@pytest.fixture(scope="module")
def slack(tmp_path_factory):
    """A client of the emulator."""
    folder = tmp_path_factory.mktemp("slack")
    (folder / "seed.json").write_text(json.dumps(SEED))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    # The emulator needs a recent Node.js, which npm has installed if it has one for this machine.
    node = next(MODULES.glob("node-*/bin/node"), "node")
    command = [node, MODULES / "emulate/dist/index.js", "start", "--host", "127.0.0.1"]
    command += ["--port", str(port), "--service", "slack", "--seed", "seed.json"]
    log = folder / "emulator.log"

    def is_listening():
        assert process.poll() is None, log.read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with log.open("wb") as output:
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
    try:
        eventually(is_listening)
        url, headers = f"http://127.0.0.1:{port}", {"authorization": f"Bearer {TOKEN}"}
        with httpx.Client(base_url=url, headers=headers, trust_env=False, timeout=60) as client:
            yield client
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def post(platform, owner):
    def post(path, **body):
        url = f"{platform.url}/v1/platform/organizations/{owner.id}/{path}"
        response = platform.http.post(url, json=body, headers={"x-api-key": owner.key})
        assert response.status_code == 200, response.text
        return response.json()

    return post


def connect(post, settings, **credentials):
    new = {"name": "Slack", "kind": "messaging", "provider": "slack", "settings": settings}
    return post("integrations", **new, credentials=credentials)["id"]


def as_bot(post, slack, channel):
    settings = {"api_url": str(slack.base_url.join("/api")), "channel": channel}
    return connect(post, settings, token=TOKEN)


def by_webhook(post, slack):
    return connect(post, {}, webhook_url=str(slack.base_url.join(WEBHOOK_PATH)))


def texts(slack, name):
    channels = slack.post("/api/conversations.list").json()["channels"]
    [channel] = [it["id"] for it in channels if it["name"] == name]
    history = slack.post("/api/conversations.history", json={"channel": channel}).json()
    return [message["text"] for message in history["messages"]]


@pytest.mark.parametrize("channel", ["soc", "general"])
def test_a_test_line_and_escaped_feedback_reach_the_channel(post, slack, channel):
    # The emulator's incoming webhook posts to #general.
    made = as_bot(post, slack, channel) if channel == "soc" else by_webhook(post, slack)
    result = post(f"integrations/{made}/test")
    assert (result["ok"], result["error"]) == (True, None)
    assert texts(slack, channel) == ["Driftstack can post to this channel."]

    title = "<!channel> R&D <https://example.com|café>"
    post("feedback-reports", kind="bug", title=title, description="It broke.")
    [text] = eventually(lambda: [it for it in texts(slack, channel) if "feedback.created" in it])
    assert "title: &lt;!channel&gt; R&amp;D &lt;https://example.com|café&gt;" in text.splitlines()


def test_a_200_that_says_not_ok_is_a_failure(post, slack):
    made = as_bot(post, slack, "no-such-channel")
    result = post(f"integrations/{made}/test")
    assert (result["ok"], result["details"]) == (False, {"provider_status": 200})
    assert result["error"] == {
        "code": "provider_error",
        "message": "Slack refused the message: channel_not_found.",
    }
    assert post("feedback-reports", kind="bug", title="Stored", description="All the same.")["id"]
