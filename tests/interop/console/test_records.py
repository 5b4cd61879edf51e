"""Usage, keys, the audit log and preferences."""

import csv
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
    user.field("90 days").check()
    expect(chart).to_contain_text("5,321 in 90 days")
    expect(chart.locator("rect")).to_have_count(90)
    for _ in range(3):
        chart.locator("svg").press("ArrowLeft")
    day = now - timedelta(days=3)
    expect(chart).to_contain_text(f"4,321 on {day:%b} {day.day}")


def test_a_key_is_shown_once_copied_rotated_and_revoked(visit, platform):
    user = visit(permissions=["clipboard-read", "clipboard-write"]).signed_up()

    def copy_key():
        user.press("Copy secret")
        user.sees("Copied")
        user.press("Done")
        return user.page.evaluate("navigator.clipboard.readText()")

    def status(key):
        return platform.http.get(f"{platform.url}/v1/usage", headers={"x-api-key": key}).status_code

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
    user.page.route("**/v1/api-keys", lose_answer, times=1)
    with user.refused("ERR_FAILED"):
        user.fill({"Name": "once"})
        user.press("Create key")
        user.sees("The server could not be reached")
    user.submit("Create key")
    assert len(user.api("GET", "/v1/api-keys")["data"]) == 1


def test_a_short_rate_limit_is_waited_out_and_a_long_one_is_explained(user):
    def limit_once(seconds):
        problem = {"code": "rate_limited", "detail": "Slow down."}
        answer = {"status": 429, "headers": {"retry-after": seconds}, "json": problem}
        user.page.route("**/v1/api-keys", lambda route: route.fulfill(**answer), times=1)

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
    user.api("POST", "/v1/api-keys", {"name": MARKUP, "scopes": ["read"]})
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


def test_preferences_are_kept(user):
    user.open("Email preferences")
    with user.page.expect_response(lambda response: response.request.method == "PUT"):
        user.page.get_by_role("switch", name="Plan changes").uncheck()
    preferences = user.api("GET", "/v1/account/email-preferences")["data"]
    assert [each["event_type"] for each in preferences if not each["opted_in"]] == ["tier-changed"]

    user.page.goto("/account")
    user.field("Dark").check()
    user.page.reload()
    expect(user.page.locator("html")).to_have_css("color-scheme", "dark")
