"""Finding programs, free ports, and waiting for things to happen."""

import glob
import os
import shutil
import socket
import time

import pytest


def require(*names, also=()):
    """The path of the first of these programs that is installed. Without one: skip, or in CI, fail."""
    folders = [os.environ.get("PATH", ""), *(found for pattern in also for found in glob.glob(pattern))]
    for name in names:
        if path := shutil.which(name, path=os.pathsep.join(folders)):
            return path
    if os.environ.get("CI"):
        pytest.fail(f"{names[0]} is not installed, and CI must not skip its tests")
    pytest.skip(f"{names[0]} is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, what, seconds=90):
    """The first truthy value of `condition()`. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.1)
    return value
