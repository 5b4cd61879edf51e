"""Both releases of the published client, and `standardwebhooks`, against real deliveries."""

import json
import queue
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

PATIENCE_SECONDS = 60


@pytest.fixture(scope="module")
def platform(start_platform):
    return start_platform("outbound.allow_private_targets = true")


@pytest.fixture
def receiver():
    deliveries = queue.Queue()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["content-length"])).decode()
            deliveries.put((body, {name.lower(): value for name, value in self.headers.items()}))
            self.send_response(204)
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        server.url = f"http://127.0.0.1:{server.server_port}/hook"
        server.next = lambda: deliveries.get(timeout=PATIENCE_SECONDS)
        yield server
        server.shutdown()


def create(client, url):
    return client.webhooks.create({"url": url, "events": ["api_key.revoked"]})


def rotate(client, endpoint):
    return client.webhooks.rotate_secret(endpoint)["secret"]


def verify(_client, body, headers, secrets):
    import driftstack

    header = headers["x-driftstack-signature"]
    return [
        driftstack.verify_webhook_signature(body=body, header=header, secret=it) for it in secrets
    ]


def standard_verifies(body, headers, secret):
    try:
        return Webhook(secret).verify(body, headers) == json.loads(body)
    except WebhookVerificationError:
        return False


def test_the_client_manages_an_endpoint_from_creation_to_deletion(sdk, platform, owner, receiver):
    def manage(client, url):
        import time

        import driftstack
        import pytest

        webhooks = client.webhooks
        made = webhooks.create({"url": url, "events": ["session.failed"], "description": "first"})
        endpoint = made.id
        assert webhooks.update(endpoint, {"description": None}).description is None
        sent = [webhooks.send_test(endpoint)["delivery_id"] for _ in range(3)]
        deadline = time.monotonic() + 60
        while webhooks.get(endpoint).delivery_counts.delivered < 3:
            assert time.monotonic() < deadline
            time.sleep(0.05)
        history = list(webhooks.iterate_deliveries(endpoint, limit=2, status="delivered"))
        replayed = webhooks.replay_delivery(sent[0])
        webhooks.rotate_secret(endpoint)
        webhooks.delete(endpoint)
        with pytest.raises(driftstack.ConflictError):
            webhooks.update(endpoint, {"active": True})
        return sent, history, replayed, webhooks.list().data

    sent, history, replayed, [deleted] = sdk.run(platform, owner, manage, receiver.url)
    assert [delivery["id"] for delivery in history] == sent[::-1]
    assert (replayed["id"], replayed["status"], replayed["attempts"]) == (sent[0], "pending", 0)
    assert deleted["disabled_at"] and deleted["prev_secret_prefix"] and not deleted["active"]


def test_one_secret_verifies_in_both_libraries_through_rotations(sdk, platform, owner, receiver):
    def delivery():
        key = owner.client.api_keys.create({"name": "café 🚀", "scopes": ["read"]})
        owner.client.api_keys.revoke(key.id)
        body, headers = receiver.next()
        assert json.loads(body)["data"]["name"] == "café 🚀"
        return body, headers

    def verdicts(body, headers):
        found = sdk.run(platform, owner, verify, body, headers, secrets)
        assert [standard_verifies(body, headers, secret) for secret in secrets] == found
        return found

    endpoint = sdk.run(platform, owner, create, receiver.url)
    secrets = [endpoint["secret"]]
    before = delivery()
    secrets.append(sdk.run(platform, owner, rotate, endpoint["id"]))
    assert verdicts(*before) == [True, False]
    body, headers = delivery()
    assert verdicts(body, headers) == [True, True]
    assert verdicts(body.replace("café", "cafe"), headers) == [False, False]
    secrets.append(sdk.run(platform, owner, rotate, endpoint["id"]))
    assert verdicts(*delivery()) == [False, True, True]


def test_a_quota_subscription_is_more_than_the_client_can_list(sdk, platform, owner, receiver):
    """The manual warns of this."""

    def can_list(client):
        import driftstack

        try:
            return bool(client.webhooks.list())
        except driftstack.DriftstackError:
            return False

    assert sdk.run(platform, owner, can_list)
    new = {"url": receiver.url, "events": ["quota.exceeded"]}
    headers = {"x-api-key": owner.key}
    assert platform.http.post(platform.url + "/v1/webhooks", json=new, headers=headers).is_success
    assert not sdk.run(platform, owner, can_list)
