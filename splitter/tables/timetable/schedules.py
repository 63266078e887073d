"""Days, times and dates as timetables write them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from dateutil import parser

from splitter.tables.cells import words
from splitter.tables.meetings import DAYS
from splitter.tables.reading import Options, Reading, quote
from splitter.text.numbers import ascii_digits

_DAY_WORDS = (
    "m mo mon monday mondays montag montags lundi lun lunes",
    "t tu tue tues tuesday tuesdays di dienstag dienstags mardi mar martes",
    "w we wed weds wednesday wednesdays mi mittwoch mittwochs mercredi mer miercoles mie",
    "r h th thu thur thurs thursday thursdays do donnerstag donnerstags jeudi jeu jueves jue",
    "f fr fri friday fridays freitag freitags vendredi ven viernes vie",
    "s sa sat saturday saturdays samstag samedi sam sabado sab",
    "u su sun sunday sundays so sonntag dimanche dim domingo dom",
)
_DAY = {word: index for index, listed in enumerate(_DAY_WORDS) for word in listed.split()}
_UNSCHEDULED = re.compile(
    r"(?:(?:tba|tbd|tbc|arr|arranged|by arrangement|by appointment|to be (?:announced|arranged|determined|"
    r"confirmed)"
    r"|online|async|asynchronous|web|none|n a|na|does not meet|no meetings?|n v|days?|times?|hours?|"
    r"0?0 00(?: am)? 0?0 00(?: am)?) ?)*"
)
_HALF = r" ?(?:[ap]\.? ?m\b\.?|[ap]\b|uhr|h\b)"
_CLOCK = rf"(?:noon|midday|midnight|\d\d?(?:[:.h]\d\d(?::00)?|\d\d|h)?(?:{_HALF})?)"
_TO = r" ?(?:-+|~|to|until|bis|à) ?"
TIMES = re.compile(rf"(?<![\d:.])({_CLOCK}){_TO}({_CLOCK})(?![\d:])", re.I)
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DATE = re.compile(
    rf"(?<![\d:.])(?:\d{{4}}([-/.])\d\d?\1\d\d?|\d\d?([/.])\d\d?\2(?:\d{{4}}|\d\d)|\d\d?-\d\d?-\d{{4}}"
    rf"|\d\d?(?:st|nd|rd|th)?[- ]{_MONTH}[- ,]+(?:\d{{4}}|\d\d)|{_MONTH} \d\d?(?:st|nd|rd|"
    rf"th)?,? \d{{4}})(?![\d:])",
    re.I,
)


_YEARLESS = re.compile(
    rf"(?<![\d/.])(?:\d\d?/\d\d?(?![\d/])|\d\d?\.\d\d?\.(?!\d)|{_MONTH} \d\d?\b|\d\d? {_MONTH})", re.I
)


class Unreadable(Exception):
    """Carries the end of a sentence about a cell: “…which is not a time”."""


def is_unscheduled(text: str) -> bool:
    return len(text) < 60 and bool(_UNSCHEDULED.fullmatch(words(text.upper())))


def lacks_year(text: str) -> bool:
    return not DATE.search(text) and bool(_YEARLESS.search(text))


def with_year(text: str, year: int) -> str:
    def dated(match: re.Match[str]) -> str:
        joint = " " if re.search("[a-z]", match[0], re.I) else "/" if "/" in match[0] else ""
        return f"{match[0]}{joint}{year}"

    return _YEARLESS.sub(dated, text)


def day_named(text: str) -> int | None:
    return _DAY.get(words(text).rstrip("0123456789 "))


class Schedules:
    """Reads one timetable's cells. Set `place` to the cell at hand, for notes and questions."""

    def __init__(self, cells: Iterable[str], options: Options, reading: Reading) -> None:
        self.options, self.reading = options, reading
        self.place = ""
        text = ascii_digits("\n".join(set(cells)))
        slashed = [(int(a), int(b)) for a, b in re.findall(r"(?<![\d/-])(\d\d?)[/-](\d\d?)[/-]\d\d", text)]
        orders = {"dmy" for a, _ in slashed if a > 12} | {"mdy" for _, b in slashed if b > 12}
        self.order = options.dates or (orders.pop() if len(orders) == 1 else "")
        self.has_24_hours = bool(re.search(r"(?<![\d:./])(?:1[3-9]|2[0-3])[:h][0-5]\d", text))

    def days(self, text: str) -> list[str]:
        found: list[int] = []
        text = re.sub(r"(?i)\b(?:and|und|et|y|every)\b", " ", ascii_digits(text))
        if run := re.fullmatch(
            r"\W*([^\W\d]+)\.? ?(-| to | bis | through | thru ) ?([^\W\d]+)\W*", text, re.I
        ):
            first, last = (_DAY.get(words(part.lower())) for part in (run[1], run[3]))
            if (
                first is not None
                and last is not None
                and first < last
                and self._is_run(text, first, last, run[2])
            ):
                return list(DAYS[first : last + 1])
        for word in words(text.lower()).split():
            found += range(5) if word in ("daily", "weekdays") else _letters(word, text)
        if not found:
            raise Unreadable("names no day")
        return [DAYS[index] for index in sorted(set(found))]

    def _is_run(self, text: str, first: int, last: int, joint: str) -> bool:
        if joint != "-" or last - first != 2:
            return True
        if not self.options.dash:  # M-F is a week, but T-Th is mostly two days
            choices = [("and", f"{DAYS[first]} and {DAYS[last]}"), ("to", f"{DAYS[first]} to {DAYS[last]}")]
            self.reading.ask("dash", f"{self.place} holds {quote(text)}. Is that two days or three?", choices)
        return self.options.dash == "to"

    def times(self, first: str, second: str) -> tuple[str, str]:
        (start, start_half), (end, end_half) = _clock(first), _clock(second)
        if start_half:
            start = start % 720 + (720 if start_half == "p" else 0)
        if end_half:
            end = end % 720 + (720 if end_half == "p" else 0)
        if end_half and not start_half and start < 780:  # 11–12:15pm starts in the morning, 1–2:15pm does not
            start = start % 720 + (720 if start % 720 + 720 < (end or 1440) else 0)
        elif not start_half and 60 <= start < 420 and end < 780:
            if self.has_24_hours and first.startswith("0"):
                raise Unreadable("is in the night by the 24-hour clock: add AM or PM")
            self.reading.note("Times from 1:00 to 6:59 with no AM or PM were taken for the afternoon.")
            start += 720
        elif not start_half and not end_half and 420 <= start < 480 and not self.has_24_hours:
            self.reading.note(f"{self.place}: {first} has no AM or PM, and was taken for the morning.")
        if not end_half and 0 < end < min(start, 780) and end + 720 - start <= 360:
            end += 720
        end = end or 1440
        if end <= start or end > 1440:
            raise Unreadable("does not end after it starts")
        if end - start > 720:
            raise Unreadable("lasts more than 12 hours: check its AM and PM")
        return hours(start), hours(end)

    def date(self, text: str) -> str:
        text = re.sub(r"[ T]\d\d?:\d\d.*", "", ascii_digits(text))
        try:
            if re.fullmatch(r"[3-7]\d{4}(?:\.0)?", text):  # a spreadsheet's count of days
                return (date(1899, 12, 30) + timedelta(int(text[:5]))).isoformat()
            found = DATE.search(text)
            if not found and not re.fullmatch(r"20\d{6}", text):
                raise Unreadable("is not a date with a day, a month and a year")
            text = found[0] if found else text
            parts = re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d+)", text)
            if not parts:
                return parser.parse(text, default=datetime(2000, 1, 1)).date().isoformat()
            a, b, year = int(parts[1]), int(parts[3]), int(parts[4])
            order = self.order or ("dmy" if parts[2] == "." or a == b else "")
            if not order:
                choices = [("dmy", "the day comes first"), ("mdy", "the month comes first")]
                self.reading.ask(
                    "dates", f"{self.place} holds {quote(text)}. Which part is the day?", choices
                )
                order = "dmy" if a > 12 else "mdy"
            month, day = (b, a) if order == "dmy" else (a, b)
            return date(year + 2000 * (year < 100), month, day).isoformat()
        except (ValueError, OverflowError):
            raise Unreadable("is not a date in the calendar") from None

    def date_range(self, text: str) -> tuple[str, str]:
        found = [self.date(match[0]) for match in DATE.finditer(ascii_digits(text))] or [self.date(text)]
        if len(found) > 2 or (
            found and re.search(r"\d", re.sub(r"^\d+$", "", DATE.sub("", ascii_digits(text))))
        ):
            raise Unreadable("is not one date or one range of dates, each with its year")
        return found[0], found[-1]


