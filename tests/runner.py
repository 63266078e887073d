"""Makes `manage.py test` run pytest."""

import subprocess
import sys

from tests.support.site import ROOT, clean_environment


class Pytest:
    def __init__(self, failfast=False, **_):
        self.options = ["--exitfirst"] if failfast else []

    def run_tests(self, labels):
        line = [sys.executable, "-m", "pytest", *self.options, *labels]
        return subprocess.run(line, cwd=None if labels else ROOT, env=clean_environment()).returncode
