"""From sign-up to removal."""

from playwright.sync_api import expect

from .visitor import MARKUP


def test_a_teammate_signs_up_accepts_acts_as_the_owner_and_is_removed(visit):
    owner, teammate = visit(), visit()
    owner.page.goto("/")
    owner.follow("Create an account")
    owner.sign_up(MARKUP)
    owner.sees("No usage in 30 days")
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
    teammate.press("Accept invitation")
    picker = teammate.field("Acting as")
    expect(picker.locator(":checked")).to_have_text(f"{MARKUP} (admin)")
    owner_id = teammate.stored("ds_act_as_account")

    teammate.page.reload()
    teammate.open("API keys")
    teammate.press("Create key")
    expect(teammate.dialog.get_by_label("account_owner")).to_have_count(0)
    with teammate.page.expect_request("**/v2/api-keys") as created:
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


def test_an_admin_manages_the_owners_team_and_leaves_it(visit, platform):
    owner, admin = visit().register("Acme"), visit().signed_up()
    peer, invitee = visit().register(), platform.new_address()
    owner.api("POST", "/v2/team/invites", {"email": peer.email})
    peer.api("POST", "/v2/team/invites/accept", {"token": platform.mailed_token(peer.email)})
    admin.join(owner, "admin")
    admin.open("Team")
    admin.press("Invite member")
    admin.submit("Send invitation", {"Email": invitee})
    admin.press(f"Revoke {invitee}")
    admin.submit("Revoke invitation")
    expect(admin.row(invitee)).to_have_count(0)
    assert owner.api("GET", "/v2/team/invites")["items"] == []

    admin.press(f"Change role {peer.email}")
    admin.submit("Change role")
    expect(admin.row(peer.email)).to_contain_text("Admin")
    expect(admin.row(peer.email).get_by_role("button", name="Remove")).to_be_disabled()
    admin.press(f"Change role {admin.email}")
    admin.submit("Change role")
    expect(admin.page.get_by_role("button", name="Invite member")).to_be_disabled()

    admin.press("Leave team")
    admin.submit("Leave team")
    admin.sees("You have left Acme")
    admin.sees("It is just you so far")
    assert admin.stored("ds_act_as_account") is None
    members = owner.api("GET", "/v2/team/members")["items"]
    assert [(each["member_email"], each["role"]) for each in members] == [(peer.email, "admin")]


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
    [membership] = owner.api("GET", "/v2/team/members")["items"]
    owner.api("DELETE", f"/v2/team/members/{membership['id']}")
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
    owner.api("POST", "/v2/team/invites", {"email": invitee.email})
    other.email = invitee.email
    with other.refused(409):
        other.open_mailed_link("/team/accept")
        other.press("Accept invitation")
        other.press("Sign out and continue")
    other.follow("Sign in")
    other.sign_in()
    other.press("Accept invitation")
    expect(other.field("Acting as")).to_have_value(owner.id)
    with other.refused(404):
        other.open_mailed_link("/team/accept")
        other.press("Accept invitation")
        other.sees_heading("This invitation no longer works")
