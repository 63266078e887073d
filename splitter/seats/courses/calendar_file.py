"""A student's sections as an iCalendar file."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.utils import timezone
from icalendar import Calendar, Event

from splitter.models import Item, Split
from splitter.tables.meetings import DAYS, Meeting
from splitter.text.names import tidy

from .week import is_dated, minutes

CALENDAR_TYPE = "text/calendar; charset=utf-8"


def dated_meetings(sections: Sequence[Item]) -> Iterator[tuple[Item, Meeting, list[date]]]:
    """Each meeting that has dates, with the days on which it is held."""
    for section in sections:
        for meeting in filter(is_dated, section.meetings):
            first, last = date.fromisoformat(meeting["first"]), date.fromisoformat(meeting["last"])
            if not 2000 <= first.year <= last.year <= first.year + 2 < 2200:
                continue  # a system's stand-in for “unknown”, such as 9999-12-31
            span = (first + timedelta(days) for days in range((last - first).days + 1))
            if held := [day for day in span if DAYS[day.weekday()] in meeting["days"]]:
                yield section, meeting, held


def calendar_file(split: Split, sections: Sequence[Item]) -> bytes:
    # UTC is what a round has until its zone is chosen. Times without a zone then keep 09:00 at 09:00.
    zone = None if split.time_zone == "UTC" else ZoneInfo(split.time_zone)
    calendar = Calendar()
    calendar.add("prodid", "-//Evenhand//Timetable//EN")
    calendar.add("version", "2.0")
    days: list[date] = []
    for section, meeting, held in dated_meetings(sections):
        midnight = datetime.combine(held[0], time(), zone)
        event = Event()
        identity = f"{split.created_at.astimezone(UTC)} {section.pk} {section.meetings.index(meeting)}"
        event.add("uid", f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}@evenhand")
        event.add("dtstamp", timezone.now())
        event.add("dtstart", midnight + timedelta(minutes=minutes(meeting["start"])))
        event.add("dtend", midnight + timedelta(minutes=minutes(meeting["end"])))
        weekdays = [day[:2].upper() for day in meeting["days"]]
        event.add("rrule", {"freq": "weekly", "byday": weekdays, "count": len(held)})
        texts = {"summary": section.name, "location": section.location, "description": section.description}
        for name, text in texts.items():
            if text:
                event.add(name, tidy(text))
        calendar.add_component(event)
        days += [held[0], held[-1]]
    if zone and days:
        margin = timedelta(days=1)
        calendar.add_missing_timezones(min(days) - margin, max(days) + margin)
    return calendar.to_ical()
