"""Numbers as text."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction


def plain(number: Decimal | Fraction | int) -> str:
    """A number without an exponent or trailing zeros. Exact for anything with a finite decimal form."""
    if isinstance(number, Fraction):
        number = Decimal(number.numerator) / Decimal(number.denominator)
    return f"{Decimal(number).normalize():f}"


def rough_percent(part: Decimal | Fraction | float, total: Decimal | Fraction | float) -> str:
    """For a feel of proportions, never for a claim."""
    share = 100 * float(part) / float(total) if total else 0
    return "under 1%" if 0 < share < 1 else f"{int(share + 0.5)}%"


def share_text(share: Fraction) -> str:
    """A fraction where that is easy to read or the only exact form, otherwise a percentage."""
    if share.denominator > 12 and (share * 10_000).denominator == 1:
        return f"{plain(share * 100)}%"
    return str(share)
