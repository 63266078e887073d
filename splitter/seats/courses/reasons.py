"""Why a student did not get a section, in words true of this result and silent about any classmate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from splitter.core import standing
from splitter.core.scale import buttons, in_words
from splitter.models import Entry, Item, Member, Split
from splitter.models.frozen import MissedSeat
from splitter.seats.demand import is_open
from splitter.seats.roster import load_in_words
from splitter.text.lists import listing
from splitter.text.numbers import plain

HEADINGS = {
    "full": "Full",
    "clash": "Clash",
    "same_course": "Same course",
    "not_eligible": "Not eligible",
    "load": "Load reached",
    "held_back": "Held back for fairness",
    "free": "A seat is free",
    "no_seats": _("No seats"),
    "shared_full": _("Full"),
    "reserved": _("The rest are reserved"),
    "labs_full": _("No lab with a seat"),
    "no_lab": _("No lab suits"),
    "too_few": _("Not running"),
    "needed": _("Needed elsewhere"),
    "placed": _("Clash"),
    "barred": _("The organiser’s decision"),
}
TEXTS = {
    "no_seats": _("It has no seats in this round, or was cancelled."),
    "shared_full": _("It shares its seats with other sections, and all of those seats were taken."),
    "reserved": _(
        "The seats that are open to you were taken. Those that are free are reserved for another group."
    ),
    "labs_full": _("The lecture has a free seat, but no lab that suits you and fits your week has one."),
    "no_lab": _("It needs a lab, and there is none that is open to you and that you said would suit."),
    "too_few": _(
        "It runs only with a minimum of students, and it, or each lab that suits you, did not reach that."
    ),
    "needed": _("You would have had to leave a section that would then have too few students to run."),
    "placed": _("It cannot be taken beside a section that is fixed for you."),
    "barred": _("The organiser took you out of this section."),
    "held_back": _(
        "A seat is free, but giving it to you would leave a classmate preferring your timetable by"
        " more than one section."
    ),
}


@dataclass(frozen=True)
class MissedSection:
    section: Item
    value: Decimal
    reason: str
    text: str

    @property
    def heading(self) -> str:
        return str(HEADINGS[self.reason])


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
            sections[why["item"]],
            Decimal(why["value"]),
            why["reason"],
            _text(student.split, why, entry, sections),
        )
        for why in entry.details["missed"]
    ]
    # A closed section reached the solver as a 0, so only the ratings show that it was wanted.
    closed = {
        section.pk: section for section in sections if not (section.lectures or is_open(section, student))
    }
    for pk, value in (
        student.ratings.filter(item__in=closed, value__gt=0).values_list("item", "value") if closed else ()
    ):
        groups = listing(
            f"“{group}”" for group in student.groups if not standing.is_open(closed[pk].closed_to, [group])
        )
        found.append(
            MissedSection(closed[pk], value, "not_eligible", f"It is closed to your group, {groups}.")
        )
    return sorted(found, key=lambda missed: (-missed.value, missed.section.number))


def _text(split: Split, why: MissedSeat, entry: Entry, sections: Sequence[Item]) -> str:
    reason, seats = why["reason"], sections[why["item"]].quantity
    same, clashing = (
        listing(sections[index] for index in held) for held in (why["same_course"], why["clashes"])
    )
    if reason == "full":
        if not seats:
            return "It has no seats in this round."
        return "Its one seat was taken." if seats == 1 else f"All {seats:,} seats were taken."
    if reason in TEXTS:
        return str(TEXTS[reason])
    if reason == "free":
        if entry.run.repair:
            return str(
                _("A seat is free, but no change so far has offered it to you. Ask the organiser about it.")
            )
        return str(_("The search ended before it gave this seat out. Ask the organiser about it."))
    if reason == "load":
        load = load_in_words(entry.load, split)
        if not entry.load:
            text = f"Your load is {load}."
        elif split.counts_credits and (sections[why["item"]].credits or 0) > entry.load:
            text = _("It has more credits than your whole load, which is %(load)s.") % {"load": load}
        elif split.counts_credits or entry.terms.get("placed"):
            text = _(
                "It does not fit into your %(load)s, unless you give up what is fixed or worth as"
                " much to you."
            ) % {"load": load}
        else:
            text = f"You have your {load}, and rated none of yours lower than this."
    else:
        facts = [
            same and f"You have {same}, of the same course.",
            clashing
            and f"{'With the lab that fits best, it' if why.get('with_labs') else 'It'} clashes"
            f" with {clashing}.",
        ]
        several = len(why["same_course"]) + len(why["clashes"]) > 1
        text = " ".join(filter(None, facts))
        if split.counts_credits:  # more may have had to go than what clashes
            text += " " + _("What you would have to give up for it is worth at least as much to you.")
        else:
            text += f" You rated {'those together' if several else 'that'} at least as highly."
    return f"{text} It is also full." if why["full"] else text
