"""Starts the launcher's children, replaces any that dies, and leaves none behind."""

from __future__ import annotations

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

logger = logging.getLogger(__name__)

GRACE_SECONDS = 3  # a run that takes longer to finish is taken up again after the next start
SETTLED_SECONDS = 10


class Child:
    """One process of `child.py`, leading a process group of its own."""

    def __init__(self, role: str, number: int, inherits: tuple[int, ...] = ()) -> None:
        self.role = role
        self.command = [sys.executable, "-P", "-m", "splitter.cli.child", role, str(number)]
        self.inherits = inherits
        self.process: subprocess.Popen[bytes] | None = None
        self.start_at = 0.0
        self.pause = 0.0

    def keep_alive(self) -> None:
        now = time.monotonic()
        if self.process and self.process.poll() is not None:
            logger.warning("The %s process ended with status %s.", self.role, self.process.returncode)
            self.kill()
            # One that dies as soon as it starts is retried ever more slowly.
            self.pause = min(2 * self.pause + 0.1, 30) if now - self.start_at < SETTLED_SECONDS else 0
            self.start_at = now + self.pause
        if self.process is None and now >= self.start_at:
            self.start_at = now
            self.process = subprocess.Popen(
                self.command, stdin=subprocess.PIPE, pass_fds=self.inherits, start_new_session=True
            )

    def kill(self) -> None:
        if process := self.process:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.communicate()
            self.process = None


def supervise(children: list[Child], stop: threading.Event) -> None:
    try:
        while not stop.is_set():
            for child in children:
                child.keep_alive()
            time.sleep(0.2)  # not stop.wait(): the signal handler needs the event's lock
    finally:
        processes = [child.process for child in children if child.process]
        for process in processes:
            process.terminate()
        deadline = time.monotonic() + GRACE_SECONDS
        for process in processes:
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(0, deadline - time.monotonic()))
        for child in children:
            child.kill()