def hours(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def minutes_of(text: str) -> int:
    return _clock(text)[0]


def _clock(text: str) -> tuple[int, str]:
    """Minutes as written, and `a` or `p` if the text says which half of the day."""
    text = ascii_digits(text).lower()
    if text in ("noon", "midday", "midnight"):
        return 720, "a" if text == "midnight" else "p"
    if re.fullmatch(r"0[.,](?:\d|\d{3,}|[27]5)", text):  # a spreadsheet's fraction of a day
        return round(float(text.replace(",", ".")) * 1440), ""
    match = re.fullmatch(r"(\d\d??)(?:[:.h]?(\d\d)(?::00)?)? ?(?:([ap])\.? ?m?\.?|uhr|h)?", text)
    if not match or int(match[1]) > 24 or int(match[2] or 0) > 59 or (match[3] == "a" and int(match[1]) > 12):
        raise Unreadable("is not a time of day")
    return int(match[1]) * 60 + int(match[2] or 0), match[3] or ""


def _letters(word: str, text: str) -> list[int]:
    """`MWF`, `TuTh` or `MonWed`: the longest name at each step, so that `MTH` is Monday and Thursday."""
    if word == "mtwtf":
        return list(range(5))
    found: list[int] = []
    while word:
        name = next((word[:size] for size in range(min(len(word), 11), 0, -1) if word[:size] in _DAY), None)
        if name is None or (found and _DAY[name] <= found[-1] and found != [6]):
            raise Unreadable(f"has {quote(text.strip())} where days such as MWF or Tue Thu are expected")
        found.append(_DAY[name])
        word = word[len(name) :]
    return found
