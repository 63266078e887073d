"""The messages that the source marks, and a pseudo-language made of them."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

from tests.support.programs import require

ROOT = Path(__file__).parents[2]
# Greek, so that Django's own messages, dates and lists have no Latin letters either.
PSEUDO = "el"
LATIN = "abcdefghijklmnopqrstuvwxyz"
GREEK = "αβςδεφγηιϊκλμνοπϙρστυϋωχψζ"
LETTERS = str.maketrans(LATIN + LATIN.upper(), GREEK + GREEK.upper())
NOT_WORDS = re.compile(r"(%\(\w+\)[-.\d]*[a-z]|%[sd%]|\{\w+\}|<[^<>]*>|&\w+;)")


def read(path):
    with path.open("rb") as file:
        return read_po(file)


def extract(folder):
    """A catalogue of the source as it is now, made in `folder`."""
    require("xgettext")
    for part in ("splitter", "templates"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
    (folder / "locale").mkdir()
    command = [sys.executable, "-m", "django", "makemessages", "--locale", PSEUDO]
    done = subprocess.run(
        command, cwd=folder, env={"PATH": str(Path(require("xgettext")).parent)}, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    return read(folder / "locale" / PSEUDO / "LC_MESSAGES" / "django.po")


def disguised(text):
    parts = NOT_WORDS.split(text)
    return "".join(part if number % 2 else part.translate(LETTERS) for number, part in enumerate(parts))


def compile_pseudo(catalogue, folder):
    catalogue.fuzzy = False
    for message in filter(lambda message: message.id, catalogue):
        message.string = tuple(map(disguised, message.id)) if message.pluralizable else disguised(message.id)
    with (folder / "locale" / PSEUDO / "LC_MESSAGES" / "django.mo").open("wb") as file:
        write_mo(file, catalogue)
