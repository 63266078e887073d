"""A wheel and a git URL, alone in an empty environment. It downloads, so only `make test-wheel` runs it.

The development extra brings packages of its own, which can hide one that a host would lack. The Makefile
chooses the versions, through PIP_CONSTRAINT.
"""

import io
import subprocess
import sys
from contextlib import ExitStack

import pillow_heif
import pytest
from PIL import Image

from tests.goods.houses import pdf_text
from tests.services.keep_release import RESULTS
from tests.support.programs import require, wait_for
from tests.support.releases import RELEASES, shows, unpacked
from tests.support.servers import Redis
from tests.support.site import ROOT, clean_environment
from tests.support.visitor import Visitor


def run(*words, cwd):
    subprocess.run(words, cwd=cwd, env=clean_environment(PYTHONPATH=""), check=True)


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=ROOT)
    run(sys.executable, "-m", "venv", "venv", cwd=folder)
    run(folder / "venv/bin/pip", "install", "--quiet", *folder.glob("*.whl"), cwd=folder)
    return folder / "venv/bin/evenhand"


def reinstall_from_git(command, folder):
    """From a repository of the files as they are now, less those that git ignores."""
    git = [require("git"), "--git-dir", folder / "source.git"]
    run(*git, "init", "--quiet", "--bare", cwd=folder)
    run(*git, "--work-tree", ROOT, "add", "--all", cwd=ROOT)
    who = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    run(*git, *who, "--work-tree", ROOT, "commit", "--quiet", "--message", "Source", cwd=ROOT)
    again = ["install", "--quiet", "--force-reinstall", "--no-deps"]
    run(command.with_name("pip"), *again, f"git+{(folder / 'source.git').as_uri()}", cwd=folder)


def python(command, script, data=b""):
    """What a script writes when it is run in that environment."""
    start = "import sys, django; django.setup()\n"
    variables = {"DJANGO_SETTINGS_MODULE": "splitter.settings", "EVENHAND_DATA": str(command.parents[2])}
    words = [command.with_name("python"), "-I", "-c", start + script]
    return subprocess.check_output(words, input=data, env=clean_environment(**variables))


@pytest.mark.parametrize("kind", ["HEIF", "WEBP"])
def test_a_plain_install_reads_photos(command, kind):
    photo, image = io.BytesIO(), Image.new("RGB", (96, 64), "red")
    pillow_heif.from_pillow(image).save(photo) if kind == "HEIF" else image.save(photo, kind)
    script = """
from splitter.goods.inventory.pictures import prepare
sys.stdout.buffer.write(prepare("photo", sys.stdin.buffer.read()).large)
"""
    stored = Image.open(io.BytesIO(python(command, script, photo.getvalue())))
    assert stored.getpixel((95, 63)) == pytest.approx((255, 0, 0), abs=5)


def test_a_plain_install_prints_a_record_with_no_other_fonts(command):
    script = """
from splitter.goods.record import pdf, typefaces
typefaces.SYSTEM_FOLDERS = ()
people = pdf.Person("Ирина", "1/2"), pdf.Person("王", "1/2")
sys.stdout.buffer.write(pdf.record(pdf.Division("The house", "3 May", "GBP", people, ())).pdf)
"""
    text = pdf_text(python(command, script))
    assert "Ирина" in text
    assert "No font on this server has [U+738B]" in text


# Last, as it replaces what the wheel installed.
@pytest.mark.parametrize(("source", "broker"), [("wheel", "Redis"), ("git URL", "embedded broker")])
def test_a_plain_install_upgrades_the_first_release_and_solves_every_example(
    command, source, broker, tmp_path
):
    if source == "git URL":
        reinstall_from_git(command, tmp_path)
    with ExitStack() as stack:
        variables = {"REDIS_URL": stack.enter_context(Redis()).url} if broker == "Redis" else {}
        site, expected = unpacked(RELEASES[0], tmp_path, PYTHONPATH="", **variables)
        site.program = [command]
        visitor = Visitor(stack.enter_context(site))
        shows(site, expected)
        for example, result in RESULTS.items():
            home = visitor.post("/examples/", example=example).headers["Location"]
            wait_for(lambda: result in visitor.get(home).text, f"the {example} result")  # noqa: B023
        assert visitor.get(f"{home}download/result.csv").status == 200
        for code in ("de", "es", "fr"):
            page = visitor.get(f"{home}?language={code}").text
            assert (f'<html lang="{code}">' in page, result in page) == (True, False)
        assert f"; {broker};" in site.log
        assert "Traceback" not in site.log
