"""A child of the launcher: `web SOCKET`, or a Celery worker, `QUEUE PROCESSES`."""

from __future__ import annotations

import os
import signal
import socket
import sys
import threading
import warnings


def serve_pages(descriptor: int) -> None:
    from django.urls import get_resolver

    from splitter.wsgi import application

    from .web import create_server

    get_resolver().url_patterns  # noqa: B018 (imports the views now, not during the first visit)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # waitress then finishes the requests in hand
    create_server(application, socket.socket(fileno=descriptor)).run()


def work(queue: str, processes: int) -> None:
    from splitter.celery import app

    os.environ["CELERY_SKIP_CHECKS"] = "1"  # they import every view, which a worker never needs
    warnings.filterwarnings("ignore", "You're running the worker with superuser")  # the launcher says it once
    options = [f"--queues={queue}", f"--concurrency={processes}", f"--hostname={queue}@%h"]
    app.start(["--quiet", "worker", *options, "--without-gossip", "--without-mingle", "--without-heartbeat"])


def die_with_launcher() -> None:
    """The launcher holds the other end of standard input, which closes however it ends."""
    os.read(0, 1)
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    threading.Thread(target=die_with_launcher, daemon=True).start()
    role, number = sys.argv[1], int(sys.argv[2])
    if role == "web":
        serve_pages(number)
    else:
        work(role, number)
