"""Which language each person reads."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from babel import Locale
from django.conf import settings
from django.utils import translation

from splitter.models import Member, Split
from splitter.text import language, readers


def names() -> dict[str, str]:
    """Each language by its code, as it calls itself."""
    return {code: _name(code) for code, _ in settings.LANGUAGES}


@cache
def _name(code: str) -> str:
    return str(Locale.parse(code.partition("-")[0]).display_name).title()


def offered(tag: str) -> str:
    """The code of our language for a tag such as "de-CH", or nothing."""
    try:
        return translation.get_supported_language_variant(tag.lower())
    except LookupError:
        return ""


@contextmanager
def reading(tag: str) -> Iterator[None]:
    """Words, numbers and dates are meanwhile those of `tag`, whoever's request this is."""
    with translation.override(offered(tag) or language.ENGLISH), readers.accepting(tag):
        yield


@contextmanager
def in_english() -> Iterator[None]:
    """For text that is stored or read by programs, and so must not depend on its reader or any region."""
    with reading(""):
        yield


def of(split: Split, member: Member | None = None) -> str:
    """The tag for a letter to a member, or else to the organiser. Hers stands in until theirs is known."""
    return (member.language if member else "") or split.language


def note(reader: Member | Split, chosen: bool = False) -> None:
    """They read the language of this request, so their mail will be in it."""
    fields = {"language": readers.tag(), "chose_language": chosen or reader.chose_language}
    if any(getattr(reader, name) != value for name, value in fields.items()):
        type(reader).objects.filter(pk=reader.pk).update(**fields)
        vars(reader).update(fields)
