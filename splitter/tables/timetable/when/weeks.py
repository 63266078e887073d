"""The weeks in which a meeting is held: lists, odd and even, or every other one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, timedelta

from splitter.tables.meetings import (
    DAYS,
    LAST_WEEK,
    Meeting,
    Weeks,
    lacks_week_one,
    odd_weeks,
    week_numbers,
    week_start,
)
from splitter.text.language import gettext

from .cells import Context, Unreadable

WEEK = r"(?:weeks?|wks?|wochen?|kw|semaines?|semanas?)"
_LIST = r"\d\d?\d?(?: ?(?:[-,&+]|and|to|und|bis|et|à|y|a) ?\d\d?\d?(?![:.]?\d|-\d\d-))*"
_RHYTHMS = {
    "odd": r"odd|ungerade[nr]?|impaire?s?|impar(?:es)?",
    "even": r"even|gerade[nr]?|paire?s?|par(?:es)?",
    "fortnightly": r"fortnightly|bi-?weekly|(?:alternate|alternating|every other|every (?:2|two)) weeks?|"
    r"14[- ]?t(?:ä|ae|a)g\w*|(?:zwei|2-?)w[öo]ch\w*|quincenal|tous les 15 jours|(?:par )?quinzaine",
    "weekly": r"weekly|(?:every|all) weeks?|w[öo]ch(?:entl(?:ich)?)?|hebdo(?:madaire)?|semanal",
}
_ODD, _EVEN, _FORTNIGHTLY, _WEEKLY = _RHYTHMS.values()
_SIDE = rf"{_ODD}|{_EVEN}|(?-i:[AB])"
# Among days, times and a room, “Even” or “3-5” is about weeks only if it says so.
WEEKS = re.compile(
    rf"(?:\bin )?\b(?:(?:{_SIDE})[- ]{WEEK}|{_FORTNIGHTLY}|{_WEEKLY}|{WEEK} (?:{_SIDE})|{WEEK}[.:]? ?{_LIST}"
    rf"|(?<=\()(?:{_ODD}|{_EVEN})(?=\)))\b\.?(?: only\b)?",
    re.I,
)
_UNRESTRICTED = re.compile(r"all|both|alle|toutes|todas|einzel\w*|block\w*|once|single|daily", re.I)


def apply_weeks(meeting: Meeting, texts: Sequence[str], context: Context) -> None:
    """Narrow a meeting, whose dates are already read, to the weeks that all of `texts` allow."""
    said = [part for text in texts for part in _statements(text)]
    lists = [set(week_numbers(part)) for part in said if isinstance(part, list)]
    sides: list[Weeks] = [side for side in ("odd", "even") if side in said]
    if lists:
        weeks = sorted(set.intersection(*lists, *(set(week_numbers(side)) for side in sides)))
        if "fortnightly" in said and not sides:
            weeks = [week for week in weeks if (week - weeks[0]) % 2 == 0]
        if not weeks:
            raise Unreadable(gettext("This leaves the meeting no week at all."))
        meeting["weeks"] = weeks
    elif len(sides) == 1:
        meeting["weeks"] = sides[0]
    elif "fortnightly" in said and meeting["first"] and "2000" < meeting["first"] < "2200":
        first = date.fromisoformat(meeting["first"])
        opening = first + timedelta(min((DAYS.index(day) - first.weekday()) % 7 for day in meeting["days"]))
        meeting["weeks"], meeting["week_one"] = "odd", str(week_start(opening))
        if opening != first:
            context.reading.doubt(
                gettext("Meetings in every other week were counted from their first possible date.")
            )
    elif "fortnightly" in said:
        context.reading.doubt(
            gettext("Meetings in every other week, with no first date, were taken to be weekly.")
        )


def are_weeks(text: str) -> bool:
    try:
        return bool(_statements(text))
    except Unreadable:
        return False


def implied_week_one(meetings: Sequence[Meeting]) -> date | None:
    """Week 1, where meetings give both weeks and dates, and all the dates span just their weeks."""
    starts = set()
    for meeting in filter(lacks_week_one, meetings):
        weeks, first, last = meeting["weeks"], meeting["first"], meeting["last"]
        if isinstance(weeks, list) and first and last and "2000" < first <= last < "2200":
            for day, week in ((date.fromisoformat(first), weeks[0]), (date.fromisoformat(last), weeks[-1])):
                starts.add(day - timedelta(day.weekday(), weeks=week - 1))
    return starts.pop() if len(starts) == 1 else None


def _statements(text: str) -> list[list[int] | str]:
    if re.fullmatch(r"[01]{8,106}|[YN]{8,106}", text):  # a mark for each week of the year
        return [[week for week, mark in enumerate(text, 1) if mark in "1Y"]]
    found: list[list[int] | str] = []
    for name, pattern in reversed(_RHYTHMS.items()):
        text, count = re.subn(rf"(?i)\b(?:{pattern})\b", " ", text)
        found += [name] * count
    text = re.sub(rf"(?i)\b(?:{WEEK}|w|s)(?![^\W\d])|\b(?:in|only)\b", " ", text)
    text = " ".join(re.sub(r"[()]|(?<!\d)[.:]|[.:](?!\d)", " ", text).split()).strip(" ,-")
    if text in ("A", "B"):
        found.append("odd" if text == "A" else "even")
    elif _UNRESTRICTED.fullmatch(text):
        found.append("weekly")
    elif text:
        found.append(_listed(text))
    return found


def _listed(text: str) -> list[int]:
    weeks: set[int] = set()
    text = re.sub(r"(?i) ?(?:-|\b(?:to|bis|à|a)\b) ?", "-", text)
    for part in re.sub(r"(?i)[,;&+]|\b(?:and|und|et|y)\b", " ", text).split():
        run = re.fullmatch(r"(\d{1,3})(?:-(\d{1,3}))?", part)
        if not run or not int(run[1]) <= int(run[2] or run[1]) <= LAST_WEEK:
            raise Unreadable(
                gettext("This is not a list of weeks, such as 1–5, 7 or %(example)s.")
                % {"example": odd_weeks()}
            )
        weeks.update(range(int(run[1]), int(run[2] or run[1]) + 1))
    return sorted(weeks)
