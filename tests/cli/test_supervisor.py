import subprocess
import sys
from collections import Counter

import pytest

from splitter.cli import queues, supervisor
from splitter.hosting import broker, heartbeats

BUSY = "import fcntl, sys; fcntl.lockf(int(sys.argv[1]), fcntl.LOCK_SH); print(flush=True); sys.stdin.read()"


@pytest.fixture
def worker(db, monkeypatch, tmp_path):
    """A child that runs, and takes no messages."""
    program = tmp_path / "deaf"
    program.write_text("#!/bin/sh\nexec cat\n")
    program.chmod(0o700)
    monkeypatch.setattr(supervisor, "sys", type("sys", (), {"executable": str(program)}))
    child = supervisor.Child("quick", 1)
    child.keep_alive()
    yield child
    supervisor.end([child], 0)


def is_replaced(worker):
    before, missed = worker.group, Counter()
    for _ in range(queues.MOST_MISSED):
        assert worker.group is before
        missed = queues.look([worker], missed)
        worker.keep_alive()
    return worker.group is not before


@pytest.mark.one_database
def test_a_worker_that_misses_its_pulses_is_replaced_only_if_nothing_else_explains_it(worker, monkeypatch):
    assert not is_replaced(worker)  # none was sent
    heartbeats.beat("pulse")
    with monkeypatch.context() as patch:
        patch.setattr(broker, "fault", lambda: "It is down.")
        assert not is_replaced(worker)

    lock = worker.group.at_work.fileno()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", BUSY, str(lock)], pass_fds=[lock], **pipes) as task:
        task.stdout.readline()
        assert not is_replaced(worker)

    assert is_replaced(worker)
    heartbeats.beat("quick")
    assert not is_replaced(worker)
