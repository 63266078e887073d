"""The reader's language, for code that knows nothing of Django. It is English until the site takes over."""

from __future__ import annotations

from functools import cache
from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from pathlib import Path
from typing import Any

from splitter.assets import ASSETS

ENGLISH = "en-gb"
Messages = frozenset[tuple[str, str]]  # each in English, and translated

FOLDER = ASSETS / "locale"


class _English(NullTranslations):
    def get_language(self) -> str:
        return ENGLISH


_source: Any = _English()


def use(source: Any) -> None:
    """Translate through `source`, which is Django's `translation` module."""
    global _source
    _source = source


def current() -> str:
    return _source.get_language() or ENGLISH


def gettext(message: str) -> str:
    return _source.gettext(message)


def pgettext(context: str, message: str) -> str:
    return _source.pgettext(context, message)


def ngettext(one: str, many: str, number: int) -> str:
    return _source.ngettext(one, many, number)


def gettext_noop(message: str) -> str:
    """Marks a message that `gettext` is given later."""
    return message


def compiled() -> dict[str, Path]:
    """The catalogue of each language besides English, by its code."""
    paths = sorted(FOLDER.glob("*/LC_MESSAGES/django.mo"))
    return {path.parts[-3].lower().replace("_", "-"): path for path in paths}


@cache
def _catalogues() -> dict[str, GNUTranslations]:
    return {code: GNUTranslations(BytesIO(path.read_bytes())) for code, path in compiled().items()}


def everywhere(context: str) -> dict[str, Messages]:
    """A context's messages in each language, by which we know our own words in a file that comes back."""
    return {code: _messages(book, context) for code, book in _catalogues().items()}


@cache
def _messages(book: GNUTranslations, context: str) -> Messages:
    """A plural is there under its English singular."""
    keys = ((key if isinstance(key, str) else key[0], text) for key, text in vars(book)["_catalog"].items())
    parts = ((*key.rpartition("\x04")[::2], text) for key, text in keys)
    return frozenset((english, text) for own, english, text in parts if own == context and english)
