"""`evenhand serve`: migrates, then keeps the web processes, the workers and the tick going."""

from __future__ import annotations

import argparse
import ipaddress
import os
import signal
import socket
import threading

from django.conf import settings

from . import installation
from .errors import CommandError
from .signals import catch
from .supervisor import ANSWERING_SECONDS, GRACE_SECONDS, Child, end, supervise


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="0 picks a free one (default: %(default)s)")
    installation.add_data_option(parser)
    parser.add_argument("--only", choices=["web", "worker"], help="start one half of the site")
    parser.add_argument("--web", type=_count, default=1, metavar="N", help="web processes (default: 1)")
    parser.add_argument(
        "--quick", type=_count, default=3, metavar="N", help="small jobs worked on at once (default: 3)"
    )
    parser.add_argument(
        "--large", type=_count, default=1, metavar="N", help="large runs solved at once (default: 1)"
    )


def run(args: argparse.Namespace) -> int:
    endings = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # respect nohup
        endings.append(signal.SIGHUP)
    is_over = catch(*endings)

    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the processes share the cores already
    web, workers, listener = [], [], None
    if args.only != "worker":
        listener = _listen(args.host, args.port)
        _default_address(listener)
        descriptor = listener.fileno()
        web = [Child("web", descriptor, inherits=(descriptor,)) for _ in range(args.web)]
    installation.load_settings(args.data)
    installation.migrate()
    if args.only != "worker":
        installation.note_address()
    if args.only != "web":
        from splitter.core.tick import keep_ticking
        from splitter.hosting import broker

        from .queues import keep_watching

        broker.prepare()
        workers = [Child("quick", args.quick), Child("large", args.large)]
        threading.Thread(target=keep_ticking, args=(threading.Event(),), daemon=True).start()
        threading.Thread(target=keep_watching, args=(workers,), daemon=True).start()

    database = "PostgreSQL" if "postgres" in str(settings.DATABASES["default"]["ENGINE"]) else "SQLite"
    print("Evenhand is working" if args.only == "worker" else f"Evenhand is at {settings.SITE_URL}/")
    print(
        f"Data in {settings.DATA_DIR}; {database}; {'Redis' if settings.REDIS_URL else 'embedded broker'}; "
        f"mail {'on' if settings.MAIL_ENABLED else 'off'}. Ctrl-C stops it.",
        flush=True,
    )
    if os.geteuid() == 0:
        print("It is running as root, which it does not need. On a server, use another account.", flush=True)
    try:
        supervise(web + workers, is_over, patience=settings.LEASE_SECONDS)
    finally:
        for number in endings:  # Python drops its handlers as it exits
            signal.signal(number, signal.SIG_IGN)
        if listener:
            listener.close()
        end(web, ANSWERING_SECONDS)  # first, since a request may be waiting for a worker
        end(workers, GRACE_SECONDS)
    return 0


def _count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 256:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 256")
    return int(text)


def _listen(host: str, port: int) -> socket.socket:
    """One socket for all web processes, so that visitors wait in its queue while one is replaced."""
    if not 0 <= port <= 65535:
        raise CommandError(f"--port must be from 0 to 65535, not {port}.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0]
        raise CommandError(
            f"Cannot listen on {host}:{port}: {cause}. Try another --port or --host."
        ) from None


def _default_address(listener: socket.socket) -> None:
    """Without a public address, the site is wherever it listens."""
    if os.environ.get("EVENHAND_SITE_URL"):
        return
    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:  # phones on the same network may know it by any name
        host = socket.gethostname()
        os.environ.setdefault("EVENHAND_ALLOWED_HOSTS", "*")
    os.environ["EVENHAND_SITE_URL"] = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
