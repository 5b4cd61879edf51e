"""The published Python client reads usage and the audit log."""

from datetime import datetime, timedelta, timezone

import driftstack
import pytest


def record(platform, account, **event):
    event = {"id": "first", "account_id": account.id, **event}
    assert platform.staff("POST", "/v1/admin/usage-events", {"events": [event]})["accepted"] == 1


def test_the_month_shows_totals_and_the_owners_quotas(platform, owner):
    record(platform, owner, meter="session_minute", quantity=42)
    member = platform.member_of(owner, "member")
    for client in (owner.client, platform.client(member.key, acting_as=owner)):
        usage = client.usage.current_period()
        assert (usage.tier, usage.quotas.session_minute) == ("api_builder", 50_000)
        assert (usage.totals.session_minute, usage.totals.navigate) == (42, 0)
    assert member.client.usage.current_period().totals.session_minute == 0


def test_the_series_has_a_bucket_for_every_day(platform, owner):
    earlier = datetime.now(timezone.utc) - timedelta(days=2)
    record(platform, owner, meter="navigate", quantity=7, occurred_at=earlier.isoformat())
    buckets = owner.client.usage.series(days=5)["buckets"]
    counts = {bucket["date"]: bucket["totals"]["navigate"] for bucket in buckets}
    assert counts.pop(earlier.date().isoformat()) == 7
    assert list(counts.values()) == [0] * 4
    with pytest.raises(driftstack.ValidationError, match="days"):
        owner.client.usage.series(days=91)


def test_the_log_is_paged_filtered_and_exported(owner):
    names = [f"key {n}" for n in range(5)]
    for name in names:
        owner.client.api_keys.create({"name": name, "scopes": ["read"]})
    log = owner.client.audit_log

    minted = list(log.iterate(limit=2, action="api_key.minted"))
    assert [entry["payload"]["name"] for entry in minted[:5]] == names[::-1]
    assert log.list(limit=2)["has_more"] is True

    export = log.export()
    assert export["data"] == list(log.iterate())
    assert (export["row_count"], export["truncated"]) == (len(export["data"]), False)
    with pytest.raises(driftstack.BadRequestError):
        log.list(cursor="nonsense")


def test_the_owners_log_names_the_member_who_acted(platform, owner):
    admin = platform.member_of(owner, "admin")
    platform.client(admin.key, acting_as=owner).email_preferences.opt_out("tier-changed")
    [entry] = owner.client.audit_log.list(limit=1)["data"]
    assert entry["action"] == "account.email_preferences_changed"
    assert (entry["account_id"], entry["actor_account_id"]) == (owner.id, admin.id)
    assert entry["actor_key_id"] == admin.client.api_keys.list().data[0].id
