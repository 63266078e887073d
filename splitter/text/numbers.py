"""Numbers as any locale writes them, whether typed or in a cell, and as we write them."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

_CODES = "usd|eur|gbp|chf|cad|aud|nzd|jpy|cny|inr|sek|nok|dkk|pln|czk|huf|brl|mxn|zar|ils|rub|krw|sgd|hkd"


_MONEY = (
    rf"(?:us|ca?|au?|nz|hk|r|s)?\$|\$ ?(?:us|ca|au|nz|hk)|£ ?gb"
    rf"|[¢-¥֏؋৳฿៛₠-⃀﷼円元]|{_CODES}|kr\.?|zł|kč|ft|s?fr\.|rs\.?|руб\.?"
    r"|euros?|dollars?|pounds?"
)


_SHAPE = re.compile(
    rf"(?P<sign>[-+(]?) ?(?P<before>{_MONEY})? ?(?P<inner>[-(]?)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)"
    rf"(?P<power>e[-+]?\d{{1,2}})?(?:[.,]-{{1,2}}|[.,])? ?(?P<after>{_MONEY}|%|points?|pts?)? ?(?P<end>[-)]?)"
)


_NOTHING = re.compile(rf"(?:{_MONEY})? ?-{{1,3}} ?(?:{_MONEY})?")


_WRITTEN = {
    "point": re.compile(r"(?:\d*|[1-9]\d{0,2}([,' ])(?:\d{3}\1)*\d{3}|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d+)?"),
    "comma": re.compile(r"(?:\d*|[1-9]\d{0,2}([.' ])(?:\d{3}\1)*\d{3})(?:,\d+)?"),
}


_SAME_SIGNS = str.maketrans("−–—‒’٫٬", "----'.'")


_SYMBOLS = {"usd": "$", "us$": "$", "dollar": "$", "eur": "€", "euro": "€", "gbp": "£", "pound": "£"}
_SYMBOLS |= {"$us": "$", "$ us": "$", "£gb": "£", "£ gb": "£"}  # as French has them


@dataclass(frozen=True)
class Shape:
    """What a cell is worth under each decimal mark that can explain it."""

    point: Decimal | None
    comma: Decimal | None
    currency: str = ""
    percent: bool = False

    @property
    def readings(self) -> list[Decimal]:
        """One number, or two where the marks disagree, the smaller first."""
        return sorted({number for number in (self.point, self.comma) if number is not None})


def ascii_digits(cell: str) -> str:
    """ASCII digits and signs in place of full-width, Arabic and typographic ones."""
    if cell.isascii():
        return cell
    text = unicodedata.normalize("NFKC", re.sub("[¼-¾⅐-⅞²³¹]", r" \g<0>", cell)).translate(_SAME_SIGNS)
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text).replace("⁄", "/").strip()


@lru_cache(maxsize=4096)
def shape(cell: str) -> Shape | None:
    match = (
        _SHAPE.fullmatch(ascii_digits(cell).lower())
        if len(cell) <= 48 and not re.search("[²³¹]", cell)
        else None
    )
    if not match or ("(" in (match["sign"], match["inner"])) != (match["end"] == ")"):
        return None
    sign = "-" if {match["sign"], match["inner"], match["end"]} & {"-", "("} else ""
    point, comma = (
        Decimal(
            sign + re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(",", ".") + (match["power"] or "")
        )
        if _WRITTEN[name].fullmatch(match["digits"])
        else None
        for name, mark in (("point", "."), ("comma", ","))
    )
    if point is None and comma is None:
        return None
    unit = match["before"] or match["after"] or ""
    currency = (
        "" if re.fullmatch(r"%|points?|pts?", unit) else _SYMBOLS.get(re.sub(r"(?<=\w\w)s$", "", unit), unit)
    )
    return Shape(point, comma, currency, match["after"] == "%")


def currency_in(header: str) -> str:
    """The currency that a header such as “Value (EUR)” names, as `Shape.currency` gives it."""
    match = re.search(rf"(?<![a-z])(?:{_CODES})(?![a-z])|[$£€¥₹]", header[:200].lower())
    return _SYMBOLS.get(match[0], match[0]) if match else ""


def is_number(cell: str) -> bool:
    return shape(cell) is not None


def is_nothing(cell: str) -> bool:
    """An empty cell, or the dash that accounting formats show for zero."""
    return not cell or (len(cell) < 12 and bool(_NOTHING.fullmatch(ascii_digits(cell).lower())))


def likely_mark(text: str, is_money: bool, comma_groups: bool, point_is_decimal: bool) -> str:
    """The decimal mark behind `1,200` or `1.200`, or nothing where there is no good reason for either.

    `comma_groups` and `point_is_decimal` say what the number's surroundings suggest.
    """
    found, digits = shape(text), ascii_digits(text)
    assert found
    if "," in digits:
        return "point" if comma_groups or found.currency in ("$", "£", "¥", "₹") else ""
    if found.currency == "€":
        return "comma"
    # Money has no third decimal place, and nobody ends decimals in a 0.
    return "point" if point_is_decimal and not (is_money or found.currency or digits.endswith("0")) else ""


def fraction(text: str) -> Fraction | None:
    """1/4, ¼ or 33 1/3. A per cent sign may follow, and is left for the caller to apply."""
    match = re.fullmatch(
        r"(?:(\d{1,9}) +)?(\d{1,15}(?:\.\d{1,6})?) ?/ ?([1-9]\d{0,15})( ?%)?", ascii_digits(text)
    )
    return int(match[1] or 0) + Fraction(match[2]) / int(match[3]) if match else None


def plain(number: Decimal | Fraction | int) -> str:
    """A number without an exponent or trailing zeros. Exact for anything with a finite decimal form."""
    if isinstance(number, Fraction):
        number = Decimal(number.numerator) / Decimal(number.denominator)
    return f"{Decimal(number).normalize():f}"
