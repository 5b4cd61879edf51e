"""From sign-up to removal."""

from playwright.sync_api import expect

from .visitor import MARKUP


def test_a_teammate_signs_up_accepts_acts_as_the_owner_and_is_removed(visit):
    owner, teammate = visit(), visit()
    owner.page.goto("/")
    owner.follow("Create an account")
    owner.sign_up(MARKUP)
    owner.sees("No usage in the last 30 days")
    assert "token" not in owner.page.url
    owner.open("Team")
    owner.press("Invite member")
    owner.field("Role").select_option("admin")
    owner.submit("Send invitation", {"Email": teammate.email})
    expect(owner.row(teammate.email)).to_contain_text("in 7 days")

    teammate.open_mailed_link("/team/accept")
    teammate.sees_heading("You are invited to a team")
    assert "token" not in teammate.page.url
    teammate.follow("Create an account")
    teammate.sign_up("Grace")
    picker = teammate.field("Acting as")
    expect(picker.locator(":checked")).to_have_text(f"{MARKUP} (admin)")
    owner_id = teammate.stored("ds_act_as_account")

    teammate.page.reload()
    teammate.open("API keys")
    teammate.press("Create key")
    expect(teammate.dialog.get_by_label("account_owner")).to_have_count(0)
    with teammate.page.expect_request("**/v1/api-keys") as created:
        teammate.submit("Create key", {"Name": MARKUP})
    assert created.value.headers["x-driftstack-account"] == owner_id
    teammate.press("Done")
    expect(teammate.row(MARKUP)).to_contain_text("Active")
    picker.select_option(label="Your own account")
    teammate.sees("No API keys yet")
    with teammate.page.expect_response("**/notifications/stream"):
        picker.select_option(owner_id)
    expect(teammate.row(MARKUP)).to_be_visible()

    owner.open("Audit log")
    owner.sees(f"{teammate.email} created the API key {MARKUP}")
    owner.open("Team")
    owner.press(f"Remove {teammate.email}")
    owner.submit("Remove member")
    owner.sees("It is just you so far")

    teammate.sees(f"You no longer have access to {MARKUP}")
    teammate.sees("No API keys yet")
    expect(picker.get_by_role("option")).to_have_text(["Your own account"])
    assert teammate.stored("ds_act_as_account") is None
    owner.open("API keys")
    expect(owner.row(MARKUP)).to_contain_text("Revoked")
    owner.open("Audit log")
    owner.sees(f"You removed the member {teammate.email}")


def test_a_read_only_member_is_told_why_a_button_is_off(visit):
    owner, member = visit().register("Acme"), visit().signed_up()
    member.join(owner, "member")
    member.open("API keys")
    create = member.page.get_by_role("button", name="Create key")
    expect(create).to_be_disabled()
    create.press("Enter")
    expect(member.page.locator("#toasts")).to_contain_text("You are a read-only member of Acme")
    expect(member.dialog).to_have_count(0)


def test_a_member_who_missed_their_removal_falls_back_at_the_next_request(visit):
    owner, member = visit().register("Acme"), visit().signed_up()
    member.context.route("**/notifications/stream", lambda route: route.fulfill(status=200))
    member.join(owner, "admin")
    member.sees("No usage")
    [membership] = owner.api("GET", "/v1/team/members")["data"]
    owner.api("DELETE", f"/v1/team/members/{membership['id']}")
    with member.refused(403):
        member.open("API keys")
        member.sees("You no longer have access to Acme")
        member.sees("No API keys yet")

    member.page.evaluate("id => localStorage.setItem('ds_act_as_account', id)", owner.id)
    member.page.reload()
    member.sees("No API keys yet")
    assert member.stored("ds_act_as_account") is None


def test_an_invite_for_another_address_waits_for_the_right_account(visit):
    owner, invitee, other = visit().register(), visit().register(), visit().signed_up()
    owner.api("POST", "/v1/team/invites", {"email": invitee.email})
    other.email = invitee.email
    with other.refused(409):
        other.open_mailed_link("/team/accept")
        other.press("Sign out and continue")
    other.follow("Sign in")
    other.sign_in()
    expect(other.field("Acting as")).to_have_value(owner.id)
    with other.refused(404):
        other.open_mailed_link("/team/accept")
        other.sees_heading("This invitation no longer works")
