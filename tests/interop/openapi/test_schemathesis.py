"""Requests that schemathesis makes up from the document get only answers that it describes."""

import copy
import re
from collections import Counter, defaultdict

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.control import SkipTest
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from .steering import Steering

SEED = 1
# Shared among the operations, so that the run does not grow with the API.
CASES = 1200
LEAST_CASES_EACH = 3
TIMEOUT_SECONDS = 60
CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_headers_conformance,
    response_schema_conformance,
]


@pytest.fixture(scope="module")
def throwaway(start_platform):
    # One browser at a time, which ends before a made-up wait can hold up the run.
    return start_platform(
        """gateway.per_address_limits = false
        tiers.enterprise.concurrent_sessions = 1
        sessions = { max_seconds = 1, heartbeat_seconds = 1 }"""
    )


@pytest.fixture(scope="module")
def document(throwaway):
    return throwaway.http.get(throwaway.url + "/openapi.json").json()


@pytest.fixture(scope="module")
def call(throwaway):
    """Sends a case, and fails if the answer is a 5xx or is not as its document says."""

    def call(case, headers=None):
        response = case.call(
            base_url=throwaway.url,
            session=session,
            headers=headers,
            allow_redirects=False,
            timeout=TIMEOUT_SECONDS,
        )
        # The one 5xx that a request can earn, by naming a feature that is not offered.
        refused = response.status_code == 503 and response.json()["code"] == "feature_unavailable"
        checks = [check for check in CHECKS if not (refused and check is not_a_server_error)]
        case.validate_response(response, checks=checks)
        return response

    with requests.Session() as session:
        session.trust_env = False
        yield call


def load(document):
    config = schemathesis.Config.from_dict({"generation": {"with-security-parameters": False}})
    return schemathesis.openapi.from_dict(document, config=config)


