"""Dates. One that is plain, such as 15/12/2026, settles the order of day and month for the file."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from dateutil import parser

from splitter.tables.cells import words
from splitter.tables.reading import date_orders, quote
from splitter.text.language import gettext

from .cells import Context, Unreadable

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DATE = re.compile(
    rf"(?<![\d:.])(?:\d{{4}}([-/.])\d\d?\1\d\d?|\d\d?([/.])\d\d?\2(?:\d{{4}}|\d\d)|\d\d?-\d\d?-\d{{4}}"
    rf"|\d\d?(?:st|nd|rd|th)?[- ]{_MONTH}[- ,]+(?:\d{{4}}|\d\d)|{_MONTH} \d\d?(?:st|nd|rd|"
    rf"th)?,? \d{{4}})(?![\d:])",
    re.I,
)
FROM, UNTIL = r"\b(?:from|starting|ab|vo[nm]|dès|du|desde|del) ", r"\b(?:until|to|bis|au|hasta|al) "
Span = tuple[str | None, str | None]
_YEARLESS = re.compile(
    rf"(?<![\d/.])(?:\d\d?/\d\d?(?![\d/])|\d\d?\.\d\d?\.(?!\d)|{_MONTH} \d\d?\b|\d\d? {_MONTH})", re.I
)
_WORDY = re.compile(r"\b(\d\d?)(?:\.|er)?[ -](?:de )?([^\W\d]{3,10})\.?(?: de\b)?", re.I)
_MONTH_STEMS = {  # as German, French and Spanish begin them too
    "Jan": ("jan", "ene"),
    "Feb": ("feb", "fev"),
    "Mar": ("mar", "mrz"),
    "Apr": ("apr", "avr", "abr"),
    "May": ("may", "mai"),
    "Jun": ("jun", "juin"),
    "Jul": ("jul", "juil"),
    "Aug": ("aug", "aou", "ago"),
    "Sep": ("sep",),
    "Oct": ("oct", "okt"),
    "Nov": ("nov",),
    "Dec": ("dec", "dez", "dic"),
}


def in_english(text: str) -> str:
    """`1. Okt. 2026` and `1 de octubre de 2026` as `1 Oct 2026`."""

    def translated(match: re.Match[str]) -> str:
        word = words(match[2].lower())
        month = next((month for month, stems in _MONTH_STEMS.items() if word.startswith(stems)), None)
        return f"{match[1]} {month}" if month else match[0]

    return _WORDY.sub(translated, text)


def span_of(dates: list[str], before: str) -> Span:
    """One date is one day, unless the words `before` it end in “from” or “until”."""
    if len(dates) == 1 and re.search(f"(?i){FROM}$", before):
        return dates[0], None
    if len(dates) == 1 and re.search(f"(?i){UNTIL}$", before):
        return None, dates[0]
    return (dates[0], dates[-1]) if dates else (None, None)


def lacks_year(text: str) -> bool:
    return not DATE.search(text) and bool(_YEARLESS.search(text))


def with_year(text: str, year: int) -> str:
    def dated(match: re.Match[str]) -> str:
        joint = " " if re.search("[a-z]", match[0], re.I) else "/" if "/" in match[0] else ""
        return f"{match[0]}{joint}{year}"

    return _YEARLESS.sub(dated, text)


class Dates:
    def __init__(self, cells: Iterable[str], context: Context) -> None:
        self.context = context
        pairs = re.findall(r"(?<![\d/-])(\d\d?)[/-](\d\d?)[/-]\d\d", "\n".join(cells))
        orders = {"dmy" for a, _ in pairs if int(a) > 12} | {"mdy" for _, b in pairs if int(b) > 12}
        self.order = context.options.dates or (orders.pop() if len(orders) == 1 else "")

    def read(self, text: str) -> str:
        text = re.sub(r"[ T]\d\d?:\d\d.*", "", text)
        try:
            if re.fullmatch(r"[3-7]\d{4}(?:\.0)?", text):  # a spreadsheet's count of days
                return (date(1899, 12, 30) + timedelta(int(text[:5]))).isoformat()
            found = DATE.search(text)
            if not found and not re.fullmatch(r"20\d{6}", text):
                raise Unreadable(gettext("This is not a date with a day, a month and a year."))
            text = found[0] if found else text
            parts = re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d+)", text)
            if not parts:
                return parser.parse(text, default=datetime(2000, 1, 1)).date().isoformat()
            a, b, year = int(parts[1]), int(parts[3]), int(parts[4])
            order = self.order or ("dmy" if parts[2] == "." or a == b else "")
            if not order:
                question = gettext("Cell %(place)s holds %(cell)s. Which part is the day?") % {
                    "place": self.context.place,
                    "cell": quote(text),
                }
                self.context.reading.ask("dates", question, date_orders())
                order = "dmy" if a > 12 else "mdy"
            month, day = (b, a) if order == "dmy" else (a, b)
            return date(year + 2000 * (year < 100), month, day).isoformat()
        except (ValueError, OverflowError):
            raise Unreadable(gettext("This is not a date in the calendar.")) from None

    def span(self, text: str) -> Span:
        found = [self.read(match[0]) for match in DATE.finditer(text)] or [self.read(text)]
        if len(found) > 2 or re.search(r"\d", re.sub(r"^\d+$", "", DATE.sub("", text))):
            raise Unreadable(gettext("This is not one date or one range of dates, each with its year."))
        return span_of(found, text[: first.start()] if (first := DATE.search(text)) else "")
