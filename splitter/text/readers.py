"""The locale of the person whom we are answering, and numbers as they write them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from babel import Locale, UnknownLocaleError
from babel.numbers import format_decimal, get_decimal_symbol

from . import language
from .numbers import plain

_OFFERED = {code.partition("-")[0] for code in (language.ENGLISH, *language.compiled())}
_accepted: ContextVar[str] = ContextVar("accepted", default="")


@contextmanager
def accepting(header: str) -> Iterator[None]:
    """`header` is a browser's Accept-Language, which tells the region that a language alone does not."""
    token = _accepted.set(header[:200])
    try:
        yield
    finally:
        _accepted.reset(token)


def locale() -> Locale:
    """For dates and currencies: the page's language, in the reader's region."""
    return _locales(language.current(), _accepted.get())[0]


def _for_numbers() -> Locale:
    return _locales(language.current(), _accepted.get())[1]


@lru_cache(maxsize=256)
def _locales(code: str, header: str) -> tuple[Locale, Locale]:
    """Someone whose language we lack still writes numbers in their own way."""
    bare = Locale.parse(code.partition("-")[0])
    asked = [found for tag in re.findall(r"(?:^|,)\s*([\w-]+)", header) if (found := _parsed(tag))]
    words = next((one for one in asked if one.language == bare.language), bare)
    return words, asked[0] if asked and asked[0].language not in _OFFERED else words


def _parsed(tag: str) -> Locale | None:
    for name in (tag, tag.partition("-")[0]):
        with suppress(ValueError, TypeError, UnknownLocaleError):
            return Locale.parse(name, sep="-")
    return None


def tag() -> str:
    """The language and its region as one stores them, such as "de-CH"."""
    return "-".join(filter(None, [locale().language, locale().territory]))


def decimal_mark() -> str:
    return "," if get_decimal_symbol(_for_numbers()) == "," else "."


def as_typed(value: Decimal | Fraction | int) -> str:
    """For a field: the reader's decimal mark, and no groups."""
    return plain(value).replace(".", decimal_mark())


def number(value: Decimal | Fraction | int | float, places: int | None = None) -> str:
    """For reading: "1,250.5" or "1.250,5". Without `places`, with as many as it has."""
    exact = Decimal(str(value) if isinstance(value, float) else plain(value))
    whole = _for_numbers().decimal_formats[None].pattern.partition(".")[0]
    pattern = f"{whole}.{'0' * places}" if places else whole
    return format_decimal(exact, pattern, _for_numbers(), decimal_quantization=places is not None)


def percent(value: Decimal | Fraction | int | float, places: int | None = None) -> str:
    """35 as "35%" or "35 %"."""
    pattern = locale().percent_formats[None]
    return f"{pattern.prefix[0]}{number(value, places)}{pattern.suffix[0]}"


def rough_percent(part: Decimal | Fraction | float, total: Decimal | Fraction | float) -> str:
    """For a feel of proportions, never for a claim."""
    share = 100 * float(part) / float(total) if total else 0
    if 0 < share < 1:
        return language.gettext("under %(percent)s") % {"percent": percent(1)}
    return percent(int(share + 0.5))


def share_text(share: Fraction) -> str:
    """A fraction where that is easy to read or the only exact form, otherwise a percentage."""
    if share.denominator > 12 and (share * 10_000).denominator == 1:
        return percent(share * 100)
    return str(share)


def part_text(part: Fraction) -> str:
    """Some of a whole, as "35%" or "33.3%". Less than all never reads as 100%."""
    return percent(Decimal(f"{float(part * 100):.{3 if part < Fraction(999, 1000) else 7}g}"))
