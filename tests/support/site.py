"""A real `evenhand serve`, with its own data folder, web process and workers."""

import http.client
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import psutil
import psycopg

from .programs import free_port, wait_for
from .servers import Server

ROOT = Path(__file__).resolve().parents[2]
SETTINGS = ("EVENHAND_", "DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE")


def clean_environment(**variables):
    """This process's environment, without anything that points at another installation."""
    return {name: value for name, value in os.environ.items() if not name.startswith(SETTINGS)} | variables


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Site(Server):
    def __init__(self, data, *options, **variables):
        self.data = Path(data)
        self.data.mkdir(parents=True, exist_ok=True)
        self.options = options
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = clean_environment(
            PYTHONPATH=str(ROOT),
            EVENHAND_DATA=str(data),
            EVENHAND_SITE_URL=self.url,
            EVENHAND_TICK_SECONDS="1",
        )
        self.environment |= variables
        self.log_file = self.data.with_name(f"{self.data.name}-{self.port}.log")
        self.program = [sys.executable, "-m", "splitter"]
        self.process = self.seeder = None

    def start(self, wait=True):
        with open(self.log_file, "a") as log:
            self.process = subprocess.Popen(
                [*self.program, "serve", "--port", str(self.port), *self.options],
                env=self.environment,
                cwd=self.data,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        if wait and "worker" not in self.options:
            try:
                wait_for(self._is_up, "the site")
            except BaseException:
                self.stop()
                print(self.log)
                raise

    def _is_up(self):
        assert self.process.poll() is None, self.log
        assert self.log.count("process ended") < 3 + self.log.count("status -"), self.log
        with suppress(OSError):
            health = self.health(timeout=5)
            return health["database"] == "ok" and ("web" in self.options or health["worker"] == "ok")

    def stop(self):
        """Kill the launcher, whose children must then end by themselves."""
        if self.process and self.process.poll() is None:
            children = self.processes()
            self.process.kill()
            self.process.wait()
            wait_for(lambda: not any(map(is_alive, children)), "the launcher's children to end")

    @property
    def log(self):
        return self.log_file.read_text()

    def health(self, timeout=60):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=timeout)) as connection:
            connection.request("GET", "/healthz")
            reply = connection.getresponse()
            assert reply.status in (200, 503), self.log
            return json.load(reply)

    def processes(self, role=None):
        """The launcher's descendants, or those of one role: web, quick or large. Parents come first."""
        found = []
        for child in psutil.Process(self.process.pid).children():
            with suppress(psutil.NoSuchProcess):
                if role is None or role in child.cmdline():
                    found += [child, *child.children(recursive=True)]
        return found

    def command(self, *words):
        """Run another `evenhand` command on this installation."""
        line = [*self.program, *map(str, words)]
        return subprocess.run(line, env=self.environment, cwd=self.data, capture_output=True, text=True)

    def python(self, code):
        """Run code with Django set up on this installation, and return what it printed."""
        prelude = "from splitter.cli import installation as i; i.load_settings(None); i.migrate()\n"
        line = [sys.executable, "-P", "-c", prelude + code]
        done = subprocess.run(line, env=self.environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def call(self, function, /, **arguments):
        """Call a function of `seeding.py` on this installation, in a process that stays for the next call."""
        self.seeder = self.seeder or subprocess.Popen(
            [sys.executable, "-m", "tests.support.seeding"],
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        print(json.dumps([function, arguments]), file=self.seeder.stdin, flush=True)
        if not (answer := self.seeder.stdout.readline()):
            seeder, self.seeder = self.seeder, None
            seeder.communicate()
            raise RuntimeError(f"{function} failed: its traceback is on standard error")
        return json.loads(answer)

    def close(self):
        self.stop()
        if self.seeder:
            self.seeder.communicate()

    def rows(self, query):
        url = self.environment.get("DATABASE_URL")
        database = (
            psycopg.connect(url) if url else sqlite3.connect(self.data / "evenhand.sqlite3", timeout=30)
        )
        with closing(database):
            cursor = database.execute(query)
            rows = cursor.fetchall() if cursor.description else []
            database.commit()
            return rows
