"""Signs in through npm's `oidc-provider`, which requires PKCE."""

import uuid
from urllib.parse import parse_qsl

import httpx
import pytest

from .issuer import CLIENT, serve

MAX_HOPS = 12


@pytest.fixture(scope="module")
def site(start_platform):
    return start_platform(
        "gateway.per_address_limits = false\noutbound.allow_private_targets = true"
    )


@pytest.fixture(scope="module", params=["RS256", "ES256"])
def issuer(request):
    with serve(id_token_signed_response_alg=request.param) as issuer:
        yield issuer


@pytest.fixture
def provider(site, issuer):
    owner = site.account()
    response = site.http.post(
        f"{site.url}/platform/organizations/{owner.id}/identity-providers",
        headers=bearer(owner.key),
        json={"name": "Staff login", "kind": "oidc", "issuer": issuer.url, **CLIENT},
    )
    assert response.status_code == 200, response.text
    issuer.register(response.json()["redirect_uri"])
    return response.json()


@pytest.fixture
def browser():
    with httpx.Client(trust_env=False, timeout=60) as client:
        yield client


def bearer(token):
    return {"authorization": f"Bearer {token}"}


def start(browser, provider, **query):
    response = browser.get(provider["login_url"], params=query)
    assert response.status_code == 302, response.text
    return httpx.URL(response.headers["location"])


def authorize(browser, provider, url, name=None):
    """Logs in and consents at the provider, and gives the address that it sends the browser to."""
    login = {"prompt": "login", "login": name or uuid.uuid4().hex, "password": "any"}
    for _ in range(MAX_HOPS):
        if str(url).startswith(provider["redirect_uri"]):
            return url
        assert str(url).startswith(provider["issuer"] + "/")
        response = browser.get(url)
        if response.status_code == 200:
            form = login if 'name="login"' in response.text else {"prompt": "consent"}
            response = browser.post(url, data=form)
        assert response.is_redirect, response.text
        url = url.join(response.headers["location"])
    pytest.fail("the provider never sent the browser back")


def reason(response):
    assert (response.status_code, response.json()["code"]) == (401, "sso_failed"), response.text
    return response.json()["details"]["reason"]


def test_a_person_signs_in_and_the_state_then_works_no_more(site, provider, browser):
    callback = authorize(browser, provider, start(browser, provider), "ann")
    cookies = "; ".join(f"{cookie.name}={cookie.value}" for cookie in browser.cookies.jar)
    response = browser.get(callback)
    assert response.status_code == 200, response.text

    token = response.json()["session"]["token"]
    me = browser.get(f"{site.url}/v1/account/me", headers=bearer(token)).json()
    assert (me["email"], me["name"]) == ("ann@example.com", "ann")
    assert [team["owner_account_id"] for team in me["teams"]] == [provider["organization_id"]]
    assert not [cookie for cookie in browser.cookies.jar if "driftstack" in cookie.name]
    assert reason(browser.get(callback, headers={"cookie": cookies})) == "state_invalid"


@pytest.mark.parametrize(
    ("tamper", "expected"),
    [
        (lambda url: url.copy_set_param("nonce", "other"), "nonce_mismatch"),
        (lambda url: url.copy_set_param("code_challenge", "A" * 43), "token_exchange_failed"),
        (
            lambda url: url.copy_remove_param("code_challenge").copy_remove_param(
                "code_challenge_method"
            ),
            "provider_refused",
        ),
    ],
    ids=["another nonce", "another challenge", "no PKCE"],
)
def test_an_altered_authorization_request_is_refused(provider, browser, tamper, expected):
    callback = authorize(browser, provider, tamper(start(browser, provider)))
    assert reason(browser.get(callback)) == expected


def test_an_answer_from_another_issuer_is_refused(provider, browser):
    callback = authorize(browser, provider, start(browser, provider))
    assert callback.params["iss"] == provider["issuer"]
    altered = callback.copy_set_param("iss", provider["issuer"] + "/other")
    assert reason(browser.get(altered)) == "issuer_mismatch"


def test_a_holder_links_their_account_from_the_console(site, provider, browser):
    holder = site.account()
    name = holder.email.split("@")[0]

    def finish(url):
        location = browser.get(authorize(browser, provider, url, name)).headers["location"]
        page, fragment = location.split("#")
        assert page == f"{site.url}/sso/done"
        return dict(parse_qsl(fragment))

    assert finish(start(browser, provider, return_to="console")) == {"error": "sso_link_required"}
    link = browser.post(
        f"{site.url}/v1/auth/sso/{provider['id']}/link",
        headers=bearer(holder.key),
        json={"return_to": "console"},
    )
    assert finish(httpx.URL(link.json()["authorization_url"]))["account_id"] == holder.id
    assert finish(start(browser, provider, return_to="console"))["account_id"] == holder.id
