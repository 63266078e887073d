"""Starts the launcher's children, replaces any that dies or is stuck, and leaves none behind."""

from __future__ import annotations

import fcntl
import logging
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

logger = logging.getLogger(__name__)

ANSWERING_SECONDS = 20  # for the requests in hand
GRACE_SECONDS = 3  # a run that takes longer to finish is taken up again after the next start
LEAVING_SECONDS = 3600  # longer than any task may take
SETTLED_SECONDS = 10
TURNS_A_SECOND = 5


class Group:
    """One process of `child.py`, and those that it starts."""

    def __init__(self, role: str, number: int, inherits: tuple[int, ...]) -> None:
        # Each of them holds a shared lock on this while it has work in hand. Death lets go of it too.
        self.at_work = _nameless_file()
        descriptor = self.at_work.fileno()
        self.leader = subprocess.Popen(
            [sys.executable, "-P", "-m", "splitter.cli.child", role, str(number), str(descriptor)],
            stdin=subprocess.PIPE,
            pass_fds=(descriptor, *inherits),
            start_new_session=True,
        )

    def ask_to_end(self) -> None:
        self.leader.terminate()
        self.leader.send_signal(signal.SIGCONT)

    def kill_if_idle(self) -> bool:
        if self.leader.poll() is None:
            try:
                fcntl.lockf(self.at_work, fcntl.LOCK_EX | fcntl.LOCK_NB)  # kept, so no work can begin
            except OSError:
                return False
        self.kill()
        return True

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.leader.pid, signal.SIGKILL)
        self.leader.communicate()
        self.at_work.close()


class Stopped(NamedTuple):
    pid: int
    group: int
    cpu_time: int  # so that one which is only being slowed by stops and starts never looks the same


class Child:
    """One place in the site, and the group that fills it."""

    def __init__(self, role: str, number: int, inherits: tuple[int, ...] = ()) -> None:
        self.role, self.number, self.inherits = role, number, inherits
        self.group: Group | None = None
        self.leaving: dict[Group, float] = {}  # replaced, and by when each must finish its work
        self.deaf: Group | None = None  # set by another thread
        self.start_at = 0.0
        self.pause = 0.0

    @property
    def groups(self) -> list[Group]:
        return [*self.leaving, self.group] if self.group else [*self.leaving]

    def keep_alive(self) -> None:
        now = time.monotonic()
        for group, deadline in list(self.leaving.items()):
            if now > deadline:
                group.kill()
            if now > deadline or group.kill_if_idle():
                del self.leaving[group]
        if self.group and (status := self.group.leader.poll()) is not None:
            logger.warning("The %s process ended with status %s.", self.role, status)
            self.group.kill()
            self.group = None
            # One that dies as soon as it starts is retried ever more slowly.
            self.pause = min(2 * self.pause + 0.1, 30) if now - self.start_at < SETTLED_SECONDS else 0
            self.start_at = now + self.pause
        deaf, self.deaf = self.deaf, None
        if deaf and deaf is self.group and deaf.kill_if_idle():
            logger.warning("The %s worker is idle and takes no messages, so it is replaced.", self.role)
            self.group = None
        if self.group is None and now >= self.start_at:
            self.start_at = now
            self.group = Group(self.role, self.number, self.inherits)

    def replace(self, stopped: Stopped) -> None:
        """The whole group goes, as the process may hold its pool's lock. The others finish their work."""
        for group in self.groups:
            if group.leader.pid != stopped.group:
                continue
            logger.warning("The %s process %d is stopped, so it is replaced.", self.role, stopped.pid)
            if stopped.pid != group.leader.pid:  # a leader's death would end its busy pool too
                with suppress(ProcessLookupError):
                    os.kill(stopped.pid, signal.SIGKILL)
            group.ask_to_end()
            if group is self.group:
                self.leaving[group] = time.monotonic() + LEAVING_SECONDS
                self.group = None


def supervise(children: list[Child], is_over: Callable[[], bool], patience: int) -> None:
    """`patience` is for how many seconds a process may be stopped."""
    # Looks are counted, not timed, so that a pause of the whole machine is held against nobody.
    looks: Counter[Stopped] = Counter()
    turn = 0
    while not is_over():
        if turn % TURNS_A_SECOND == 0:
            looks = Counter({process: looks[process] + 1 for process in _stopped()})
            for process in [process for process, count in looks.items() if count > patience]:
                del looks[process]
                for child in children:
                    child.replace(process)
        for child in children:
            child.keep_alive()
        turn += 1
        time.sleep(1 / TURNS_A_SECOND)


def end(children: Iterable[Child], seconds: float) -> None:
    groups = [group for child in children for group in child.groups]
    for group in groups:
        group.ask_to_end()
    deadline = time.monotonic() + seconds
    for group in groups:
        with suppress(subprocess.TimeoutExpired):
            group.leader.wait(max(0, deadline - time.monotonic()))
        group.kill()


def _nameless_file() -> IO[bytes]:
    """In memory where the system allows, so that a full disk cannot keep a process from starting."""
    return (
        open(os.memfd_create("at work"), "r+b") if hasattr(os, "memfd_create") else tempfile.TemporaryFile()
    )


def _stopped() -> list[Stopped]:
    """The kernel's word. Silence would not do: honest work may keep a process from answering for minutes."""
    found = []
    with suppress(FileNotFoundError):
        for pid in filter(str.isdecimal, os.listdir("/proc")):
            with suppress(OSError, IndexError):  # it has just ended
                fields = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()
                if fields[0] == b"T":
                    found.append(Stopped(int(pid), int(fields[2]), int(fields[11]) + int(fields[12])))
    return found
