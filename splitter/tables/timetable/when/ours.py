"""Meetings as `describe` writes them in any language, put back into English."""

from __future__ import annotations

import re

from splitter.tables import ours
from splitter.tables.meetings import DAYS

from .cells import is_unscheduled
from .days import days_in

_BETWEEN_PARTS = re.compile(r", (?!\d+(?:[–-]\d+)?(?:,|$))")  # but not within a list of weeks
_ABOUT_WHEN = re.compile(r"(?:odd|even) weeks$|(?:first|second) half$|(?:weeks?|from|until|\d\S+ to) \d")
_OUR_TIMES = re.compile(r"\d\d:\d\d–\d\d:\d\d")


def in_english(text: str) -> str:
    return re.sub(r"[^\s;][^\n;]*", lambda line: _line(line[0]), text)


def _line(line: str) -> str:
    parts = _BETWEEN_PARTS.split(line)
    for at, part in enumerate(parts):
        meanings = [] if is_unscheduled(part) else ours.meanings(part, "cell")
        if english := next(filter(_ABOUT_WHEN.match, meanings), None):
            parts[at] = english
        elif at and (room := next((said for said in meanings if said.startswith("in ")), None)):
            parts[at] = room
            break  # the rest is the room's name
    return _with_days(", ".join(parts))


def _with_days(line: str) -> str:
    """A short name may mean another day elsewhere, so ours prevail only in a line that looks like ours."""
    lead = re.split(r"\d", line, maxsplit=1)[0]
    rest, days = line[len(lead) :], ours.weekdays(re.findall(r"[^\s,/]+", lead))
    if days and (known := days_in(lead)) != days and (not known or _OUR_TIMES.match(rest)):
        return f"{' '.join(DAYS[day] for day in days)} {rest}".strip()
    return line
