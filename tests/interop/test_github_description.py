"""Holds our requests to GitHub against its published OpenAPI descriptions.

A Rust test makes every kind of request to a stand-in on loopback, and records them. Nothing here
contacts a server.
"""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from openapi_schema_validator import OAS30Validator

ROOT = Path(__file__).resolve().parents[2]
DESCRIPTIONS = ROOT / "tests/interop/node_modules/@octokit/openapi/generated"
RECORDING = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "tmp" / "github-requests.json"
RECORDER = "providers::github::every_kind_of_request"
OPERATIONS = {
    "actions/create-workflow-dispatch",
    "actions/get-workflow",
    "actions/get-workflow-run",
    "actions/list-workflow-runs",
    "apps/create-installation-access-token",
    "apps/list-repos-accessible-to-installation",
    "pulls/create",
    "pulls/get",
    "pulls/list",
    "repos/get-branch",
    "repos/list-branches",
    "repos/list-for-authenticated-user",
    "repos/list-for-org",
}


class Description:
    def __init__(self, name):
        self.document = json.loads((DESCRIPTIONS / f"{name}.json").read_text(encoding="utf-8"))

    def resolve(self, node):
        """The node with each reference replaced by what it names."""
        if isinstance(node, list):
            return [self.resolve(item) for item in node]
        if not isinstance(node, dict):
            return node
        if "$ref" in node:
            _, _, section, name = node["$ref"].split("/")
            return self.resolve(self.document["components"][section][name])
        return {key: self.resolve(value) for key, value in node.items()}

    def operation(self, request):
        """The operation that a request calls, and the values in its path."""
        verb = request["verb"].lower()
        for template, item in self.document["paths"].items():
            pattern = re.sub(r"\{([^}]+)\}", "([^/]+)", template)
            if verb in item and (match := re.fullmatch(pattern, request["path"])):
                names = re.findall(r"\{([^}]+)\}", template)
                return item[verb], dict(zip(names, match.groups(), strict=True))
        raise AssertionError(f"GitHub has no route for {request}")

    def faults(self, request):
        operation, in_path = self.operation(request)
        parameters = self.resolve(operation.get("parameters", []))
        for place, given in [("path", in_path), ("query", request["query"])]:
            known = {known["name"]: known for known in parameters if known["in"] == place}
            required = {name for name in known if known[name].get("required")}
            yield from (f"{name} is missing" for name in required - given.keys())
            yield from (f"{name} is unknown" for name in given.keys() - known.keys())
            for name in given.keys() & known.keys():
                text = given[name]
                yield from breaches(known[name]["schema"], int(text) if text.isdigit() else text)
        if request["verb"] == "POST":
            content = self.resolve(operation["requestBody"])["content"]
            schema = content[request["content_type"]]["schema"]
            # The description allows unknown fields, which would hide a misspelt one.
            unknown = request["body"].keys() - schema["properties"].keys()
            yield from (f"{name} is unknown" for name in unknown)
            yield from breaches(schema, request["body"])
        if request["status"] < 300 and str(request["status"]) not in operation["responses"]:
            yield f"the stand-in's {request['status']} is not an answer of GitHub's"


def breaches(schema, value):
    return [error.message for error in OAS30Validator(schema).iter_errors(value)]


@pytest.fixture(scope="module")
def recorded():
    RECORDING.unlink(missing_ok=True)
    command = ["cargo", "test", "--workspace", "--locked", "--test", "it", RECORDER]
    subprocess.run(command, cwd=ROOT, check=True)
    return json.loads(RECORDING.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def github():
    return Description("api.github.com")


def test_every_request_fits_github_com(recorded, github):
    assert [(request, fault) for request in recorded for fault in github.faults(request)] == []
    assert {github.operation(request)[0]["operationId"] for request in recorded} == OPERATIONS


def test_enterprise_server_lacks_only_the_field_that_a_dispatch_is_sent_again_without(recorded):
    server = Description("ghes-3.19")
    sent = [request for request in recorded if request["server"] == "GitHubEnterprise"]
    faults = [(request["status"], fault) for request in sent for fault in server.faults(request)]
    assert faults == [(422, "return_run_details is unknown")]


def test_a_wrong_request_would_be_noticed(recorded, github):
    request = next(r for r in recorded if r["verb"] == "POST" and r["path"].endswith("/pulls"))
    wrong = request | {"query": {"limit": "1"}, "body": {"head": 1, "target": "main"}}
    assert sorted(github.faults(wrong)) == [
        "'base' is a required property",
        "1 is not of type 'string'",
        "limit is unknown",
        "target is unknown",
    ]
