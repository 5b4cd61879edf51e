"""The example gets keys, teams, metering and auditing by being mounted."""

import json
import re
import secrets
import subprocess

import pytest

from .clients import grpcio
from .support import BUF, CREATE, GET, ROOT, STREAM, eventually, headers_of


def create(platform, headers, title="Plan"):
    return platform.http.post(f"{platform.url}/v1/notes", json={"title": title}, headers=headers)


def get(platform, headers, path):
    return platform.http.get(platform.url + path, headers=headers)


def notes_counted(platform, account):
    return get(platform, headers_of(account), "/v1/usage").json()["totals"]["note_created"]


def notes_audited(account):
    return [each for each in account.client.audit_log.iterate() if each["action"] == "note.created"]


@pytest.fixture(params=["protos", "descriptor_set"])
def either_mount(request, start_platform, mounted, example, tmp_path):
    if request.param == "protos":
        return mounted
    file = tmp_path / "notes.binpb"
    subprocess.run([BUF, "build", "examples/notes/proto", "-o", file], cwd=ROOT, check=True)
    settings, count = re.subn("(?m)^protos = .*", f'descriptor_set = "{file}"', example.settings)
    assert count == 1
    return start_platform(settings)


def test_a_members_call_shows_in_the_owners_usage_and_audit_log(either_mount):
    platform = either_mount
    owner = platform.account()
    admin = platform.member_of(owner, "admin")
    acting = headers_of(admin, acting_as=owner)

    created = create(platform, acting)
    note = created.json()
    assert (created.status_code, note["author_id"]) == (201, admin.id)
    assert get(platform, headers_of(owner), f"/v1/notes/{note['id']}").json() == note

    [entry] = notes_audited(owner)
    assert (entry["actor_account_id"], entry["target_resource_id"]) == (admin.id, note["id"])
    assert entry["actor_key_id"] == admin.client.api_keys.list().data[0].id
    eventually(lambda: notes_counted(platform, owner), 1)
    assert (notes_counted(platform, admin), notes_audited(admin)) == (0, [])

    # Failures leave no trace, so the next success is the second.
    assert [create(platform, acting, title).status_code for title in ("Plan", " ")] == [409, 400]
    assert create(platform, acting, "Budget").status_code == 201
    eventually(lambda: notes_counted(platform, owner), 2)
    assert len(notes_audited(owner)) == 2


def test_a_plain_member_reads_but_cannot_write(mounted, owner):
    note = create(mounted, headers_of(owner)).json()
    acting = headers_of(mounted.member_of(owner, "member"), acting_as=owner)
    assert get(mounted, acting, f"/v1/notes/{note['id']}").json() == note
    assert create(mounted, acting, "Budget").json()["code"] == "forbidden"


def test_accounts_are_kept_apart_whatever_headers_a_caller_adds(mounted, owner):
    note = create(mounted, headers_of(owner)).json()
    other = {**headers_of(mounted.account()), "x-driftstack-account-id": owner.id}
    assert get(mounted, other, f"/v1/notes/{note['id']}").status_code == 404
    assert get(mounted, other, "/v1/notes:stream").text == ""
    assert create(mounted, other, note["title"]).status_code == 201


def test_the_services_own_reason_reaches_rest(mounted, owner):
    problem = get(mounted, headers_of(owner), "/v1/notes/none").json()
    assert (problem["code"], problem["detail"]) == ("not_found", "There is no such note.")
    own = {"reason": "NOTE_NOT_FOUND", "domain": "notes.example.com", "metadata": {}}
    assert problem["details"] == own


def test_a_stream_longer_than_a_page_is_whole_as_server_sent_events(mounted, owner):
    notes = [create(mounted, headers_of(owner), f"Note {n}").json() for n in range(101)]
    events = get(mounted, headers_of(owner), "/v1/notes:stream")
    assert events.headers["content-type"] == "text/event-stream"
    assert [json.loads(data) for data in re.findall("(?m)^data: (.*)", events.text)] == notes


@pytest.mark.parametrize("method", [CREATE, GET, STREAM])
@pytest.mark.parametrize("secret", [{}, {"x-driftstack-secret": "0" * 64}])
def test_the_service_answers_nobody_who_lacks_the_secret(method, secret, example, schema, owner):
    told = {"x-driftstack-account-id": owner.id, "x-driftstack-actor-account-id": owner.id}
    outcome = grpcio(example.address, schema, method, {}, told | secret)
    assert (outcome.code, outcome.messages) == ("internal", [])


def test_a_wrong_secret_is_the_operators_fault_and_is_logged(start_platform, example):
    wrong = f'secret = "{secrets.token_hex(32)}"'
    platform = start_platform(re.sub("(?m)^secret = .*", wrong, example.settings))
    refused = create(platform, headers_of(platform.account()))
    assert (refused.status_code, "secret" in refused.text) == (500, False)
    log = platform.folder.parent / "dev.log"
    eventually(lambda: "is not the mount's secret" in log.read_text(), True)
