"""The OpenAPI description is true. SCHEMA_EXAMPLES and SCHEMA_SEED make the search longer, or another."""

import json
import os

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from hypothesis import HealthCheck, Phase, given, seed, settings
from playwright.sync_api import expect
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from configurator.api import schema
from tests.furnished import furnish, undone
from tests.operations import example, holds_ids, operations

SEED = int(os.environ.get("SCHEMA_SEED", 0))
SEARCH = settings(
    max_examples=int(os.environ.get("SCHEMA_EXAMPLES", 4)),
    phases=[Phase.generate],
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
MODES = (GenerationMode.POSITIVE, GenerationMode.NEGATIVE)
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def application():
    """Like Django's test client, it leaves the test's transaction open."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_it_is_valid_and_made_without_a_warning(tmp_path, client):
    call_command("spectacular", "--validate", "--fail-on-warn", format="openapi-json", file=tmp_path / "schema.json")
    assert client.get("/api/v1/schema/").json() == json.loads((tmp_path / "schema.json").read_text())


def test_requests_made_from_it_get_the_answers_that_it_promises(api, owner, application, subtests):
    ids = furnish(api.store, owner, "Own")
    described = schemathesis.openapi.from_dict(without_headers(json.loads(schema.document())))
    described.app = application
    headers = {"Authorization": f"Bearer {api.secret}", "Accept-Encoding": "identity"}

    def check(case):
        with undone():
            refusal = [checks.negative_data_rejection] if arrives_as_made(case) else []
            case.call_and_validate(headers=headers, checks=CHECKS + refusal)

    for operation in operations():
        with subtests.test(operation.name):
            search(described[operation.path][operation.method], operation, ids, check)


def without_headers(document):
    """The test sends its own, so a case that is invalid only by a header would arrive valid."""
    for path in document["paths"].values():
        for operation in path.values():
            operation["security"] = []
            operation["parameters"] = [each for each in operation.get("parameters", []) if each["in"] != "header"]
    return document


def arrives_as_made(case):
    """Forms and queries cannot carry a null or an empty list, and leave it out."""
    values = (case.query or {}).values()
    return case.media_type != "multipart/form-data" and all(value not in (None, [], {}) for value in values)


def search(target, operation, ids, check):
    address = {each.name: ids[each.name.removesuffix("_id")] for each in target.path_parameters}
    part = "query" if operation.method == "get" else "body"

    def with_real_ids(case):
        """Random ones name nothing, and the request would get no further."""
        inputs = getattr(case, part)
        for name in inputs.keys() & operation.inputs.keys() if isinstance(inputs, dict) else ():
            if holds_ids(name, operation.inputs[name]) and inputs[name]:
                inputs[name] = example(name, operation.inputs[name], ids)
        return case

    if not operation.is_upload:
        check(target.Case(path_parameters=address, **({part: operation.sound_inputs(ids)} if operation.inputs else {})))
    if operation.inputs:
        valid, invalid = (target.as_strategy(generation_mode=mode, path_parameters=address) for mode in MODES)
        for cases in (valid.map(with_real_ids), invalid):
            seed(SEED)(SEARCH(given(cases)(check)))()


@pytest.mark.browser
def test_its_page_makes_a_call_under_the_content_security_policy(api, tab, live_server):
    assert "default-src 'self'" in tab.goto(f"{live_server.url}/api/v1/docs/").headers["content-security-policy"]
    tab.get_by_role("button", name="Authorize").click()
    tab.get_by_role("textbox", name="auth-bearer-value").fill(api.secret)
    tab.get_by_role("button", name="Apply credentials").click()
    tab.get_by_role("button", name="Close", exact=True).click()
    tab.get_by_role("link", name="stores", exact=True).click()
    tab.locator("#operations-stores-stores_list .opblock-summary-control").click()
    tab.get_by_role("button", name="Try it out").click()
    tab.get_by_role("button", name="Execute").click()
    expect(tab.locator(".live-responses-table")).to_contain_text("Corner shop")
