"""Every client gets the same answers on every protocol, from our services and a mounted one."""

import base64
import json
from functools import partial

import grpc
import pytest
from google.rpc.error_details_pb2 import BadRequest
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

from .clients import buf_curl, channel_to, connect_web, grpcio
from .support import CREATE, GET, STREAM, headers_of

CLIENTS = {
    **{
        f"buf-{protocol}-{source}": partial(
            buf_curl, protocol=protocol, reflect=source == "reflection"
        )
        for protocol in ("connect", "grpc", "grpcweb")
        for source in ("reflection", "schema")
    },
    "grpcio-schema": grpcio,
    "grpcio-reflection": partial(grpcio, reflect=True),
    "grpcio-gzip": partial(grpcio, compression=grpc.Compression.Gzip),
    **{
        f"connect-web-{transport}": partial(connect_web, transport=transport)
        for transport in ("json", "binary", "json-get", "binary-get", "grpcweb")
    },
}
USAGE = "driftstack.v1.UsageService/GetUsage"
EXPORT = "driftstack.v1.AuditLogService/ExportAuditLog"


@pytest.fixture(params=CLIENTS)
def call(request, mounted, schema, owner):
    def call(method, message, headers=None):
        headers = headers_of(owner) if headers is None else headers
        return CLIENTS[request.param](mounted.url, schema, method, message, headers)

    return call


def test_a_call_succeeds(call):
    # The body is long enough to be compressed.
    sent = {"title": " Café 100% ☕ ", "body": "two\nlines " * 900}
    note = call(CREATE, sent).only["note"]
    assert (note["title"], note["body"]) == ("Café 100% ☕", sent["body"])
    assert call(GET, {"id": note["id"]}).only == {"note": note}
    assert call(USAGE, {}).only["tier"] == "api_builder"


def test_an_error_has_its_reason_among_the_details(call):
    assert call(GET, {"id": "note_é+/"}).error == ["not_found", "NOT_FOUND", "NOTE_NOT_FOUND"]
    assert call(USAGE, {}, headers={}).error == ["unauthenticated", "UNAUTHORIZED"]

    refused = call(CREATE, {"title": "x" * 101})
    assert refused.error == ["invalid_argument", "VALIDATION_FAILED"]
    [detail] = refused.details_of(BadRequest)
    assert [violation.field for violation in detail.field_violations] == ["title"]


def test_a_stream_arrives_whole_and_in_order(call, mounted, owner):
    assert call(STREAM, {}).error == ["ok"]
    titles = ["first", "second", "third"]
    for title in titles:
        note = {"title": title, "body": title * 1000}
        mounted.http.post(f"{mounted.url}/v1/notes", json=note, headers=headers_of(owner))

    notes = call(STREAM, {})
    assert (notes.code, [each["note"]["title"] for each in notes.messages]) == ("ok", titles)

    export = call(EXPORT, {})
    file = b"".join(base64.b64decode(each["chunk"].get("data", "")) for each in export.messages)
    actions = [entry["action"] for entry in json.loads(file)["data"]]
    assert (export.code, actions.count("note.created")) == ("ok", 3)


def test_a_refused_stream_has_its_reason_too(call, mounted, owner):
    wanted = {"name": "writer", "scopes": ["write:notes"]}
    key = mounted.http.post(f"{mounted.url}/v1/api-keys", json=wanted, headers=headers_of(owner))
    refused = call(STREAM, {}, {"x-api-key": key.json()["plaintext"]})
    assert (refused.messages, refused.error) == ([], ["permission_denied", "FORBIDDEN"])


@pytest.mark.parametrize("transport", ["json-get", "binary-get"])
def test_connect_web_reads_by_get(transport, mounted, schema, owner):
    outcome = connect_web(mounted.url, schema, USAGE, {}, headers_of(owner), transport=transport)
    assert (outcome.code, outcome.verbs) == ("ok", ["GET"])


def test_reflection_lists_the_mounted_service_and_nothing_internal(mounted):
    with channel_to(mounted.url) as channel:
        reflection = ProtoReflectionDescriptorDatabase(channel)
        services = reflection.get_services()
        with pytest.raises((KeyError, grpc.RpcError), match="not found"):
            reflection.FindFileByName("driftstack/internal/v1/identity.proto")
    assert {"notes.v1.NotesService", "driftstack.v1.UsageService"} <= set(services)
    assert [name for name in services if "internal" in name] == []
