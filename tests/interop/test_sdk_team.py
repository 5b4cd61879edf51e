"""The published Python client runs a team and its keys."""

import time
import uuid
from datetime import datetime, timedelta, timezone

import driftstack
import pytest

READ_KEY = {"name": "reports", "scopes": ["read"]}


def test_a_member_is_invited_accepts_and_is_removed(platform, owner):
    member, team = platform.account(), owner.client.team
    team.invite(member.email, role="admin")
    [invite] = team.list_invites().data
    assert (invite.invitee_email, invite.role) == (member.email, "admin")

    membership = member.client.team.accept_invite(platform.mailed_token(member.email)).membership
    assert team.list_invites().data == []
    assert team.list_members().data == [membership]
    [joined] = member.client.team.list_owners().data
    assert (joined.owner_account_id, joined.owner_email) == (owner.id, owner.email)

    acting = platform.client(member.key, acting_as=owner)
    minted = acting.api_keys.create(READ_KEY)
    assert minted.name in [key.name for key in owner.client.api_keys.list().data]

    team.remove_member(membership.id)
    with pytest.raises(driftstack.ForbiddenError):
        acting.api_keys.list()
    with pytest.raises(driftstack.RevokedKeyError):
        platform.client(minted.plaintext).account.me()
    with pytest.raises(driftstack.NotFoundError):
        team.remove_member(membership.id)


def test_a_plain_member_reads_but_cannot_write(platform, owner):
    acting = platform.client(platform.member_of(owner, "member").key, acting_as=owner)
    ids = [key.id for key in owner.client.api_keys.list().data]
    assert [key.id for key in acting.api_keys.list().data] == ids
    with pytest.raises(driftstack.ForbiddenError):
        acting.api_keys.create(READ_KEY)


def test_an_invite_is_only_for_its_address(platform, owner):
    address = platform.new_address()
    owner.client.team.invite(address)
    with pytest.raises(driftstack.ConflictError):
        platform.account().client.team.accept_invite(platform.mailed_token(address))


def test_a_key_does_only_what_its_scopes_allow_until_it_is_revoked(platform, owner):
    key = owner.client.api_keys.create(READ_KEY)
    client = platform.client(key.plaintext)
    assert key.plaintext.startswith(key.key_prefix)
    assert client.account.me()["id"] == owner.id
    with pytest.raises(driftstack.ForbiddenError, match="account_owner"):
        client.api_keys.create(READ_KEY)

    owner.client.api_keys.revoke(key.id)
    with pytest.raises(driftstack.RevokedKeyError):
        client.account.me()


def test_both_keys_work_during_a_rotation(platform, owner):
    old = owner.client.api_keys.create(READ_KEY)
    new = owner.client.api_keys.rotate(old.id, name="reports 2")
    assert (new.rotated_from, new.name, new.scopes) == (old.id, "reports 2", old.scopes)
    for key in (old, new):
        assert platform.client(key.plaintext).account.me()["id"] == owner.id


def test_an_expired_key_raises_its_own_exception(platform, owner):
    expiry = datetime.now(timezone.utc) + timedelta(seconds=3)
    key = owner.client.api_keys.create({**READ_KEY, "expires_at": expiry.isoformat()})
    time.sleep(max(0, expiry.timestamp() - time.time()) + 0.05)
    with pytest.raises(driftstack.ExpiredKeyError):
        platform.client(key.plaintext).account.me()


def test_a_malformed_key_id_differs_from_an_unknown_one(owner):
    with pytest.raises(driftstack.BadRequestError):
        owner.client.api_keys.revoke("reports")
    with pytest.raises(driftstack.NotFoundError):
        owner.client.api_keys.revoke(f"key_{uuid.uuid4()}")
