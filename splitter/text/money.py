"""Amounts of money: a currency's smallest unit, and how an amount is written."""

import unicodedata
from decimal import Decimal
from fractions import Fraction
from functools import cache

from babel import numbers
from babel.core import get_global, parse_locale

from . import readers


def is_currency(code: str) -> bool:
    """Whether this is an ISO 4217 code, such as GBP."""
    return numbers.is_currency(code)


def usual_currency() -> str:
    """That of the reader's region, for a split to start with."""
    found = readers.locale()
    region = found.territory or parse_locale(get_global("likely_subtags").get(found.language, "en_US"))[1]
    return next(iter(numbers.get_territory_currencies(region or "")), "USD")


@cache
def places(currency: str) -> int:
    """Digits after the point: 2 for pounds, 0 for yen, 3 for Kuwaiti dinars."""
    return numbers.get_currency_precision(currency)


def symbol(currency: str) -> str:
    return numbers.get_currency_symbol(currency, readers.locale())


def signs(currency: str) -> list[str]:
    """How the reader may write this currency, the longest first."""
    found = {currency, symbol(currency), numbers.get_currency_symbol(currency, "en")}
    return sorted(found, key=lambda sign: (-len(sign), sign))


def foreign_signs(text: str, currency: str) -> str:
    """The currency signs in a typed amount that are not known to be this currency's."""
    own = "".join(signs(currency))
    return "".join(sign for sign in text if unicodedata.category(sign) == "Sc" and sign not in own)


def to_units(amount: Decimal | Fraction | int, currency: str) -> Fraction:
    """The amount in the currency's smallest unit, exactly. Part of a divisible thing may not be whole."""
    return Fraction(amount) * 10 ** places(currency)


def from_units(units: int, currency: str) -> Decimal:
    return Decimal(f"{units}e-{places(currency)}")


def rounded(amount: Decimal | Fraction | int, currency: str) -> Decimal:
    return from_units(round(to_units(amount, currency)), currency)


def format_money(amount: Decimal | Fraction | int, currency: str, *, brief: bool = False) -> str:
    """Write an amount as "£1,250.00" or "1.250,00 £". With `brief`, a whole amount drops its zeros."""
    near = rounded(amount, currency)
    digits = readers.number(near.copy_abs(), 0 if brief and near == int(near) else places(currency))
    pattern, sign = readers.locale().currency_formats["standard"], symbol(currency)
    before, after = pattern.prefix[0].replace("¤", sign), pattern.suffix[0].replace("¤", sign)
    gap = "\N{NO-BREAK SPACE}" if before[-1:].isalpha() else ""
    minus = "\N{MINUS SIGN}" if near < 0 else ""
    return f"{minus}{before}{gap}{digits}{after}"
