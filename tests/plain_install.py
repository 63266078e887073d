"""The built wheel, alone in an empty environment. It downloads packages, so only `make test-wheel` runs it.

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
