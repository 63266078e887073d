"""Meetings in words, and laid out as a week."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from splitter.core.outcome import COLOURS
from splitter.models import Item
from splitter.tables.meetings import DAYS, Meeting, days_in_words, half_in_words, held_on, weeks_in_words
from splitter.text.dates import clock, day_and_month

HOUR, HEAD = 72, 30  # pixels
SHORTEST_DAY = 4  # hours


def minutes(stored: str) -> int:
    return int(stored[:2]) * 60 + int(stored[3:])


def in_words(meetings: Sequence[Meeting], dates: bool = True) -> str:
    """Without `dates` it is the short form, which leaves out rooms too."""
    lines = []
    for meeting in meetings:
        when = f"{days_in_words(meeting['days'])} {_hours(meeting['start'], meeting['end'])}"
        parts = [when, _weeks(meeting), half_in_words(meeting), _dates(meeting) if dates else ""]
        room = f" · {meeting['location']}" if dates and "location" in meeting else ""
        lines.append(", ".join(filter(None, parts)) + room)
    return "; ".join(dict.fromkeys(lines)) or _("No set time")


def shared_room(section: Item) -> str:
    """The section's room, unless every meeting has its own, which `in_words` gives."""
    own = section.meetings and all("location" in meeting for meeting in section.meetings)
    return "" if own else section.location


def _weeks(meeting: Meeting) -> str:
    """Whether a week is odd depends on who counts, so a date is given where one is known."""
    if meeting.get("weeks") in ("odd", "even") and (held := held_on(meeting)):
        return _("every other week from %(day)s") % {"day": _day(str(held[0]))}
    return weeks_in_words(meeting)


def _dates(meeting: Meeting) -> str:
    first, last = (_day(day) if day else "" for day in (meeting["first"], meeting["last"]))
    if first == last:
        return first
    if first and last:
        return pgettext("two dates", "%(first)s to %(last)s") % {"first": first, "last": last}
    return (_("from %(day)s") if first else _("until %(day)s")) % {"day": first or last}


def _day(iso: str) -> str:
    return day_and_month(date.fromisoformat(iso))


def _hours(start: str, end: str) -> str:
    return f"{_clock(minutes(start))}–{_clock(minutes(end))}"


def _clock(minute: int) -> str:
    """A class may end at 24:00."""
    return clock(time(minute // 60 % 24, minute % 60))


@dataclass
class Block:
    """One meeting on one day. Across is in per cent, down in pixels."""

    section: Item
    colour: str
    start: str
    end: str
    room: str
    weeks: str
    x: float = 0
    width: float = 0
    y: int = 0
    height: int = 0

    @property
    def hours(self) -> str:
        return _hours(self.start, self.end)


class Week:
    """Meetings that share an hour, such as those of two half-terms, stand side by side."""

    def __init__(self, sections: Sequence[Item]) -> None:
        self.sections = [(section, f"p{index % COLOURS}") for index, section in enumerate(sections)]
        by_day: dict[str, list[Block]] = {day: [] for day in DAYS}
        for section, colour in self.sections:
            held = {
                (day, m["start"], m["end"], m.get("location", section.location), _weeks(m))
                for m in section.meetings
                for day in m["days"]
            }
            for day, start, end, room, weeks in sorted(held):
                by_day[day].append(Block(section, colour, start, end, room, weeks))
        shown = [day for day in DAYS if by_day[day] or day in DAYS[:5]]
        self.agenda = [
            (days_in_words([day]), sorted(by_day[day], key=lambda block: block.start)) for day in shown
        ]
        self.blocks = [block for _name, blocks in self.agenda for block in blocks]
        first = min((minutes(block.start) // 60 for block in self.blocks), default=9)
        last = max((-(-minutes(block.end) // 60) for block in self.blocks), default=0)
        first = min(first, 24 - SHORTEST_DAY)
        last = max(last, first + SHORTEST_DAY)
        self.hours = [(_clock(hour * 60), HEAD + (hour - first) * HOUR) for hour in range(first, last + 1)]
        self.height = self.hours[-1][1] + 8
        width = 100 / len(shown)
        self.days = [
            (days_in_words([day]), index * width, (index + 0.5) * width) for index, day in enumerate(shown)
        ]
        for index, (_name, blocks) in enumerate(self.agenda):
            _side_by_side(blocks, index * width, width)
        for block in self.blocks:
            block.y = HEAD + (minutes(block.start) - first * 60) * HOUR // 60
            block.height = max(12, (minutes(block.end) - minutes(block.start)) * HOUR // 60)


def _side_by_side(blocks: list[Block], left: float, width: float) -> None:
    clusters: list[list[list[Block]]] = []  # each is lanes of blocks that do not overlap
    for block in blocks:
        if not clusters or all(lane[-1].end <= block.start for lane in clusters[-1]):
            clusters.append([])
        if lane := next((lane for lane in clusters[-1] if lane[-1].end <= block.start), None):
            lane.append(block)
        else:
            clusters[-1].append([block])
    for lanes in clusters:
        for index, lane in enumerate(lanes):
            for block in lane:
                block.width = width / len(lanes)
                block.x = left + index * block.width
