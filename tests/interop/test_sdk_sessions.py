"""Both releases of the published Python client drive a real browser."""

import http.server
import threading

import driftstack
import pytest

PAGE = b"""<!doctype html><title>Greeter</title>
<input oninput="localStorage.name = value; document.body.id = value">"""


class Site(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("content-type", "text/html")
        self.send_header("set-cookie", "visit=1")
        self.end_headers()
        self.wfile.write(PAGE)

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site():
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Site) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(scope="module")
def platform(start_platform, site):
    return start_platform(f"sessions.allowed_addresses = ['{site}']")


def browse(client, url):
    profile = client.profiles.create({"name": "greeter"})
    session = client.sessions.create({"label": "first", "profile_id": profile["id"]})
    page = client.sessions.navigate(session.id, {"url": url})
    typing = {"kind": "type", "selector": "input", "text": "Ada"}
    client.sessions.interact(session.id, {"action": typing})
    wait = client.sessions.wait(session.id, {"condition": {"kind": "selector", "selector": "#Ada"}})
    state = client.sessions.get_state(session.id)
    screenshot = client.sessions.capture(session.id, {"kind": "screenshot"})

    refusals = []
    try:
        client.sessions.create()
    except driftstack.ConcurrencyLimitError as error:
        refusals.append(error.limit)
    try:
        client.profiles.create({"name": "second"})
    except driftstack.QuotaExceededError as error:
        refusals.append(error.record_type)
    client.sessions.destroy(session.id)
    try:
        client.sessions.get_state(session.id)
    except driftstack.SessionDestroyedError as error:
        refusals.append(error.status)

    return {
        "page": [page.status, wait.satisfied, state.title, state.local_storage],
        "cookies": [cookie["name"] for cookie in state.model_dump(mode="json")["cookies"]],
        "screenshot": screenshot.data,
        "refusals": refusals,
        "sessions": [listed.status for listed in client.sessions.list().data],
    }


def test_a_client_drives_a_page_and_usage_shows_exactly_what_it_did(platform, sdk, site):
    account = platform.account("free")
    seen = sdk.run(platform, account, browse, f"http://{site}/")
    assert seen.pop("screenshot").startswith("iVBORw0KGgo"), "a PNG in base64"
    assert seen == {
        "page": [200, True, "Greeter", {"name": "Ada"}],
        "cookies": ["visit"],
        "refusals": [1, "profile", 410],
        "sessions": ["destroyed"],
    }
    totals = account.client.usage.current_period().totals.model_dump()
    assert totals.pop("session_minute") >= 1
    assert totals == dict.fromkeys(
        ["navigate", "interact", "wait", "state_capture", "screenshot_capture"], 1
    )
