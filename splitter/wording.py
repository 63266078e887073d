"""Small pieces of English shared by pages, mail and the history."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from django.utils import dateformat


def listing(names: Iterable[object], most: int = 6) -> str:
    """'A, B and C', or 'A, B and 40 more' past `most`."""
    words = [str(name) for name in names]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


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


def moment(when: datetime, zone: str) -> str:
    local = when.astimezone(ZoneInfo(zone))
    return f"{dateformat.format(local, 'j F Y, H:i')} ({zone.replace('_', ' ')})"


def tidy(text: str) -> str:
    """One line, single spaces, composed accents and no control characters."""
    kept = (" " if unicodedata.category(c) == "Cc" or c in "\u200b\ufeff" else c for c in text)
    return unicodedata.normalize("NFC", " ".join("".join(kept).split()))


def name_key(name: str) -> str:
    """Names with the same key would look like the same name to the group."""
    return unicodedata.normalize("NFKC", tidy(name)).casefold()
