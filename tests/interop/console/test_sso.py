"""Single sign-on through npm's `oidc-provider`."""

import httpx
import pytest
from playwright.sync_api import expect
from sso.issuer import CLIENT, serve
from sso.test_oidc_provider import authorize

from .visitor import MARKUP


@pytest.fixture(scope="module")
def provider():
    with serve() as issuer:
        yield {"issuer": issuer.url, "register": issuer.register}


def add_provider(owner, provider, domains="example.com"):
    """Gives the link for the team."""
    owner.open("Identity providers")
    owner.press("Add provider")
    client = {"Client ID": CLIENT["client_id"], "Client secret": CLIENT["client_secret"]}
    owner.fill({"Name": MARKUP, "Issuer": provider["issuer"], "Allowed email domains": domains})
    owner.submit("Add provider", client)
    redirect_uri, link = owner.dialog.locator("code").all_inner_texts()
    assert redirect_uri.endswith(f"/{link.partition('=')[2]}/callback")
    provider["redirect_uri"] = redirect_uri
    provider["register"](redirect_uri)
    owner.page.keyboard.press("Escape")
    return link


def log_in_at(provider, person):
    """The provider's own pages load a font from another host, so they are not shown in Chromium."""

    def finish(route, url):
        with httpx.Client(trust_env=False, timeout=60) as http:
            callback = authorize(http, provider, httpx.URL(url), person.email.partition("@")[0])
        route.fulfill(status=302, headers={"location": str(callback)})

    def start(route):
        finish(route, route.fetch(max_redirects=0).headers["location"])

    person.context.route("**/v2/auth/sso/*/start?*", start)
    person.context.route(f"{provider['issuer']}/**", lambda route: finish(route, route.request.url))


def test_a_newcomer_signs_in_to_the_team_and_to_nothing_else(visit, provider):
    owner, person = visit().signed_up("Acme"), visit()
    link = add_provider(owner, provider)
    log_in_at(provider, person)
    person.page.goto(link)
    person.press("Continue")
    person.sees("No usage")
    assert "token" not in person.page.url
    expect(person.field("Acting as").get_by_role("option")).to_have_text(["Acme (member)"])
    person.open("Team")
    person.sees("You are on the team of Acme")
    person.page.goto("/account")
    person.sees("You use single sign-on")

    with person.refused(401):
        owner.press(f"Edit {MARKUP}")
        owner.field("Let people sign in").uncheck()
        owner.submit("Save")
        person.sees_heading("Sign in")


def test_leaving_the_team_ends_a_single_sign_on_session(visit, provider):
    owner, person = visit().signed_up("Acme"), visit()
    link = add_provider(owner, provider)
    log_in_at(provider, person)
    person.page.goto(link)
    person.press("Continue")
    person.open("Team")
    with person.refused(401):
        person.press("Leave team")
        person.submit("Leave team")
        person.sees_heading("Sign in")
    assert owner.api("GET", "/v2/team/members")["items"] == []


def test_an_existing_account_is_led_through_linking(visit, provider):
    owner, person = visit().signed_up("Acme"), visit().register()
    link = add_provider(owner, provider)
    log_in_at(provider, person)
    person.page.goto(link)
    person.press("Continue")
    person.press("Sign in and link")
    person.sign_in()
    person.press("Link and continue")
    expect(person.field("Acting as")).to_have_value(owner.id)


def test_a_refusal_is_explained(visit, provider):
    link, person = add_provider(visit().signed_up(), provider, "example.org"), visit()
    log_in_at(provider, person)
    person.page.goto(link)
    person.press("Continue")
    person.sees("Your address is not in a domain that this team allows.")
