"""Usage, keys, the audit log and preferences."""

import csv
import json
from datetime import datetime, timedelta, timezone

from playwright.sync_api import expect

from .visitor import MARKUP


def test_usage_shows_the_quota_and_each_day_of_the_chosen_range(user, platform):
    now = datetime.now(timezone.utc)
    used = [("session_minute", 0, 1200), ("navigate", 3, 4321), ("navigate", 45, 1000)]
    events = [
        {
            "id": f"{meter}-{age}",
            "account_id": user.id,
            "meter": meter,
            "quantity": quantity,
            "occurred_at": (now - timedelta(days=age)).isoformat(),
        }
        for meter, age, quantity in used
    ]
    platform.staff("POST", "/v1/admin/usage-events", {"events": events})
    user.page.reload()
    user.sees("1,200 of 50,000")
    chart = user.page.get_by_role("region", name="Navigations")
    expect(chart).to_contain_text("4,321 in 30 days")
    user.field("Range").select_option("90d")
    expect(chart).to_contain_text("5,321 in 90 days")
    expect(chart.locator("rect")).to_have_count(90)
    for _ in range(4):
        chart.locator("svg").press("ArrowLeft")
    day = now - timedelta(days=3)
    expect(chart).to_contain_text(f"4,321 on {day:%b} {day.day}")


def test_usage_shows_the_operators_meters_today_by_hour_month_and_chosen_dates(user, platform):
    now = datetime.now(timezone.utc)
    then = now - timedelta(days=100)
    events = [
        {
            "id": f"{quantity}",
            "account_id": user.id,
            "meter": "report_page",
            "quantity": quantity,
            "occurred_at": time.isoformat(),
        }
        for time, quantity in [(now, 12), (then, 500)]
    ]
    platform.staff("POST", "/v1/admin/usage-events", {"events": events})
    user.page.reload()
    chart = user.page.locator(".charts").get_by_role("region", name="Report page")
    expect(chart).to_contain_text("12 in 30 days")
    user.field("Range").select_option("24h")
    expect(chart).to_contain_text("12 in 24 hours")
    expect(chart.locator("rect")).to_have_count(24)
    user.field("Range").select_option("12m")
    expect(chart).to_contain_text("512 in 12 months")
    expect(chart.locator("rect")).to_have_count(12)
    expect(user.field("Hour")).to_have_count(0)

    user.field("Range").select_option("custom")
    user.fill({"From": f"{then:%F}", "To": f"{then + timedelta(days=1):%F}"})
    expect(chart).to_contain_text("500 in this range")
    user.field("Hour").check()
    expect(chart.locator("rect")).to_have_count(48)
    user.page.reload()
    expect(chart.locator("rect")).to_have_count(48)


def test_a_list_is_read_to_its_last_page(user):
    def one_at_a_time(route):
        route.continue_(url=route.request.url.replace("limit=200", "limit=1"))

    for name in ["first", "second", "third"]:
        user.api("POST", "/v2/api-keys", {"name": name, "scopes": ["read"]})
    user.page.route("**/v2/api-keys?*", one_at_a_time)
    with user.page.expect_request("**/v2/api-keys?*cursor=*"):
        user.open("API keys")
    expect(user.main.locator("tbody tr")).to_have_count(3)


def test_a_key_is_shown_once_copied_rotated_and_revoked(visit, platform):
    user = visit(permissions=["clipboard-read", "clipboard-write"]).signed_up()

    def copy_key():
        user.press("Copy secret")
        user.sees("Copied")
        user.press("Done")
        return user.page.evaluate("navigator.clipboard.readText()")

    def status(key):
        return platform.http.get(f"{platform.url}/v2/usage", headers={"x-api-key": key}).status_code

    user.open("API keys")
    user.press("Create key")
    user.submit("Create key", {"Name": "deploy"})
    first = copy_key()
    expect(user.page.locator("body")).not_to_contain_text(first)
    user.press("Rotate deploy")
    user.submit("Rotate key")
    second = copy_key()
    assert first != second and (status(first), status(second)) == (200, 200)

    old = user.row(first[:16])
    expect(old).to_contain_text("Expires in")
    old.get_by_role("button", name="Revoke").click()
    expect(user.dialog.get_by_role("button", name="Cancel")).to_be_focused()
    user.submit("Revoke key")
    assert (status(first), status(second)) == (401, 200)


def test_a_create_whose_answer_was_lost_is_not_made_twice(user):
    def lose_answer(route):
        route.fetch()
        route.abort()

    user.open("API keys")
    user.sees("No API keys yet")
    user.press("Create key")
    user.page.route("**/v2/api-keys", lose_answer, times=1)
    with user.refused("ERR_FAILED"):
        user.fill({"Name": "once"})
        user.press("Create key")
        user.sees("The server could not be reached")
    user.submit("Create key")
    assert len(user.api("GET", "/v2/api-keys")["items"]) == 1


