"""A student's sections as an iCalendar file."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.utils import timezone
from icalendar import Calendar, Event

from splitter.models import Item, Split
from splitter.tables.meetings import DAYS, Meeting, held_on
from splitter.text.names import tidy

from .week import minutes

CALENDAR_TYPE = "text/calendar; charset=utf-8"


def dated_meetings(sections: Sequence[Item]) -> Iterator[tuple[Item, Meeting, list[date]]]:
    """Each meeting that has dates, with the days on which it is held."""
    for section in sections:
        for meeting in section.meetings:
            if held := held_on(meeting):
                yield section, meeting, held


def calendar_file(split: Split, sections: Sequence[Item]) -> bytes:
    # UTC is what a round has until its zone is chosen. Times without a zone then keep 09:00 at 09:00.
    zone = None if split.time_zone == "UTC" else ZoneInfo(split.time_zone)
    calendar = Calendar()
    calendar.add("prodid", "-//Evenhand//Timetable//EN")
    calendar.add("version", "2.0")
    days: list[date] = []
    for section, meeting, held in dated_meetings(sections):
        midnight, start = (
            datetime.combine(held[0], time(), zone),
            timedelta(minutes=minutes(meeting["start"])),
        )
        event = Event()
        identity = f"{split.created_at.astimezone(UTC)} {section.pk} {section.meetings.index(meeting)}"
        event.add("uid", f"{hashlib.sha256(identity.encode()).hexdigest()[:32]}@evenhand")
        event.add("dtstamp", timezone.now())
        event.add("dtstart", midnight + start)
        event.add("dtend", midnight + timedelta(minutes=minutes(meeting["end"])))
        weekdays = [day[:2].upper() for day in meeting["days"]]
        # Every calendar knows a weekly rule with exceptions. Some ignore a plain list of dates.
        span = (held[0] + timedelta(step) for step in range((held[-1] - held[0]).days + 1))
        weekly = [day for day in span if DAYS[day.weekday()] in meeting["days"]]
        event.add("rrule", {"freq": "weekly", "byday": weekdays, "count": len(weekly)})
        for day in sorted(set(weekly) - set(held)):
            event.add("exdate", datetime.combine(day, time(), zone) + start)
        room = meeting.get("location", section.location)
        texts = {"summary": section.name, "location": room, "description": section.description}
        for name, text in texts.items():
            if text:
                event.add(name, tidy(text))
        calendar.add_component(event)
        days += [held[0], held[-1]]
    if zone and days:
        margin = timedelta(days=1)
        calendar.add_missing_timezones(min(days) - margin, max(days) + margin)
    return calendar.to_ical()
