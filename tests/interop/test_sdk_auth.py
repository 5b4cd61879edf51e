"""The published Python client signs up, signs in and manages its account."""

import driftstack
import pytest

PASSWORD = "correct horse battery"


def sign_up(platform):
    address, auth = platform.new_address(), platform.client().auth
    auth.signup({"email": address, "password": PASSWORD})
    return address, auth.verify_email({"token": platform.mailed_token(address)})["session"]["token"]


def test_the_client_is_the_release_that_has_every_resource():
    assert driftstack.__version__ == "0.3.0"


def test_an_account_logs_in_only_once_it_is_verified(platform):
    auth = platform.client().auth
    login = {"email": platform.new_address(), "password": PASSWORD}
    assert auth.signup({**login, "name": "Zoë"})["verification_email_expires_at"].endswith("Z")
    with pytest.raises(driftstack.EmailNotVerifiedError):
        auth.login(login)

    token = platform.mailed_token(login["email"])
    auth.verify_email({"token": token})
    with pytest.raises(driftstack.InvalidAuthTokenError):
        auth.verify_email({"token": token})

    session = auth.login(login)["session"]
    me = platform.client(session["token"]).account.me()
    assert (me["id"], me["name"], me["tier"]) == (session["account_id"], "Zoë", "free")


def test_refusals_raise_their_own_exceptions(platform):
    address, _ = sign_up(platform)
    auth = platform.client().auth
    with pytest.raises(driftstack.EmailAlreadyRegisteredError):
        auth.signup({"email": address.upper(), "password": PASSWORD})
    with pytest.raises(driftstack.InvalidCredentialsError):
        auth.login({"email": address, "password": "not the password"})
    with pytest.raises(driftstack.ValidationError, match="password"):
        auth.signup({"email": platform.new_address(), "password": "short"})
    with pytest.raises(driftstack.AuthError) as refusal:
        platform.client("ds_live_" + "a" * 32).account.me()
    assert refusal.value.status == 401


def test_refresh_and_logout_each_end_a_token(platform):
    _, first = sign_up(platform)
    auth = platform.client().auth
    second = auth.refresh({"token": first})["session"]["token"]
    assert platform.client(second).account.me()["status"] == "active"
    assert auth.logout({"token": second}) == {"ok": True}
    for token in (first, second):
        with pytest.raises(driftstack.AuthError):
            platform.client(token).account.me()


def test_a_password_reset_ends_earlier_sessions(platform):
    address, earlier = sign_up(platform)
    auth = platform.client().auth
    assert auth.request_password_reset({"email": address})["sent"] is True
    new = "a different passphrase"
    auth.confirm_password_reset({"token": platform.mailed_token(address), "new_password": new})
    with pytest.raises(driftstack.AuthError):
        platform.client(earlier).account.me()
    assert auth.login({"email": address, "password": new})["session"]["token"]


def test_other_web_sessions_can_be_ended(platform):
    address, token = sign_up(platform)
    platform.client().auth.login({"email": address, "password": PASSWORD})
    account = platform.client(token).account
    assert [s["current"] for s in account.list_web_sessions()["data"]] == [False, True]
    account.revoke_all_other_web_sessions()
    assert [s["current"] for s in account.list_web_sessions()["data"]] == [True]


def test_an_update_keeps_what_is_absent_and_clears_what_is_null(owner):
    owner.client.account.update_me({"name": "Ada", "timezone": "Europe/Lisbon"})
    me = owner.client.account.update_me({"name": None})
    assert (me["name"], me["timezone"]) == (None, "Europe/Lisbon")


def test_email_preferences_start_on_and_can_be_turned_off(owner):
    preferences = owner.client.email_preferences

    def opted_out():
        return [row["event_type"] for row in preferences.list()["data"] if not row["opted_in"]]

    assert len(preferences.list()["data"]) == 6
    preferences.opt_out("tier-changed")
    assert opted_out() == ["tier-changed"]
    preferences.opt_in("tier-changed")
    assert opted_out() == []
    with pytest.raises(driftstack.ValidationError):
        preferences.opt_out("newsletter")


def test_a_flood_of_sign_ups_is_told_when_to_retry(start_platform):
    platform = start_platform()
    auth = platform.client().auth
    accepted = 0
    with pytest.raises(driftstack.RateLimitError) as refusal:
        while accepted < 20:
            auth.signup({"email": platform.new_address(), "password": PASSWORD})
            accepted += 1
    assert accepted >= 5
    assert refusal.value.retry_after_seconds >= 1
