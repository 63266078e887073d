"""The README's commands and the manual's examples run as shown, and every link between the pages resolves.

`pip install` is left to tests/plain_install.py.
"""

import doctest
import os
import re
import shlex
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.support.programs import free_port, listens, require, wait_for
from tests.support.site import ROOT, clean_environment

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

# The running environment stands in for .venv, and make is told that it needs no installing.
INSTALLED = [f"VENV={sys.prefix}", *(f"--assume-old={sys.prefix}/{stamp}" for stamp in (".site", ".dev"))]


def blocks(page, language):
    return [text for kind, text in FENCE.findall(page.read_text()) if kind == language]


def commands():
    return [line.partition("#")[0].strip() for block in blocks(README, "sh") for line in block.splitlines()]


def command(start):
    (found,) = (line for line in commands() if line.startswith(start))
    return found


@pytest.fixture
def shell(tmp_path):
    """What `subprocess` needs to run a line as a newcomer would, in an empty home folder."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    variables = clean_environment(HOME=str(tmp_path), PATH=path, PYTHONPATH=str(ROOT))
    for name in ("MAKEFLAGS", "MAKELEVEL", "PORT", "DATA"):  # of the make that may be running these tests
        variables.pop(name, None)
    return {"shell": True, "cwd": tmp_path, "env": variables, "text": True, "stdin": subprocess.DEVNULL}


def make(target, *words):
    require("make")
    return f"{command(f'make {target}')} {shlex.join(['--directory', str(ROOT), *INSTALLED, *words])}"


def output(line, shell):
    done = subprocess.run(line, **shell, capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextmanager
def serving(line, port, shell):
    """Yields the home page, and then presses Ctrl-C, which a terminal sends to the whole group."""
    process = subprocess.Popen(f"exec {line}", **shell, start_new_session=True)
    try:
        wait_for(lambda: listens(port) or process.poll() is not None, "the site")
        with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/", timeout=90) as reply:
            yield reply.read().decode()
        os.killpg(process.pid, signal.SIGINT)
        process.wait(90)
        assert not listens(port)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def test_the_readme_shows_no_command_that_is_not_run_here():
    assert [line.split()[:2] for line in commands()] == [
        ["make", "run"],
        ["make", "test"],
        ["evenhand", "serve"],
    ]
    assert {kind for kind, _ in FENCE.findall(README.read_text())} == {"sh", "console", "pycon"}


def test_evenhand_serve_and_make_run_serve_the_page_that_the_readme_describes(shell, tmp_path, capfd):
    host, usual, button = re.search(r'serves http://(.+):(\d+); press "(.+)"', README.read_text()).groups()
    assert f'--host "{host}" --port "{usual}"' in output(make("run", "--dry-run"), shell)
    port = free_port()
    with serving(f"{command('evenhand serve')} --port {port}", port, shell) as page:
        assert button in page
    (database,) = tmp_path.glob("*/evenhand.sqlite3")
    capfd.readouterr()

    # On the same folder, since migrating a new one is the slow part.
    with serving(make("run", f"PORT={port}", f"DATA={database.parent}"), port, shell) as page:
        assert button in page
    assert f"Data in {database.parent.resolve()};" in capfd.readouterr().out


def test_make_test_runs_tests(shell):
    one = "tests/test_readme.py::test_the_readme_shows_no_command_that_is_not_run_here"
    shell["env"].pop("TEST_DATABASE_URL", None)
    assert "1 passed" in output(make("test", f"ARGS=--numprocesses 0 -p no:cacheprovider {one}"), shell)


def test_the_readmes_terminal_session_prints_what_it_shows(shell):
    def untimed(text):
        return re.sub(r"[\d.]+ s$", "", text, flags=re.MULTILINE)

    steps = re.split(r"^\$ (.*)\n", "".join(blocks(README, "console")), flags=re.MULTILINE)[1:]
    assert steps
    for line, shown in zip(steps[::2], steps[1::2], strict=True):
        assert untimed(output(line, shell)) == untimed(shown)


def test_the_readmes_python_prints_what_it_shows():
    session = doctest.DocTestParser().get_doctest("".join(blocks(README, "pycon")), {}, "README", None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(session)
    assert attempted
    assert not failed


@pytest.mark.parametrize("name", ["solver.md", "seats.md"])
def test_the_manuals_python_runs(name):
    examples = blocks(ROOT / "docs" / name, "python")
    assert examples
    for example in examples:
        exec(example, {})


def prose(page):
    return FENCE.sub("", page.read_text())


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each relative link or picture, as a file and an anchor."""
    for target in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def test_every_link_anchor_and_picture_resolves():
    broken = [
        f"{page.name}: {file.name}#{anchor}"
        for page in PAGES
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) <= {file for file, _ in links(README)}
    assert set((ROOT / "docs").rglob("*.png")) <= {file for page in PAGES for file, _ in links(page)}
