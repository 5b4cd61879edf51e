"""Notifications and feedback."""

from playwright.sync_api import expect

from .visitor import MARKUP


def test_the_unread_count_is_live_and_pauses_in_a_hidden_tab(user):
    def revoke_a_key():
        key = user.api("POST", "/v2/api-keys", {"name": MARKUP, "scopes": ["read"]})
        user.api("DELETE", f"/v2/api-keys/{key['id']}")

    def set_hidden(hidden):
        user.page.evaluate(
            """value => {
                Object.defineProperty(document, "hidden", { value, configurable: true });
                document.dispatchEvent(new Event("visibilitychange"));
            }""",
            hidden,
        )

    link = user.page.get_by_role("link", name="Notifications")
    revoke_a_key()
    expect(link).to_contain_text("1 unread")
    with user.page.expect_event("requestfailed", lambda request: "/stream" in request.url):
        set_hidden(True)
    revoke_a_key()
    set_hidden(False)
    expect(link).to_contain_text("2 unread")

    link.click()
    user.sees(MARKUP)
    user.press("Mark all as read")
    expect(link).to_have_text("Notifications")


def test_feedback_is_shown_as_typed_and_only_web_addresses_become_links(user):
    user.open("Feedback")
    user.press("Send feedback")
    user.press("Attach a link")
    report = {"Title": MARKUP, "Description": "It broke."}
    user.submit("Send", {**report, "Link": "https://example.com/log", "Label": "The log"})
    user.main.get_by_text(MARKUP).click()
    link = user.main.get_by_role("link", name="The log")
    expect(link).to_have_attribute("href", "https://example.com/log")

    def with_a_script(route):
        route.fulfill(body=route.fetch().text().replace("https://example.com/log", "javascript:1"))

    user.page.route("**/feedback-reports*", with_a_script)
    user.page.reload()
    user.main.get_by_text(MARKUP).click()
    user.sees("The log")
    expect(link).to_have_count(0)
