"""The operations of the OpenAPI description, and requests that work, made from its examples."""

import json
from dataclasses import dataclass
from itertools import count
from urllib.parse import quote

from blackcod.accounts import credentials, users
from blackcod.accounts.attempts import Attempts
from blackcod.accounts.visitors import in_session
from blackcod.api.access import SESSION_COOKIE
from blackcod.api.examples import BODIES, RUN_ID
from tests.servers import ended, until

# The bundled study's names in the examples, and the small study's.
SMALL_NAMES = {
    "bc-sablefish-2017": "small",
    "currMP": "bold",
    "Fl0.00_HR5.5": "cautious",
    "p_above_lrp": "safe",
    "base": "high",
    "loProd": "low",
}

# What makes the thing that a parameter of the path names, and the key of its reply that is that name.
_MAKERS = {
    "scenario": ("add_scenario", "name"),
    "objective_id": ("add_objective", "id"),
    "profile_id": ("add_profile", "id"),
    "view_id": ("save_view", "id"),
    "comment_id": ("add_comment", "id"),
    "decision_id": ("record_decision", "id"),
    "tuning_id": ("start_tuning", "id"),
    "cross_test_id": ("start_cross_test", "id"),
    "search_id": ("start_search", "id"),
    "conditioning_id": ("start_conditioning", "id"),
    "token_id": ("add_token", "id"),
    "invitation_id": ("add_invitation", "id"),
    "link_id": ("add_link", "id"),
}
_SECRET_MAKERS = {"accept_invitation": "add_invitation", "open_link": "add_link"}
_UNIQUE = {"add_procedure": "label", "add_scenario": "name", "add_objective": "id", "add_profile": "name"}
_UNIQUE |= {"save_conditioned_study": "name"}
_UNIQUE |= {"replace_profile": "name", "accept_invitation": "name", "apply_fragment": "save_as"}


def operations_in(description):
    """By id, each with its `method` and `path`."""
    return {
        operation["operationId"]: operation | {"method": method.upper(), "path": path}
        for path, methods in description["paths"].items()
        for method, operation in methods.items()
    }


@dataclass
class Call:
    """`body` is any JSON value, or bytes to send as they are, or None for no body."""

    operation: dict
    path: dict
    query: dict
    body: object
    headers: dict


class Caller:
    """An administrator who follows the description's examples, with `names` in place of the bundled study's."""

    def __init__(self, client, names=None):
        self.client = client
        self._database = client.service.database
        self._user = users.add_user(self._database, **BODIES["sign_in"])
        self._sign_in()
        self.description = client.get("/openapi.json").json()
        self.operations = operations_in(self.description)
        self._names = dict(names or {})
        self._uses = {name: count() for name in _UNIQUE}
        self._studies = count()
        self._uses["replace_profile"] = self._uses["add_profile"]
        self.run = self._names[RUN_ID] = self._made("start_run")["id"]
        assert ended(client, self.run)["status"] == "done"

    def working(self, name):
        """The example of an operation, once whatever it needs has been made."""
        operation = self.operations[name]
        given = {"path": {}, "query": {}}
        for parameter in operation.get("parameters", []):
            if parameter["required"]:
                given[parameter["in"]][parameter["name"]] = self._translated(parameter["example"])
        for parameter in sorted(given["path"].keys() & _MAKERS.keys()):
            maker, key = _MAKERS[parameter]
            given["path"][parameter] = self._made(maker)[key]
        content = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
        call = Call(operation, given["path"], given["query"], self._translated(content.get("example")), {})
        if name in _UNIQUE and (use := next(self._uses[name])):
            call.body[_UNIQUE[name]] += f"_{use}"
        if name == "record_decision":
            for record in self.send(self.working("list_decisions")).json()[:1]:
                call.body["supersedes"] = record["id"]
        if name in _SECRET_MAKERS:
            call.body["token"] = self._made(_SECRET_MAKERS[name])["path"].partition("#")[2]
        if "user_id" in call.path:
            call.path["user_id"] = self._made("accept_invitation")["user"]["id"]
        if name == "add_study":
            call.body["options"]["name"] += f"_{next(self._studies)}"
        if name in ("replace_study", "remove_study"):
            call.path["study"] = self._made("add_study")["study"]["name"]
        if name == "replace_study":
            call.body["options"]["name"] = call.path["study"]
        if name == "delete_run":
            call.path["run_id"] = self._made("start_run")["id"]
        if name == "cancel_run":
            call.path["run_id"] = self._made("start_run", replicates=10_000)["id"]
        return call

    def send(self, call):
        # A dot too, or the client would take `..` for a step up the path.
        path = {name: _escaped(value).replace(".", "%2E") for name, value in call.path.items()}
        query = "&".join(
            f"{_escaped(name)}={_escaped(value)}"
            for name, values in call.query.items()
            for value in (values if isinstance(values, list) else [values])
            if value is not None
        )
        content = call.body if call.body is None or isinstance(call.body, bytes) else json.dumps(call.body)
        headers = call.headers | ({} if content is None else {"Content-Type": "application/json"})
        address = f"{call.operation['path'].format(**path)}?{query}"
        self.client.app.state.attempts = Attempts()  # or wrong passwords would soon be all that is tested
        reply = self.client.request(call.operation["method"], address, content=content, headers=headers)
        if reply.is_success and call.operation["operationId"] == "change_password":
            users.set_password(self._database, self._user.id, BODIES["sign_in"]["password"])
        if "set-cookie" in reply.headers:
            self._sign_in()
        return reply

    def tidy(self):
        """Stop what is queued, and remove what would otherwise reach a study's limit."""
        self.client.service.conditionings.close()
        for run in self.client.get("/api/v1/runs?limit=3").json():
            if run["status"] in ("queued", "running"):
                self.client.post(f"/api/v1/runs/{run['id']}/cancel")
        profiles = f"/api/v1/studies/{self._translated('bc-sablefish-2017')}/profiles"
        for profile in self.client.get(profiles).json()[1:]:
            self.client.delete(f"{profiles}/{profile['id']}?revision={profile['revision']}")

    def answered(self, reply):
        """The state of the tuning or search that this reply began, once it has ended."""

        def state_if_ended():
            state = self.client.get(reply.headers["Location"]).json()
            return state if state["status"] != "running" else None

        return until(state_if_ended)

    def _sign_in(self):
        with self._database.writing() as session:
            _, secret = credentials.issue(session, "session", self._user.id, 1)
        csrf_token = in_session(self._user, secret).csrf_token
        self.client.headers.update({"Cookie": f"{SESSION_COOKIE}={secret}", "X-CSRF-Token": csrf_token})

    def _made(self, name, **changes):
        call = self.working(name)
        call.body |= changes
        if name == "start_conditioning":
            return self._conditioned(call)
        reply = self.send(call)
        assert reply.is_success, (name, reply.text)
        return self.answered(reply) if name in ("start_tuning", "start_search", "start_cross_test") else reply.json()

    def _conditioned(self, call):
        """A conditioning that is done. One will serve every operation, and each takes a fit."""
        states = self.client.get("/api/v1/conditionings").json()
        for state in states:
            self.client.post(f"/api/v1/conditionings/{state['id']}/cancel")
        return next((state for state in states if state["status"] == "done"), None) or self.answered(self.send(call))

    def _translated(self, value):
        text = json.dumps(value)
        for theirs, ours in self._names.items():
            text = text.replace(json.dumps(theirs), json.dumps(ours))
        return json.loads(text)


def _escaped(value):
    text = value if isinstance(value, str) else json.dumps(value)
    return quote(text, safe="", errors="surrogatepass")
