"""Runs the site's tests on a PostgreSQL of their own. Arguments go to pytest."""

import os
import subprocess
import sys

import pytest

from tests.support.servers import Postgres

if __name__ == "__main__":
    try:
        server = Postgres()
    except (pytest.skip.Exception, pytest.fail.Exception) as reason:
        sys.exit(f"PostgreSQL is needed: {reason}")
    with server:
        environment = os.environ | {"TEST_DATABASE_URL": server.url}
        sys.exit(subprocess.run([sys.executable, "-m", "pytest", *sys.argv[1:]], env=environment).returncode)
