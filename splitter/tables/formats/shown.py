"""A workbook's numbers, dates and times as the text that they stand for."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from splitter.tables.cells import Stored, tidy
from splitter.tables.reading import TableError
from splitter.text.language import gettext

from .sheet import WORDY

Style = Callable[[float], str]

LONGEST_CELL = 2**15  # as in Excel
_EAST_ASIAN_DATES = dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def text(cell: str) -> str:
    if len(cell) > LONGEST_CELL:
        raise TableError(gettext(WORDY))
    return tidy(cell)


def truth(value: bool) -> str:
    return "TRUE" if value else "FALSE"


def plain(number: float, digits: int = 0) -> str:
    """With as many figures as a spreadsheet keeps, and leading zeros up to `digits`."""
    if not math.isfinite(number):
        return "#NUM!"
    figures = str(number) if isinstance(number, int) else f"{number:.15g}"
    return Stored((f"{Decimal(figures):f}" if "e" in figures else figures).zfill(digits))


def percentage(number: float) -> str:
    if not math.isfinite(number):
        return plain(number)
    return Stored(f"{(Decimal(plain(number)) * 100).normalize():f}%")


def fraction(number: float) -> str:
    """A third, shown as 1/3, is stored as 0.333…"""
    if not math.isfinite(number) or not number % 1:
        return plain(number)
    exact = Fraction(plain(number))
    near = exact.limit_denominator(999)
    return Stored(near if abs(near - exact) * near.denominator < 1e-11 else exact)


def excel_style(number: int, custom: Mapping[int, str], from_1904: bool) -> Style:
    """How Excel's number format of this number shows a value."""
    code = custom.get(number) or BUILTIN_FORMATS.get(number) or _EAST_ASIAN_DATES.get(number, "")
    return _style(code[:255], from_1904)


@lru_cache(maxsize=1024)
def _style(code: str, from_1904: bool) -> Style:
    if is_date_format(code):
        return partial(_serial, MAC_EPOCH if from_1904 else WINDOWS_EPOCH, is_timedelta_format(code))
    code = re.sub(r'"[^"]*"|\\.', "", code)
    if "%" in code:
        return percentage
    if "?/" in code:
        return fraction
    return partial(plain, digits=len(code)) if set(code) == {"0"} else plain


def _serial(epoch: datetime, is_duration: bool, days: float) -> str:
    try:
        return _moment(from_excel(days, epoch, is_duration))
    except (OverflowError, ValueError):
        return "#VALUE!"


def iso(written: str) -> str:
    """A date, a time or a duration in ISO 8601, as ODS and Strict Open XML have them."""
    if duration := _DURATION.fullmatch(written):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[1:])
        return duration[1] + _moment(timedelta(days, seconds, minutes=minutes, hours=hours))
    return _moment(from_ISO8601(written))


def _moment(value: date | time | timedelta) -> str:
    if isinstance(value, timedelta):
        minutes = round(value.total_seconds() / 60)
        return f"{minutes // 60:02}:{minutes % 60:02}"
    if isinstance(value, datetime) and value.year <= 1904:
        value = value.time()
    if isinstance(value, time):
        return (datetime.combine(date.min, value) + timedelta(seconds=30)).strftime("%H:%M")
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return value.isoformat()
