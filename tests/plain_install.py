"""The built wheel, alone in an empty environment. It downloads packages, so only `make test-wheel` runs it.

The development extra brings packages of its own, which can hide one that a host would lack.
"""

import subprocess
import sys
from contextlib import ExitStack

import pytest

from tests.support.programs import wait_for
from tests.support.servers import Redis
from tests.support.site import ROOT, Site, clean_environment
from tests.support.visitor import Visitor


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")

    def run(*words, cwd=folder):
        subprocess.run(words, cwd=cwd, env=clean_environment(PYTHONPATH=""), check=True)

    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=ROOT)
    run(sys.executable, "-m", "venv", "venv")
    run(folder / "venv/bin/pip", "install", "--quiet", *folder.glob("*.whl"))
    return folder / "venv/bin/evenhand"


@pytest.mark.parametrize("broker", ["Redis", "embedded broker"])
def test_a_plain_install_solves_every_example(command, broker, tmp_path):
    with ExitStack() as stack:
        variables = {"REDIS_URL": stack.enter_context(Redis()).url} if broker == "Redis" else {}
        site = Site(tmp_path / "data", PYTHONPATH="", **variables)
        site.program = [command]
        visitor = Visitor(stack.enter_context(site))
        for example in ("choices", "courses", "flat", "estate"):
            home = visitor.post("/examples/", example=example).headers["Location"]
            result = "Your place</p>" if example == "choices" else "You receive"
            wait_for(
                lambda home=home, result=result: result in visitor.get(home).text, f"the {example} result"
            )
        assert visitor.get(f"{home}download/result.csv").status == 200
        assert f"; {broker};" in site.log
        assert "Traceback" not in site.log
