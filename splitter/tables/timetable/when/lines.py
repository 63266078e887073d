"""Meetings written out in one line: `MW 9–10:15am, weeks 1–5, in B 1` or `TR | 9:00 - 10:15 | Hall 2`."""

from __future__ import annotations

import re
from collections.abc import Collection
from datetime import date
from itertools import islice

from splitter.tables.meetings import Meeting, week_start
from splitter.tables.reading import Options, Reading, quote
from splitter.text.language import gettext
from splitter.text.numbers import ascii_digits

from . import ours
from .cells import Context, Unreadable, is_unscheduled, lines_of
from .dates import DATE, FROM, UNTIL, Dates, Span, lacks_year, span_of
from .days import Days, days_in
from .times import SURE_TIME, TIMES, Times, are_placeholders
from .weeks import WEEKS, apply_weeks

_WEEK_ONE = re.compile(rf"week 1 starts (?:{DATE.pattern})", re.I)
_DATES = re.compile(rf"\(?(?:{DATE.pattern})\)?", re.I)
_HALF = re.compile(r",? ?\b(first|second) half\b")
_QUARTER = re.compile(r"\(?\b[cs]\. ?t\.\)?")  # whether a German class starts at a quarter past


class Lines:
    def __init__(self, cells: Collection[str], context: Context, literal: bool = False) -> None:
        """`cells` are all that the file says about meetings, from which its style is learnt."""
        self.context = context
        self.days, self.dates = Days(cells, context), Dates(cells, context)
        self.times = Times(cells, context, literal)

    def read(self, line: str) -> list[tuple[Meeting, list[str]]]:
        """Each meeting, with what the line says of its weeks, which wait until its dates are known."""
        line, room = _without_room(without_quarter(line))
        anchor, half = _WEEK_ONE.search(line), _HALF.search(line)
        line, span = self._without_dates(_WEEK_ONE.sub("|", _HALF.sub("", line)))
        weeks: list[list[str]] = [[]]  # said before the first time, then after each
        position = 0
        for match in WEEKS.finditer(line):
            weeks += [[] for _ in TIMES.finditer(line[position : match.start()])]
            weeks[-1].append(match[0])
            position = match.end()
        meetings = self._timed(WEEKS.sub("|", line))
        weeks += [[] for _ in range(len(meetings) + 1 - len(weeks))]
        if any(weeks[1:]) and not all(weeks[1:]):
            raise Unreadable(
                gettext("This does not say which of its times the weeks are for: part them with a semicolon.")
            )
        for meeting in meetings:
            meeting["first"], meeting["last"] = span
            if half:
                meeting["half"] = half[1]
            if room:
                meeting.setdefault("location", room)
            if anchor and any(weeks):
                day = self.dates.read(anchor[0])
                if not "2000" < day < "2200":
                    raise Unreadable(gettext("This puts week 1 in an unlikely year."))
                meeting["week_one"] = str(week_start(date.fromisoformat(day)))
        return [(meeting, weeks[0] + own) for meeting, own in zip(meetings, weeks[1:], strict=False)]

    def _without_dates(self, line: str) -> tuple[str, Span]:
        dates = [self.dates.read(match[0]) for match in DATE.finditer(line)]
        if len(dates) > 2:
            raise Unreadable(gettext("This has more than one range of dates on a line."))
        line = _DATES.sub("\0", line)
        span = span_of(dates, line.partition("\0")[0])
        return re.sub(rf"(?i)(?:{FROM}|{UNTIL})?\0(?: ?(?:-+ ?|to|{UNTIL})\0)?", "|", line), span

    def _timed(self, line: str) -> list[Meeting]:
        pieces = TIMES.split(line)
        between, pairs = pieces[::3], list(zip(pieces[1::3], pieces[2::3], strict=True))
        if not pairs:
            if re.search(r"\d", line.split("|")[0]) or not any(map(is_unscheduled, _parts(line) or [""])):
                raise Unreadable(gettext("This has no start and end time, such as 9:00–10:15."))
            return []
        days_first = bool(_parts(between[0]))
        meetings: list[Meeting] = []
        days: list[str] = []
        for piece, pair in zip(between if days_first else between[1:], pairs, strict=False):
            if are_placeholders(*pair):
                continue
            parts = _parts(piece)
            if parts or not days:  # `Mon 9–10, 14–15` meets twice on Monday
                days = self.days.read(parts.pop(-1 if days_first else 0) if parts else "")
            if days_first:
                self._beside(meetings, parts)
            meetings.append(new_meeting(days, self.times.read(*pair)))
            if not days_first:
                self._beside(meetings, parts)
        self._beside(meetings, _parts(between[-1]) if days_first else [])
        return meetings

    def _beside(self, meetings: list[Meeting], parts: list[str]) -> None:
        """A room may follow a time, but more days, times or dates may not."""
        for part in parts:
            if days_in(part) or re.search(r"\d[:/]\d|\d ?[ap]m\b", part, re.I):
                raise Unreadable(gettext("This has %(text)s left over.") % {"text": quote(part)})
            if re.search(r"[^\W\d]{3}", part) and lacks_year(part):
                raise Unreadable(gettext("This gives no year for %(text)s.") % {"text": quote(part)})
            if meetings and len(parts) == 1 and re.search(r"\d", part):
                meetings[-1]["location"] = part
            else:
                self.context.reading.doubt(
                    gettext("Beside a meeting's days and times, %(text)s was not used.")
                    % {"text": quote(part)}
                )


def read_typed(text: str) -> list[Meeting]:
    """What someone typed into a form, where nothing can be asked back. Raises `Unreadable`."""
    typed = lines_of(ascii_digits(ours.in_english(text)))
    context = Context(Options(), Reading("timetable"))
    lines, meetings = Lines(typed, context, literal=True), []
    for line in typed:
        for meeting, weeks in lines.read(line):
            check_dates(meeting)
            apply_weeks(meeting, weeks, context)
            meetings.append(meeting)
    if context.reading.questions:
        raise Unreadable(gettext("This could mean two things."))
    if context.reading.doubts:
        raise Unreadable(" ".join([gettext("This is not quite clear."), context.reading.doubts[0].text]))
    return meetings


def new_meeting(days: list[str], times: tuple[str, str]) -> Meeting:
    return {"days": days, "start": times[0], "end": times[1], "first": None, "last": None}


def check_dates(meeting: Meeting) -> None:
    first, last = meeting["first"], meeting["last"]
    if first and last and last < first:
        raise Unreadable(
            gettext("This ends on %(last)s, before it starts on %(first)s.") % {"last": last, "first": first}
        )


def without_quarter(text: str) -> str:
    return _QUARTER.sub("", text).strip()


def _without_room(line: str) -> tuple[str, str]:
    """The room comes off first, since `Hall 1-120` would pass for a time."""
    for mark in islice(re.finditer(r"\||,? in ", line), 12):
        head, tail = line[: mark.start()], line[mark.end() :]
        if not TIMES.search(DATE.sub("", head)) or any(p.search(tail) for p in (SURE_TIME, DATE, WEEKS)):
            continue
        parts = [part.strip() for part in tail.split("|")]
        leads = [re.split(r"[,(|]", tail[: match.start()])[-1] for match in TIMES.finditer(tail)]
        if not any(map(days_in, leads + (parts if mark[0] == "|" else []))):
            return head, ", ".join(filter(None, parts))
    return line, ""


def _parts(text: str) -> list[str]:
    parts = (part.strip(" ,/&:@-") for part in re.split(r"[|()]", text))
    return [part for part in parts if part and part.lower() not in ("and", "at")]
