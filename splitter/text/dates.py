"""Days and times as the reader writes them."""

from __future__ import annotations

import re
from datetime import date, datetime, time
from functools import cache
from typing import Literal
from zoneinfo import ZoneInfo

from babel import Locale, dates

from . import language, readers


def _locale() -> Locale:
    """English without a region is ours, which puts the day first."""
    found = readers.locale()
    return found if found.territory else _parsed(language.current())


@cache
def _parsed(code: str) -> Locale:
    return Locale.parse(code, sep="-")


def day(when: date, width: Literal["long", "medium"] = "long") -> str:
    """As “25 December 2026”, or at medium width “25 Dec 2026”."""
    return _ordinal(dates.format_date(when, width, _locale()))


def day_and_month(when: date) -> str:
    return _ordinal(dates.format_skeleton("MMMd", datetime.combine(when, time()), locale=_locale()))


def _ordinal(text: str) -> str:
    """French writes “1er mai”, which Babel does not."""
    return re.sub(r"^1(?=\s)", "1er", text) if _locale().language == "fr" else text


def weekday(number: int, width: Literal["wide", "abbreviated"] = "wide") -> str:
    """Monday is 0."""
    return dates.get_day_names(width, "stand-alone", _locale())[number]


def clock(when: time) -> str:
    return dates.format_time(when, "short", locale=_locale())


def local_moment(when: datetime, zone: str, width: Literal["long", "medium"] = "long") -> str:
    local = when.astimezone(ZoneInfo(zone))
    return f"{day(local.date(), width)}, {clock(local.time())}"


def moment(when: datetime, zone: str) -> str:
    return f"{local_moment(when, zone)} ({zone.replace('_', ' ')})"
