"""How the person whom we are answering writes numbers."""

from __future__ import annotations

from contextvars import ContextVar
from decimal import Decimal
from functools import lru_cache

from babel import Locale, UnknownLocaleError
from babel.numbers import get_decimal_symbol

from .numbers import plain

languages: ContextVar[str] = ContextVar("languages", default="")  # as a browser's Accept-Language has them


def decimal_mark() -> str:
    return _mark_of(languages.get().partition(",")[0].partition(";")[0].strip()[:20])


@lru_cache(maxsize=256)
def _mark_of(language: str) -> str:
    for name in (language, language.partition("-")[0]):
        try:
            return "," if get_decimal_symbol(Locale.parse(name, sep="-")) == "," else "."
        except (ValueError, TypeError, UnknownLocaleError):
            continue
    return "."


def as_typed(number: Decimal) -> str:
    return plain(number).replace(".", decimal_mark())
