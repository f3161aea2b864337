"""docker-compose.yml and the Dockerfile, with their own commands and environment run as plain processes."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import httpx
from ruamel.yaml import YAML

from tests.servers import PATIENCE, finished_run, until
from tests.services import Postgres, Redis, blackcod_process, free_port, program

ROOT = Path(__file__).parents[2]
COMPOSE = (ROOT / "docker-compose.yml").read_text()
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_no_password_has_a_default_and_nothing_but_the_web_is_published():
    variables = re.findall(r"\$\{(\w+)(.{2})", COMPOSE)
    assert set(variables) == {("POSTGRES_PASSWORD", ":?"), ("REDIS_PASSWORD", ":?")}
    services = YAML(typ="safe").load(COMPOSE)["services"]
    assert [name for name, service in services.items() if "ports" in service] == ["web"]
    assert services["postgres"]["volumes"] == ["database:/var/lib/postgresql/data"]


def test_the_image_holds_every_package_and_is_not_run_as_root():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    copied = {source for line in re.findall(r"^COPY (.*) \S+$", DOCKERFILE, re.M) for source in line.split()}
    assert all((ROOT / source).exists() for source in copied)
    assert {
        package.split("/")[0] for package in project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    } < copied
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.M) == ["blackcod"]
    assert 'ENTRYPOINT ["blackcod"]' in DOCKERFILE


def test_the_services_work_together_as_the_file_has_them(monkeypatch, log):
    monkeypatch.setenv("PATH", os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    broker, port = Redis(), free_port()
    with Postgres() as postgres:
        # Only the passwords, host names and ports are changed.
        here = {
            r"\$\{POSTGRES_PASSWORD[^}]*\}": f"{postgres.password}",
            r"\$\{REDIS_PASSWORD[^}]*\}": f"r{broker.password}",
            r"@(postgres|redis):": "@127.0.0.1:",
            r"\b(5432|6379|8000)\b": lambda old: str(
                {"5432": postgres.port, "6379": broker.port, "8000": port}[old[0]]
            ),
        }
        text, broker.password = COMPOSE, f"r{broker.password}"
        for pattern, replacement in here.items():
            text = re.sub(pattern, replacement, text)
        services = YAML(typ="safe").load(text)["services"]
        postgres.new_database(services["postgres"]["environment"]["POSTGRES_DB"])
        broker.arguments = services["redis"]["command"][1:]
        assert services["web"]["environment"] == services["worker"]["environment"]
        for name, value in (services["web"]["environment"] | services["redis"]["environment"]).items():
            monkeypatch.setenv(name, value)

        def healthy(name):
            kind, first, *rest = services[name]["healthcheck"]["test"]
            command = ["sh", "-c", first] if kind == "CMD-SHELL" else [program(first), *rest]
            return subprocess.run(command, capture_output=True).returncode == 0

        assert not healthy("redis")
        with broker:
            assert [healthy(name) for name in ("postgres", "redis", "web", "worker")] == [True, True, False, False]
            with blackcod_process(log, *services["web"]["command"]) as refused:
                assert refused.wait(PATIENCE) == 2
            assert "blackcod user add" in log.read_text()
            add = ["blackcod", "user", "add", "admin", "--password-stdin"]
            subprocess.run(add, input="a long pass phrase\n", text=True, check=True)
            with (
                blackcod_process(log, *services["web"]["command"]),
                blackcod_process(log, *services["worker"]["command"]),
                httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=PATIENCE, trust_env=False) as client,
            ):
                until(lambda: healthy("web") and healthy("worker"))
                assert client.get("/api/v1/runs").status_code == 401
                session = client.post("/api/v1/session", json={"name": "admin", "password": "a long pass phrase"})
                client.headers["X-CSRF-Token"] = session.json()["csrf_token"]
                finished_run(client, replicates=10, procedures=["currMP"])
