"""Passwords, links and the end of a session."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from .visitor import PASSWORD


def test_a_refused_value_is_explained_beside_its_field(visit):
    taken, person = visit().register(), visit()
    person.page.goto("/signup")
    with person.refused(400, 409):
        person.fill({"Email": taken.email, "Password": "short"})
        person.press("Create account")
        expect(person.field("Password")).to_be_focused()
        expect(person.page.locator("[data-field=password] .field-error")).to_contain_text("12")
        person.fill({"Password": "long enough this time"})
        person.press("Create account")
        expect(person.field("Email")).to_have_attribute("aria-invalid", "true")
        expect(person.page.locator("[aria-invalid]")).to_have_count(1)


def test_a_forgotten_password_is_reset_once_by_its_link(visit):
    person = visit().register()
    person.page.goto("/login")
    person.follow("Forgot it?")
    person.sees_heading("Reset your password")
    person.fill({"Email": person.email})
    person.press("Send link")
    person.sees_heading("Check your email")
    person.open_mailed_link("/reset-password")
    person.sees_heading("Choose a password")
    assert "token" not in person.page.url
    person.page.reload()
    person.fill({"New password": " spaces are kept "})
    person.press("Set password")
    person.sees_heading("Usage")
    person.api("POST", "/v2/auth/login", {"email": person.email, "password": " spaces are kept "})

    person.open_mailed_link("/reset-password")
    with person.refused(400):
        person.fill({"New password": "another passphrase"})
        person.press("Set password")
        person.sees_heading("This link no longer works")


def test_signing_in_leads_on_to_the_page_that_was_asked_for(visit):
    person = visit().register()
    person.page.goto("/audit-log?actor=system")
    with person.refused(401):
        person.sign_in("not the password")
        expect(person.page.get_by_role("alert")).to_be_visible()
    person.sign_in()
    person.sees_heading("Audit log")
    expect(person.field("Actor")).to_have_value("system")


def test_signing_out_ends_the_session_on_the_server(user):
    with user.page.expect_response("**/auth/logout"):
        user.press("Sign out")
    user.sees_heading("Sign in")
    assert [each["current"] for each in user.api("GET", "/v2/account/web-sessions")["items"]] == [
        True
    ]


def test_a_session_that_is_ended_elsewhere_returns_to_sign_in(user):
    user.sees("No usage")
    with user.refused(401):
        user.api("DELETE", "/v2/account/web-sessions?keep=current")
        user.sees_heading("Sign in")
    user.sees("Your session has ended")


def test_a_token_in_a_link_signs_nobody_in_unasked(visit):
    stranger, person = visit().register(), visit()
    person.page.goto(f"/sso/done#token={stranger.token}")
    person.sees(f"This link signs you in as {stranger.email}")
    assert "token" not in person.page.url
    assert person.stored("ds_web_session") is None


def test_no_mailed_link_acts_until_a_person_confirms(visit):
    owner, person, scanner = visit().register(), visit(), visit()
    writes = []

    def open_and_press_nothing(visitor, link):
        page = visitor.context.new_page()
        page.on("request", lambda sent: sent.method != "GET" and writes.append(sent.url))
        page.goto(link)
        expect(page.get_by_role("heading", level=1)).to_be_visible()
        expect(page.locator("[aria-busy]")).to_have_count(0)
        assert writes == [], link
        page.close()

    def scan_the_mailbox():
        for link in person.mailed_links():
            open_and_press_nothing(scanner, link)
        scanner.page.goto("/")
        scanner.sees_heading("Sign in")
        return {urlsplit(link).path for link in person.mailed_links()}

    person.api("POST", "/v2/auth/signup", {"email": person.email, "password": PASSWORD})
    assert scan_the_mailbox() == {"/verify-email"}
    person.open_mailed_link("/verify-email")
    person.press("Verify email")
    person.sees_heading("Usage")

    owner.api("POST", "/v2/team/invites", {"email": person.email})
    invite = next(link for link in person.mailed_links() if "/team/accept" in link)
    open_and_press_nothing(person, invite)
    person.api("POST", "/v2/auth/password-reset/request", {"email": person.email})
    assert scan_the_mailbox() >= {"/team/accept", "/reset-password"}
    assert owner.api("GET", "/v2/team/members")["items"] == []

    person.open_mailed_link("/team/accept")
    person.press("Accept invitation")
    expect(person.field("Acting as")).to_have_value(owner.id)
    person.open_mailed_link("/reset-password")
    with person.refused(401):
        person.fill({"New password": "another passphrase"})
        person.press("Set password")
        person.sees("Your password is set")

    with person.refused(400):
        person.open_mailed_link("/verify-email")
        person.press("Verify email")
        person.sees_heading("This link no longer works")
