"""A Redis, a PostgreSQL and a mail server of the tests' own, which can be stopped and started again."""

import email
import email.policy
import os
import secrets
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import psycopg
import redis
from aiosmtpd.controller import Controller

from .programs import free_port, listens, require, wait_for


class Server:
    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self.stop()


class Redis(Server):
    """Keeps nothing on disk, so it comes back empty."""

    def __init__(self):
        self.program = require("redis-server", "valkey-server")
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen([self.program, *options], stdout=subprocess.DEVNULL)
        wait_for(lambda: listens(self.port), "Redis")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)


class Postgres(Server):
    def __init__(self, durable=False):
        initdb = Path(require("initdb", also=["/usr/lib/postgresql/*/bin"])).resolve()
        self.program = initdb.with_name("postgres")
        self.durable = durable
        self.port = free_port()
        self.url = f"postgres://evenhand@127.0.0.1:{self.port}/postgres"
        self.folder = tempfile.mkdtemp(prefix="evenhand-postgres-")
        self.how = {"cwd": self.folder, "stdout": subprocess.DEVNULL}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(self.folder, "nobody")
            self.how["user"] = "nobody"
        options = ["--auth=trust", "--username=evenhand", "--encoding=UTF8", "--no-locale", "--no-sync"]
        subprocess.run([initdb, *options, self.folder], check=True, **self.how)

    def start(self):
        options = ["-D", self.folder, "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        options += [] if self.durable else ["-F"]  # fsync matters only when the whole machine stops
        self.process = subprocess.Popen([self.program, *options], stderr=subprocess.DEVNULL, **self.how)
        wait_for(self.answers, "PostgreSQL")

    def answers(self):
        try:
            psycopg.connect(self.url).close()
        except psycopg.OperationalError:
            return False
        return True

    def stop(self):
        """Without a checkpoint, so that the next start is a crash recovery."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def close(self):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)


def new_database(server_url):
    """The URL of a new, empty database on that server."""
    name = f"site_{secrets.token_hex(4)}"
    with psycopg.connect(server_url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{server_url.rpartition('/')[0]}/{name}"


class Mailbox(Server):
    """Catches mail. `refusals` maps an address to its reply at RCPT, and `data_refusals` at DATA."""

    def __init__(self):
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.messages = []
        self.refusals = {}
        self.data_refusals = {}
        self.controller = None

    def start(self, **options):
        self.controller = Controller(
            self, "127.0.0.1", self.port, server_hostname="localhost", ready_timeout=60, **options
        )
        self.controller.start()

    def stop(self):
        if self.controller:
            self.controller.stop()
            self.controller = None

    def to(self, address):
        return [message for message in self.messages if message["To"] == address]

    def wait_for(self, address, containing=""):
        """The text of the latest such mail."""

        def texts():
            return [text for mail in self.to(address) if containing in (text := mail.get_content())]

        return wait_for(texts, f"a mail to {address}")[-1]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if self.data_refusals.get(envelope.rcpt_tos[0]) == "hang up":
            server.transport.close()
        if refusal := self.data_refusals.get(envelope.rcpt_tos[0]):
            return refusal
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"
