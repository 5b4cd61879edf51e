"""openapi-spec-validator accepts the documents that the gateway serves."""

import socket
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from openapi_spec_validator import OpenAPIV31SpecValidator

ROOT = Path(__file__).resolve().parents[3]

# Between them, these use every kind of route and type.
MOUNTS = {
    "notes": ("examples/notes/proto", "/v1/notes"),
    "probe": ("tests/protos", "/probe/things"),
    "shop": ("crates/openapi/src/tests", "/v1/books:find"),
}


@pytest.fixture(scope="module")
def with_mounts(start_platform):
    """The services are only described, so a port that never answers stands in for them."""
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings = "[meters]\nnote_created = {}\nthing = {}\n"
        for name, (folder, _) in MOUNTS.items():
            settings += f"""
                [mounts.{name}]
                protos = "{ROOT / folder}"
                addresses = ["127.0.0.1:{silent.getsockname()[1]}"]
                secret = "{name}-has-a-secret-of-32-characters"
            """
        yield start_platform(settings)


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_a_versions_document_is_valid_and_is_part_of_the_whole(platform, version):
    document = platform.http.get(f"{platform.url}/{version}/openapi.json").json()
    OpenAPIV31SpecValidator(document).validate()
    assert f"/{version}/usage" in document["paths"]

    whole = platform.http.get(platform.url + "/openapi.json").json()
    own = {path for path in whole["paths"] if path.startswith(f"/{version}/")}
    assert document["paths"] == {
        path: whole["paths"][path] for path in own if not path.startswith("/v1/admin/")
    }
    for section, components in document["components"].items():
        assert components.items() <= whole["components"][section].items()


def test_the_whole_document_is_valid_with_services_mounted_and_deprecations(with_mounts):
    sunset_at = (datetime.now(UTC) + timedelta(days=365)).isoformat()
    for subject in [{"version": "v1"}, {"field": "driftstack.v1.Me.region"}]:
        announcement = {**subject, "sunset_at": sunset_at, "guide_url": "https://example.com"}
        with_mounts.staff("POST", "/v1/admin/deprecations", announcement)
    document = with_mounts.http.get(with_mounts.url + "/openapi.json").json()
    OpenAPIV31SpecValidator(document).validate()
    assert {path for _, path in MOUNTS.values()} <= document["paths"].keys()
    assert document["paths"]["/v1/usage"]["get"]["deprecated"]
