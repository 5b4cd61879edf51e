"""Endpoints, their states and their deliveries."""

import json

from playwright.sync_api import expect

from .servers import serving
from .visitor import MARKUP


def revoke_a_key(user, name):
    key = user.api("POST", "/v2/api-keys", {"name": name, "scopes": ["read"]})
    user.api("DELETE", f"/v2/api-keys/{key['id']}")


def test_a_delivery_shows_its_payload_and_attempts_and_a_header_is_never_shown(user):
    received = []

    def fail_first(request, body):
        received.append((body.decode(), request.headers["X-Token"], request.headers["X-Team"]))
        return (500, {}, MARKUP.encode()) if len(received) == 1 else (200, {}, b"")

    with serving(fail_first) as url:
        user.open("Webhooks")
        user.press("Add endpoint")
        user.dialog.get_by_label("api_key.revoked").check()
        user.press("Add a header")
        user.fill({"Endpoint URL": f"{url}/hook", "Header name": "Host", "Header value": "a"})
        with user.refused(400):
            user.dialog.get_by_role("button", name="Add endpoint").click()
            expect(user.dialog.get_by_role("alert")).to_contain_text("host", ignore_case=True)
        user.submit("Add endpoint", {"Header name": "X-Token", "Header value": "first secret"})
        user.sees("whsec_")
        user.press("Done")
        user.follow(f"{url}/hook")
        user.sees("x-token")
        user.press("Edit")
        expect(user.field("Header value")).to_have_value("")
        user.submit("Save", {"Description": MARKUP})
        user.sees(MARKUP)

        user.press("Send test event")
        delivery = user.row("test.ping")
        expect(delivery.get_by_role("cell", name="500", exact=True)).to_be_visible()
        user.page.reload()
        user.sees("It has been failing since")
        user.sees("1 attempt in a row failed")

        user.press("Edit")
        user.fill({"Endpoint URL": f"{url}/moved"})
        user.press("Save")
        expect(user.field("Header value")).to_have_attribute("aria-invalid", "true")
        user.submit("Save", {"Header name": "X-Team", "Header value": "second secret"})
        user.sees("x-team")
        delivery.get_by_role("button", name="Replay").click()
        expect(delivery).to_contain_text("Delivered")

    payload = received[0][0]
    assert received == [(payload, "first secret", None), (payload, None, "second secret")]
    delivery.get_by_role("button", name="Details").click()
    expect(user.dialog.locator("summary")).to_contain_text(["Attempt 2200", "Attempt 1500"])
    expect(user.dialog.locator("pre")).to_have_text([payload, MARKUP])
    user.page.keyboard.press("Escape")
    user.press("Edit")
    user.press("Remove x-team")
    user.submit("Save")
    expect(user.main).not_to_contain_text("Custom headers")


def test_an_endpoint_that_was_switched_off_is_switched_on_and_catches_up(user):
    arrived, status = [], 503

    def answer(_, body):
        if status == 200:
            arrived.append(json.loads(body)["data"]["name"])
        return status, {}, b""

    with serving(answer) as url:
        user.api("POST", "/v2/webhooks", {"url": url, "events": ["api_key.revoked"]})
        user.open("Notifications")
        for name in "abc":
            revoke_a_key(user, name)
        user.sees("A webhook was switched off")
        revoke_a_key(user, "missed")
        expect(user.main.get_by_text("An API key was revoked")).to_have_count(4)
        user.follow("Open the webhook")
        user.sees("because it kept failing")
        expect(user.main.get_by_role("button", name="Replay missed and failed")).to_be_disabled()
        user.open("Webhooks")
        expect(user.row(url)).to_contain_text("Switched off")

        status = 200
        user.follow(url)
        user.press("Switch on")
        user.sees("It may have missed events since")
        user.press("Replay missed and failed")
        user.submit("Replay all")
        user.sees("4 deliveries are queued")
        expect(user.row("Delivered")).to_have_count(4)
    assert sorted(arrived) == ["a", "b", "c", "missed"]

    user.press("Delete")
    user.submit("Delete endpoint")
    user.open("Webhooks")
    expect(user.row(url)).to_contain_text("Deleted")
    user.open("Audit log")
    user.sees("The platform switched off the webhook")
    user.sees("after 3 failures in a row")
    user.sees(f"You updated the webhook {url}: active from no to yes")


def test_what_a_removed_admin_set_up_is_paused_until_the_owner_resumes_it(visit, platform):
    owner, admin = visit().signed_up(), visit().register()
    owner.api("POST", "/v2/team/invites", {"email": admin.email, "role": "admin"})
    token = platform.mailed_token(admin.email)
    membership = admin.api("POST", "/v2/team/invites/accept", {"token": token})["membership"]
    with serving(lambda *_: (200, {}, b"")) as url:
        endpoint = {"url": url, "events": ["quota.exceeded"]}
        admin.api("POST", "/v2/webhooks", endpoint, acting_as=owner)
        git = {"name": MARKUP, "kind": "git", "provider": "git", "settings": {"base_url": url}}
        admin.api("POST", f"/v2/platform/organizations/{owner.id}/integrations", git, owner)
    owner.open("Notifications")
    owner.api("DELETE", f"/v2/team/members/{membership['id']}")

    owner.follow("Open integrations")
    expect(owner.row(MARKUP)).to_contain_text("Paused")
    owner.press(f"Resume {MARKUP}")
    owner.submit("Resume integration")
    expect(owner.row(MARKUP)).to_contain_text("Not tested")
    owner.open("Notifications")
    owner.follow("Open the webhook")
    owner.sees("because the admin who set it up is no longer one")
    owner.press("Resume")
    expect(owner.main.locator(".page-head .badge")).to_have_text("Active")
