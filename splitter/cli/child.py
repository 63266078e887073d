"""A child of the launcher: `web SOCKET LOCK`, or a Celery worker, `QUEUE PROCESSES LOCK`."""

from __future__ import annotations

import fcntl
import gc
import os
import signal
import socket
import sys
import threading
import warnings

from .signals import catch


def serve_pages(descriptor: int, at_work: int) -> None:
    is_over = catch(signal.SIGTERM)  # first, since visitors may be queueing already
    fcntl.lockf(at_work, fcntl.LOCK_SH)

    from django.urls import get_resolver

    from splitter.wsgi import application

    from .web import serve

    get_resolver().url_patterns  # noqa: B018 (imports the views now, not during the first visit)
    gc.freeze()  # or a full collection goes through every module, perhaps under the write lock
    serve(application, socket.socket(fileno=descriptor), is_over)


def work(queue: str, processes: int, at_work: int) -> None:
    fcntl.lockf(at_work, fcntl.LOCK_SH)  # starting is work too, however slow the machine

    from celery.signals import task_postrun, task_prerun, worker_ready

    from splitter.celery import app

    task_prerun.connect(lambda **_: fcntl.lockf(at_work, fcntl.LOCK_SH), weak=False)
    for done in (worker_ready, task_postrun):
        done.connect(lambda **_: fcntl.lockf(at_work, fcntl.LOCK_UN), weak=False)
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
    role, number, lock = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    if role == "web":
        serve_pages(number, lock)
    else:
        work(role, number, lock)
