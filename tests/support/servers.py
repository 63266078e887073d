"""A Redis, a PostgreSQL and a mail server of the tests' own, which can be stopped and started again."""

import asyncio
import email
import email.policy
import os
import secrets
import shutil
import signal
import ssl
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil
import psycopg
import redis
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import SMTP

from .programs import free_port, listens, require, wait_for


class Certificate:
    """One that signs itself, so it is also the authority that a client must be told to trust."""

    def __init__(self, folder, name="IP:127.0.0.1"):
        folder = Path(tempfile.mkdtemp(dir=folder))
        self.file, self.key = str(folder / "certificate.pem"), str(folder / "key.pem")
        command = [require("openssl"), "req", "-x509", "-nodes", "-subj", "/CN=Evenhand tests"]
        command += [
            "-newkey",
            "ec",
            "-pkeyopt",
            "ec_paramgen_curve:P-256",
            "-addext",
            f"subjectAltName={name}",
        ]
        subprocess.run([*command, "-out", self.file, "-keyout", self.key], check=True, capture_output=True)

    def context(self):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.file, self.key)
        return context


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

    def __init__(self, certificate=None):
        self.certificate = certificate
        self.program = require("redis-server", "valkey-server")
        self.port = free_port()
        self.url = f"redis{'s' if certificate else ''}://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        if self.certificate:
            options += ["--port", "0", "--tls-port", str(self.port), "--tls-auth-clients", "no"]
            options += ["--tls-cert-file", self.certificate.file, "--tls-key-file", self.certificate.key]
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

    def freeze(self):
        self._signal_all(signal.SIGSTOP)

    def thaw(self):
        self._signal_all(signal.SIGCONT)

    def _signal_all(self, number):
        self.process.send_signal(number)  # first, so that it starts no more
        for backend in psutil.Process(self.process.pid).children():
            with suppress(psutil.NoSuchProcess):
                backend.send_signal(number)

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


class _Session(SMTP):
    async def push(self, status):
        is_greeting = isinstance(status, str) and status.startswith("220 localhost")
        await super().push((is_greeting and self.event_handler.greeting) or status)


class _Controller(Controller):
    def factory(self):
        return _Session(self.handler, **self.SMTP_kwargs)


class Mailbox(Server):
    """Catches mail. `refusals` maps an address to its reply at RCPT, and `data_refusals` at DATA.

    `sender_refusal` is the reply at MAIL, and `greeting` the one to a new connection.
    """

    def __init__(self):
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.messages = []
        self.refusals = {}
        self.data_refusals = {}
        self.sender_refusal = self.greeting = self.most_a_connection = None
        self.thinking = 0  # seconds between taking a letter and saying so
        self.controller = None

    def start(self, **options):
        self.controller = _Controller(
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

    async def handle_MAIL(self, server, session, envelope, address, options):
        session.letters = getattr(session, "letters", 0) + 1
        if self.most_a_connection and session.letters > self.most_a_connection:
            return "421 4.7.0 Too many messages"
        if not self.sender_refusal:
            envelope.mail_from = address
        return self.sender_refusal or "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.refusals.get(address, "250").startswith("2"):
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if self.data_refusals.get(envelope.rcpt_tos[0]) == "hang up":
            server.transport.close()
        if refusal := self.data_refusals.get(envelope.rcpt_tos[0]):
            return refusal
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        await asyncio.sleep(self.thinking)
        return "250 OK"
