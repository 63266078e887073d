"""Why a student did not get a section, in words true of this result and silent about any classmate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from splitter.core.scale import buttons, in_words
from splitter.models import Entry, Item, Member
from splitter.models.frozen import MissedSeat
from splitter.seats.demand import is_open
from splitter.text.lists import count, listing
from splitter.text.numbers import plain

HEADINGS = {
    "full": "Full",
    "clash": "Clash",
    "same_course": "Same course",
    "not_eligible": "Not eligible",
    "load": "Load reached",
    "held_back": "Held back for fairness",
    "free": "A seat is free",
}


@dataclass(frozen=True)
class MissedSection:
    section: Item
    value: Decimal
    reason: str
    text: str

    @property
    def heading(self) -> str:
        return HEADINGS[self.reason]


def rating_in_words(value: Decimal | int | str, student: Member) -> str:
    number = Decimal(value)
    if student.exact:
        return plain(number)
    label = in_words(number, student.unit)
    return f"“{label}”" if number in buttons(student.unit) else label


def missed_by(student: Member, entry: Entry, sections: Sequence[Item]) -> list[MissedSection]:
    """Every section that the student wanted and does not hold, best first. `sections` are the run's."""
    assert entry.details is not None
    found = [
        MissedSection(
            sections[why["item"]], Decimal(why["value"]), why["reason"], _text(why, entry, sections)
        )
        for why in entry.details["missed"]
    ]
    # A closed section reached the solver as a 0, so only the ratings show that it was wanted.
    closed = {section.pk: section for section in sections if not is_open(section, student)}
    for pk, value in (
        student.ratings.filter(item__in=closed, value__gt=0).values_list("item", "value") if closed else ()
    ):
        groups = listing(f"“{group}”" for group in student.groups if group in closed[pk].closed_to)
        found.append(
            MissedSection(closed[pk], value, "not_eligible", f"It is closed to your group, {groups}.")
        )
    return sorted(found, key=lambda missed: (-missed.value, missed.section.number))


def _text(why: MissedSeat, entry: Entry, sections: Sequence[Item]) -> str:
    reason, seats = why["reason"], sections[why["item"]].quantity
    same, clashing = (
        listing(sections[index] for index in held) for held in (why["same_course"], why["clashes"])
    )
    if reason == "full":
        if not seats:
            return "It has no seats in this round."
        return "Its one seat was taken." if seats == 1 else f"All {seats:,} seats were taken."
    if reason == "held_back":
        return (
            "A seat is free, but giving it to you would leave a classmate preferring your timetable by "
            "more than one section."
        )
    if reason == "free":
        return "The search ended before it gave this seat out. Ask the organiser about it."
    if reason == "load":
        text = (
            f"You have your {count(entry.limit, 'section')}, and rated none of yours lower than this."
            if entry.limit
            else "Your load is 0 sections."
        )
    else:
        facts = [
            same and f"You have {same}, of the same course.",
            clashing and f"It clashes with {clashing}.",
        ]
        several = len(why["same_course"]) + len(why["clashes"]) > 1
        text = " ".join(filter(None, facts))
        text += f" You rated {'those together' if several else 'that'} at least as highly."
    return f"{text} It is also full." if why["full"] else text
