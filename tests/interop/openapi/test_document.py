"""openapi-spec-validator accepts the documents that the gateway serves."""

import socket
from pathlib import Path

import pytest
from openapi_spec_validator import OpenAPIV31SpecValidator

ROOT = Path(__file__).resolve().parents[3]

# Between them, these use every kind of route and type.
MOUNTS = {
    "notes": ("examples/notes/proto", "/v1/notes"),
    "probe": ("tests/protos", "/probe/things"),
    "shop": ("gateway/openapi/src/tests", "/v1/books:find"),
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


def test_the_document_is_valid_openapi(platform):
    document = platform.http.get(platform.url + "/v1/openapi.json").json()
    OpenAPIV31SpecValidator(document).validate()
    assert "/v1/usage" in document["paths"]


def test_the_document_is_valid_with_services_mounted(with_mounts):
    document = with_mounts.http.get(with_mounts.url + "/openapi.json").json()
    OpenAPIV31SpecValidator(document).validate()
    assert {path for _, path in MOUNTS.values()} <= document["paths"].keys()
