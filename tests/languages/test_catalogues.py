"""Every language has each message of the source, and no other. `make messages` brings them up to date."""

from gettext import GNUTranslations

import pytest

from splitter.text import language

from .catalogues import read
from .faults import faults

LANGUAGES = sorted(path.name for path in language.FOLDER.iterdir() if path.is_dir())


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def key(message):
    return message.context, forms(message.id)


@pytest.fixture(scope="module", params=LANGUAGES)
def folder(request):
    return language.FOLDER / request.param / "LC_MESSAGES"


@pytest.fixture(scope="module")
def catalogue(folder):
    return read(folder / "django.po")


def test_the_languages_are_there():
    assert {"de", "es", "fr"} <= set(LANGUAGES) == {path.parts[-3] for path in language.compiled().values()}


def test_no_message_is_missing_or_left_over(extracted, catalogue):
    assert {key(message) for message in catalogue} ^ {key(message) for message in extracted[0]} == set()
    assert not catalogue.obsolete


def test_no_translation_is_of_an_earlier_english(catalogue):
    assert [message.id for message in catalogue if message.fuzzy] == []


def test_each_message_is_translated_with_its_placeholders_and_markup(catalogue):
    found = {
        message.id: faults(forms(message.id), forms(message.string)) for message in catalogue if message.id
    }
    assert {message: wrong for message, wrong in found.items() if wrong} == {}


def test_what_is_compiled_is_what_is_written(folder, catalogue):
    written = {}
    for message in filter(lambda message: message.id, catalogue):
        name = "\x04".join(filter(None, [message.context, forms(message.id)[0]]))
        if message.pluralizable:
            written |= {(name, number): text for number, text in enumerate(message.string)}
        else:
            written[name] = message.string
    with (folder / "django.mo").open("rb") as file:
        compiled = GNUTranslations(file)._catalog
    assert {name: text for name, text in compiled.items() if name} == written


@pytest.mark.parametrize(
    ("source", "translation", "fault"),
    [
        (["Hello %(name)s"], [""], "not translated"),
        (["Hello %(name)s"], ["Hallo %(nmae)s"], "placeholders"),
        (["Hello %(name)s"], ["Hallo"], "placeholders"),
        (["One thing", "%(count)s things"], ["Ein Ding", "Dinge"], "placeholders"),
        (["25%% of %(all)s"], ["25 % von %(all)s"], "%%"),
        (["<b>Yes</b>"], ["<b>Ja"], "markup"),
        (["A “name”"], ['Ein "Name"'], "markup"),
    ],
)
def test_a_wrong_translation_is_noticed(source, translation, fault):
    assert fault in " ".join(faults(source, translation))
