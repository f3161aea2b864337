"""No request gets a 500, or a reply that the OpenAPI description does not allow.

For a longer search: FUZZ_CASES=200 FUZZ_SEED=2 pytest tests/web/test_schemathesis.py
"""

import copy
import os
import random
from collections import Counter
from dataclasses import replace

import pytest
import schemathesis
from httpx import InvalidURL
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.operations import SMALL_NAMES, Call, Caller
from tests.servers import in_process
from tests.studies import small_study

_CASES = int(os.environ.get("FUZZ_CASES", "5"))  # for each operation, both valid and invalid
_SEED = int(os.environ.get("FUZZ_SEED", "1"))
_CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
_MOST_REPLICATES = 40

_LABELS, _STATISTICS = ["cautious", "bold", "No fishing"], ["safe", "steady", "avg_catch"]
_REAL_CHOICES = {
    "study": ["small"],
    "procedure": _LABELS,
    "focus": _LABELS,
    "rival": _LABELS,
    "scenario": ["weighted", "worst", "low"],
    "weights": ["low:1", "low:1,high:3"],
    "statistic": _STATISTICS,
    "x": _STATISTICS,
    "y": _STATISTICS,
}

# What JSON or an address can hold, and a database, a float or UTF-8 cannot.
_AWKWARD_TEXTS = ["a\x00b", "\ud83d"]
_AWKWARD_NUMBERS = [2**31, 10**400, float("nan"), 5e-324]


@pytest.fixture
def caller(tmp_path):
    with in_process(tmp_path / "server", small_study()) as client:
        yield Caller(client, SMALL_NAMES)


class _Judge:
    """Sends calls, and keeps every fault so that one run reports them all."""

    def __init__(self, caller):
        self.caller, self.faults, self.successes = caller, [], Counter()
        self.schema = schemathesis.openapi.from_dict(caller.description)
        self._working = {}

    def working(self, name):
        if name not in self._working:
            self._working[name] = self.caller.working(name)
        return self._working[name]

    def send(self, call):
        name, method = call.operation["operationId"], call.operation["method"]
        try:
            reply = self.caller.send(_kept_small(call))
            # An empty name, or one with a slash, makes the path another operation's.
            if all(str(each) and "/" not in str(each) for each in call.path.values()):
                case = self.schema[call.operation["path"]][method].Case(path_parameters=self.working(name).path)
                case.validate_response(reply, checks=_CHECKS)
            if reply.is_success and name in ("start_tuning", "start_search", "start_cross_test"):
                assert self.caller.answered(reply)["error"] is None
        except InvalidURL:  # too long for the client to send
            return
        except (Exception, FailureGroup) as error:  # the client raises what would have been a 500
            self.faults.append(f"{name}: {error!r:.400}\n  {call.path!a:.200} {call.query!a:.300} {call.body!a:.900}")
            return
        if reply.is_success:
            self.successes[name] += 1
            if method != "GET":
                self._working.pop(name, None)
                self.caller.tidy()


def _kept_small(call):
    """A number of replicates that would be refused is left as it is."""
    replicates = call.body.get("replicates") if isinstance(call.body, dict) else None
    if isinstance(replicates, int) and _MOST_REPLICATES < replicates <= 10_000:
        return replace(call, body=call.body | {"replicates": _MOST_REPLICATES})
    return call


def _cases(operation, mode):
    cases = []

    @seed(_SEED)
    @settings(
        max_examples=_CASES,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(generation_mode=mode))
    def collect(case):
        cases.append(case)

    try:
        collect()
    except (Unsatisfiable, pytest.skip.Exception):
        assert mode is GenerationMode.NEGATIVE, "only an invalid request may be impossible to make"
    return cases


def _as_generated(case, operation):
    body = case.body if isinstance(case.body, dict | list | str | int | float | bytes) else None
    headers = {name: str(value).encode(errors="replace") for name, value in (case.headers or {}).items()}
    headers.pop("Authorization", None)
    return Call(operation, dict(case.path_parameters or {}), dict(case.query or {}), body, headers)


def _blended(wild, working, chance):
    """A working call with some of a generated one's parts, since a made-up name gets no further than a 404."""
    query = {
        name: chance.choice(_REAL_CHOICES[name]) if name in _REAL_CHOICES and chance.random() < 0.85 else value
        for name, value in wild.query.items()
        if chance.random() < 0.6
    }
    path = working.path | {name: value for name, value in wild.path.items() if name == "name"}
    body = _crossed(wild.body, working.body, chance)
    return Call(wild.operation, path, working.query | query, body, wild.headers)


def _crossed(wild, working, chance):
    if not (isinstance(wild, dict) and isinstance(working, dict)):
        return working if wild is None or working is None else wild
    keys = chance.sample(sorted(wild), min(len(wild), chance.choice([1, 1, 2])))
    return working | {key: _crossed(wild[key], working[key], chance) if key in working else wild[key] for key in keys}


def test_generated_requests_get_described_replies(caller):
    judge = _Judge(caller)
    for name, described in caller.operations.items():
        operation, chance = judge.schema[described["path"]][described["method"]], random.Random(f"{_SEED}{name}")
        for case in (case for mode in GenerationMode for case in _cases(operation, mode)):
            wild = _as_generated(case, described)
            if chance.random() < 0.3:
                judge.send(wild)
            judge.send(_blended(wild, judge.working(name), chance))
        judge.send(judge.working(name))
    assert not judge.faults, "\n".join(judge.faults)
    assert judge.successes.keys() == caller.operations.keys()
    # Beyond each operation's own example.
    assert sum(count > 1 for count in judge.successes.values()) >= 0.8 * len(caller.operations), judge.successes


def _spoiled(value):
    """Copies of a JSON value, each with one awkward value or key."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            for part in _spoiled(value[key]):
                changed = copy.copy(value)
                changed[key] = part
                yield changed
        if isinstance(value, dict):
            yield from (value | {text: 1} for text in _AWKWARD_TEXTS)
    elif value is not None:
        yield from _AWKWARD_TEXTS if isinstance(value, str) else _AWKWARD_NUMBERS


def _awkward_calls(working):
    yield from (replace(working, path=path) for path in _spoiled(working.path) if path.keys() == working.path.keys())
    for parameter in working.operation.get("parameters", []):
        name, schema = parameter["name"], parameter["schema"]
        is_number = schema.get("items", schema).get("type") in ("integer", "number")
        if parameter["in"] == "query" and "enum" not in schema:
            for value in _AWKWARD_NUMBERS if is_number else _AWKWARD_TEXTS[:1]:
                yield replace(working, query=working.query | {name: value})
    if working.body is not None:
        raw = [b"[" * 100_000, b'{"a":' * 900 + b"1" + b"}" * 900, b"\xff\xfe{", b"9" * 5000]
        yield from (replace(working, body=body) for body in (*_spoiled(working.body), *raw))


def test_values_that_cannot_be_stored_get_described_replies(either_database, caller):
    judge = _Judge(caller)
    for name in caller.operations:
        for position in range(len(list(_awkward_calls(judge.working(name))))):
            # Made afresh, as a success may have used up the working call.
            judge.send(list(_awkward_calls(judge.working(name)))[position])
    assert not judge.faults, "\n".join(judge.faults)
