"""The OpenAPI description is complete, and its examples work."""

import jsonschema_rs
import pytest

from blackcod.api import examples
from tests.operations import Caller, operations_in
from tests.servers import in_process

# Lists that need no paging, and what bounds each.
_BOUNDED = {
    "list_studies": "what the operator loads",
    "list_scenarios": "MAX_SCENARIOS",
    "list_procedures": "MAX_PROCEDURES",
    "list_objectives": "MAX_STATISTICS",
    "list_statistics": "MAX_STATISTICS",
    "list_profiles": "MAX_PROFILES",
    "list_tokens": "the limit on one user's tokens",
    "list_conditionings": "MAX_AT_ONCE and KEPT",
    "get_performance": "the run's cells and statistics",
    "get_comparison": "the run's statistics",
    "get_close_calls": "the run's procedures and objectives",
    "get_tipping_points": "the run's scenarios",
}


@pytest.fixture(scope="module")
def caller(tmp_path_factory):
    with in_process(tmp_path_factory.mktemp("home")) as client:
        yield Caller(client)


def _replies(operation, first_digits):
    return {status: reply for status, reply in operation["responses"].items() if status[0] in first_digits}


def _json_of(operation):
    (reply,) = _replies(operation, "2").values()
    return reply.get("content", {}).get("application/json", {})


def _lacks(operation, tags):
    errors, parameters = _replies(operation, "45"), operation.get("parameters", [])
    body = operation.get("requestBody", {}).get("content", {})
    needs = {
        "a description": operation.get("description"),
        "a described tag": operation.get("tags") and all(tags.get(tag) for tag in operation["tags"]),
        "a typed reply": all(
            status == "204" or (reply.get("content") and all(each.get("schema") for each in reply["content"].values()))
            for status, reply in _replies(operation, "2").items()
        ),
        "its errors": "403" in errors and ("422" in errors or not (body or parameters)),
        "the one error format": all(
            reply["content"]["application/json"]["schema"] == {"$ref": "#/components/schemas/Failure"}
            for reply in errors.values()
        ),
        "an example of its body": all("example" in each for each in body.values()),
        "examples of its parameters": all("example" in each for each in parameters if each["required"]),
    }
    return [need for need, met in needs.items() if not met]


def _errors_against(schema, value, description):
    validator = jsonschema_rs.Draft202012Validator(schema | {"components": description["components"]})
    return [error.message for error in validator.iter_errors(value)]


def test_every_operation_is_fully_described(caller):
    """A route's docstring is its description. The rest goes in api/examples.py and api/openapi.py."""
    tags = {tag["name"]: tag["description"] for tag in caller.description["tags"]}
    assert {name: lacks for name, each in caller.operations.items() if (lacks := _lacks(each, tags))} == {}


def test_no_two_operations_share_an_id_and_no_example_is_left_over(caller):
    assert len(operations_in(caller.description)) == sum(map(len, caller.description["paths"].values()))
    assert examples.BODIES.keys() | examples.REPLIES.keys() <= caller.operations.keys()


def test_a_list_that_grows_is_paged(caller):
    unpaged = {
        name
        for name, operation in caller.operations.items()
        if _json_of(operation).get("schema", {}).get("type") == "array"
        and not {"limit", "offset"} <= {each["name"] for each in operation.get("parameters", [])}
    }
    assert unpaged == _BOUNDED.keys()


def test_every_example_works_on_the_bundled_study_and_its_reply_is_as_described(caller):
    for name, operation in caller.operations.items():
        reply = caller.send(caller.working(name))
        assert [str(reply.status_code)] == list(_replies(operation, "2")), (name, reply.text)
        if schema := _json_of(operation).get("schema"):
            assert _errors_against(schema, reply.json(), caller.description) == [], name
        if name in ("start_tuning", "start_search", "start_cross_test"):
            assert caller.answered(reply)["status"] == "done"


def test_the_examples_of_replies_have_the_described_form(caller):
    for name in examples.REPLIES:
        content = _json_of(caller.operations[name])
        assert _errors_against(content["schema"], content["example"], caller.description) == [], name


def test_the_example_of_a_refusal_is_a_real_one(caller):
    call = caller.working("add_procedure")
    call.body["rule"]["max_harvest_rate"] = 5.5
    assert caller.send(call).json() == examples.REFUSAL