@pytest.fixture(scope="module")
def cases(document):
    """Each operation of both versions, with its valid cases and its invalid ones."""
    operations = [result.ok() for result in load(document).get_all_operations()]
    operations = sorted(filter(is_safe_and_finite, operations), key=order_of_life)
    declared = [it for it in operations if not is_inherited(it)]
    each = max(LEAST_CASES_EACH, CASES // (2 * len(declared)))
    made = {
        name_of(it): (generate(it, GenerationMode.POSITIVE, each), generate_invalid(it, each))
        for it in declared
    }
    # Making cases is the slow part, and an inherited operation has its parent's schemas.
    return [
        (it, *([moved(case, it) for case in some] for some in made[name_of(it)]))
        for it in operations
    ]


def name_of(operation):
    """The id of the operation, or of the one that it is inherited from."""
    return operation.definition.raw["operationId"].removesuffix(".v2")


def is_inherited(operation):
    return operation.definition.raw["operationId"].endswith(".v2")


def moved(case, operation):
    if case.operation is operation:
        return case
    # Paths of one shape share the names of their parameters, which a version may choose anew.
    old, new = (re.findall(r"\{(.+?)\}", it.path) for it in (case.operation, operation))
    values = {to: case.path_parameters[name] for name, to in zip(old, new, strict=True)}
    return operation.Case(
        path_parameters=values,
        headers=case.headers,
        query=case.query,
        body=case.body,
        media_type=case.media_type,
    )


def is_safe_and_finite(operation):
    definition = operation.definition.raw
    types = [name for it in definition["responses"].values() for name in it.get("content", {})]
    return not definition.get("x-reaches-out") and "text/event-stream" not in types


def order_of_life(operation):
    """Things are created before they are used, and deleted last, the innermost first."""
    verb, depth = operation.method.upper(), operation.path.count("/")
    return (verb == "DELETE", -depth if verb == "DELETE" else depth, verb != "POST", operation.path)


def generate(operation, mode, count):
    made = []

    @seed(SEED)
    @settings(
        max_examples=count,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(generation_mode=mode))
    def keep(case):
        made.append(case)

    keep()
    return made


def generate_invalid(operation, count):
    # Free text in a path or a header cannot break its schema, and finding that out is slow.
    if not (operation.body or operation.query):
        return []
    try:
        return generate(operation, GenerationMode.NEGATIVE, count)
    except (Unsatisfiable, SkipTest):
        return []


def declared_codes(document, operation, status):
    name = operation.definition.raw["responses"][str(status)]["$ref"].rsplit("/", 1)[1]
    return document["components"]["responses"][name]["x-error-codes"]


# Staff call each method once, in the version that declares it.
@pytest.mark.parametrize(("caller", "version"), [("owner", "v1"), ("owner", "v2"), ("staff", None)])
def test_every_answer_is_as_the_document_says(throwaway, document, cases, call, caller, version):
    # No run can use up this tier's rate limits.
    account = throwaway.account("enterprise")
    throwaway.member_of(account, "admin")
    as_owner = {"Authorization": f"Bearer {account.key}"}
    as_staff = {"Authorization": f"Bearer {throwaway.staff_key}", "X-Org-Id": account.id}
    credential = as_owner if caller == "owner" else as_staff
    key_id = throwaway.http.get(throwaway.url + "/v1/whoami", headers=as_owner).json()["api_key_id"]
    steering = Steering(account.id, spared_ids={account.id, key_id})
    statuses = defaultdict(Counter)

    for operation, valid, invalid in cases:
        if not is_in(operation, version):
            continue
        steered = [steering.steer(case) for case in valid + invalid[::2]]
        for case in steered + valid[::2] + invalid[1::2]:
            response = call(case, credential)
            status = response.status_code
            statuses[operation][status] += 1
            if status >= 400:
                code = response.json()["code"]
                assert code in declared_codes(document, operation, status), operation.label
                assert code != "rate_limited", operation.label
                assert status != 401 or not operation.definition.raw["security"], response.text
            elif response.headers.get("content-type") == ["application/json"]:
                steering.learn(case.formatted_path, response.json())

    permitted = [it for it in statuses if caller == "staff" or not needs_staff(it)]
    missed = {it.label: dict(statuses[it]) for it in permitted if min(statuses[it]) >= 300}
    print(f"{len(missed)} of {len(permitted)} operations saw no 2xx: {missed}")
    assert len(missed) < len(permitted) / 2


def is_in(operation, version):
    return operation.path.startswith(f"/{version}/") if version else not is_inherited(operation)


def needs_staff(operation):
    return {"bearer": ["staff"]} in operation.definition.raw["security"]


@pytest.mark.parametrize(("version", "rows"), [("v1", "data"), ("v2", "items")])
def test_answers_that_need_a_mailed_token_are_as_the_document_says(
    throwaway, document, call, version, rows
):
    schema, email, owner = load(document), throwaway.new_address(), throwaway.account()

    def succeed(verb, path, token=None, **parts):
        headers = token and {"Authorization": f"Bearer {token}"}
        response = call(schema[f"/{version}{path}"][verb].Case(**parts), headers)
        assert response.status_code == 200, response.text
        return response.json()

    def post(path, **body):
        return succeed("POST", f"/auth/{path}", body=body)

    post("signup", email=email, password="the first password")
    post("verify-email", token=throwaway.mailed_token(email))
    post("password-reset/request", email=email)
    post("password-reset/confirm", token=throwaway.mailed_token(email), password="the second one")
    session = post("login", email=email, password="the second one")["session"]
    token = post("refresh", token=session["token"])["session"]["token"]

    owner.client.team.invite(email, role="member")
    succeed("POST", "/team/invites/accept", token, body={"token": throwaway.mailed_token(email)})
    assert succeed("GET", "/team/owners", token)[rows]
    assert succeed("GET", "/account/web-sessions", token)[rows]


def test_an_answer_outside_the_schema_is_caught(throwaway, document, call):
    wrong = copy.deepcopy(document)
    wrong["components"]["schemas"]["driftstack.v1.Me"]["properties"]["slug"]["type"] = "string"
    case = load(wrong)["/v1/account/me"]["GET"].Case()
    with pytest.raises(FailureGroup, match="Schemathesis found 1 distinct failure"):
        call(case, {"Authorization": f"Bearer {throwaway.account().key}"})