def test_a_short_rate_limit_is_waited_out_and_a_long_one_is_explained(user):
    def limit_once(seconds):
        problem = {"code": "rate_limited", "detail": "Slow down."}
        answer = {"status": 429, "headers": {"retry-after": seconds}, "json": problem}
        user.page.route("**/v2/api-keys?*", lambda route: route.fulfill(**answer), times=1)

    with user.refused(429):
        limit_once("1")
        user.open("API keys")
        user.sees("No API keys yet")
        limit_once("40")
        user.page.reload()
        user.sees("Try again in 40 s")
    user.press("Try again")
    user.sees("No API keys yet")


def test_the_audit_log_pages_filters_and_exports(user, platform):
    entries = [
        {"id": f"{n}", "account_id": user.id, "action": "order.shipped", "payload": {"n": n}}
        for n in range(60)
    ]
    platform.staff("POST", "/v1/admin/audit-entries", {"entries": entries})
    user.api("POST", "/v2/api-keys", {"name": MARKUP, "scopes": ["read"]})
    user.open("Audit log")
    shipped = user.main.get_by_role("listitem").filter(has_text="did order.shipped")
    expect(shipped).to_have_count(49)
    user.press("Show more")
    expect(shipped).to_have_count(60)

    user.field("Action").select_option("api_key.minted")
    expect(user.main.locator("summary > span")).to_have_text([f"You created the API key {MARKUP}"])
    user.fill({"To": "2020-01-01"})
    user.sees("No entries match")
    with user.page.expect_download() as download:
        user.press("Export CSV")
    assert download.value.suggested_filename.endswith(".csv")
    rows = csv.DictReader(download.value.path().read_text().splitlines())
    assert sum(row["action"] == "order.shipped" for row in rows) == 60


def test_the_chain_is_verified_against_an_earlier_head(user):
    user.open("Audit log")
    [last] = user.api("GET", "/v2/account/audit-log?limit=1")["items"]
    expect(user.main.locator("summary").first).to_contain_text(f"#{last['sequence']}")
    user.press("Verify")
    user.press("Verify")
    head = f"{last['sequence']}:{last['hash']}"
    expect(user.dialog.locator("code")).to_have_text(head)

    user.api("POST", "/v2/api-keys", {"name": "later", "scopes": ["read"]})
    as_json = json.dumps({"sequence": last["sequence"], "hash": last["hash"]})
    for earlier in [f" {head.upper()} ", as_json]:
        user.fill({"Earlier head": earlier})
        user.press("Verify")
        user.sees(f"It still holds everything up to #{last['sequence']}")
        expect(user.dialog.locator("code")).to_contain_text(f"{last['sequence'] + 1}:")
    for earlier, verdict in [
        (f"1:{last['hash']}", "The check failed at #1"),
        (head[:-1], "This must be a whole head"),
    ]:
        user.fill({"Earlier head": earlier})
        user.press("Verify")
        user.sees(verdict)


def test_the_live_log_shows_each_new_entry_once_across_a_break(user):
    def make_key(name):
        user.api("POST", "/v2/api-keys", {"name": name, "scopes": ["read"]})

    def break_off(route):
        start = json.dumps({"sequence": head, "entry": None})
        route.fulfill(content_type="text/event-stream", body=f"data: {start}\n\n")

    make_key("before")
    head = user.api("GET", "/v2/account/audit-log/verify")["head"]["sequence"]
    user.page.goto("/audit-log?action=api_key.minted")
    shown = user.main.locator("summary > span")
    expect(shown).to_have_count(1)
    user.page.route("**/audit-log/stream", break_off, times=1)
    with user.page.expect_request(f"**/audit-log/stream?after_sequence={head}"):
        user.field("Live").check()
        make_key("during")
    user.sees("Waiting for new entries")
    user.api("POST", "/v2/profiles", {"name": "filtered out"})
    make_key("after")
    names = ["after", "during", "before"]
    expect(shown).to_have_text([f"You created the API key {name}" for name in names])
    with user.page.expect_event("requestfailed", lambda request: "/stream?" in request.url):
        user.open("Team")


def test_preferences_are_kept(user):
    user.open("Email preferences")
    with user.page.expect_response(lambda response: response.request.method == "PUT"):
        user.page.get_by_role("switch", name="Plan changes").uncheck()
    preferences = user.api("GET", "/v2/account/email-preferences")["items"]
    assert [each["event_type"] for each in preferences if not each["opted_in"]] == ["tier-changed"]

    user.page.goto("/account")
    user.field("Dark").check()
    user.page.reload()
    expect(user.page.locator("html")).to_have_css("color-scheme", "dark")
