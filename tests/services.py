"""Real PostgreSQL, Redis and worker processes on loopback, for tests and benchmarks."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
import pytest
import redis

from tests.servers import until


def program(name):
    """Debian keeps PostgreSQL's programs off the PATH."""
    found = shutil.which(name) or max(map(str, Path("/usr/lib/postgresql").glob(f"*/bin/{name}")), default=None)
    if found is None:
        pytest.skip(f"{name} is missing; install Debian's postgresql and redis-server")
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class _Process:
    """A server that can be stopped and started again on the same port."""

    def __init__(self):
        self.port, self.password, self._process = free_port(), secrets.token_hex(12), None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *unused):
        self.stop()

    def _launch(self, command, answers, **options):
        self._process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)

        def is_up():
            assert self._process.poll() is None, f"{command[0]} ended as it started"
            with suppress(psycopg.OperationalError, redis.RedisError):
                return answers()

        until(is_up)

    def _end(self, signal_number):
        if self._process and self._process.poll() is None:
            self._process.send_signal(signal_number)
            self._process.wait()


class Postgres(_Process):
    def __init__(self):
        super().__init__()
        initdb, self._folder = program("initdb"), Path(tempfile.mkdtemp(prefix="blackcod-"))
        self._as = {"cwd": self._folder}
        (self._folder / "password").write_text(self.password)
        if os.geteuid() == 0:  # which PostgreSQL refuses to run as
            self._as["user"] = "nobody"
            for path in (self._folder, self._folder / "password"):
                shutil.chown(path, "nobody")
        options = ["--username=blackcod", "--pwfile=password", "--auth=scram-sha-256", "--encoding=UTF8", "--no-locale"]
        subprocess.run([initdb, "--no-sync", *options, "data"], check=True, capture_output=True, **self._as)

    def __exit__(self, *unused):
        self.stop()
        shutil.rmtree(self._folder)

    def start(self):
        command = [program("postgres"), "-D", "data", "-p", str(self.port), "-h", "127.0.0.1", "-k", ""]
        self._launch(command, lambda: self._run("SELECT 1"), **self._as)

    def stop(self):
        """As a crash would: connections are cut, and the next start must recover."""
        self._end(signal.SIGQUIT)

    def new_database(self, name=None):
        name = name or f"test_{secrets.token_hex(4)}"
        self._run(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, name):
        return f"postgresql://blackcod:{self.password}@127.0.0.1:{self.port}/{name}"

    def _run(self, statement):
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            return connection.execute(statement)


class Redis(_Process):
    """It keeps nothing on disk, so it starts again empty."""

    arguments = None

    @property
    def url(self):
        return f"redis://:{self.password}@127.0.0.1:{self.port}/0"

    def start(self):
        arguments = self.arguments or ["--save", "", "--requirepass", self.password]
        command = [program("redis-server"), *arguments, "--bind", "127.0.0.1", "--port", str(self.port)]
        with redis.Redis.from_url(self.url) as client:
            self._launch(command, client.ping)

    def stop(self):
        self._end(signal.SIGKILL)


@contextmanager
def blackcod_process(log, *arguments):
    """A command in this process's environment, writing to `log`. `kill()` ends it with its children."""
    with log.open("a") as file:
        command = [sys.executable, "-m", "blackcod", *arguments]
        process = subprocess.Popen(command, stdout=file, stderr=file, start_new_session=True)

    def kill():
        if process.returncode is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    process.kill = kill
    try:
        yield process
    finally:
        kill()


def worker(log, processes=1):
    return blackcod_process(log, "worker", "--processes", str(processes))
