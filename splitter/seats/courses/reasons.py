"""Why a student did not get a section, in words true of this result and silent about any classmate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from splitter.core import standing
from splitter.core.scale import buttons, in_words
from splitter.models import Entry, Item, Member, Split
from splitter.models.frozen import MissedSeat
from splitter.seats.demand import is_open
from splitter.seats.roster import plural_form
from splitter.text.lists import listing
from splitter.text.names import quoted
from splitter.text.readers import number

HEADINGS = {
    "full": gettext_lazy("Full"),
    "clash": gettext_lazy("Clash"),
    "same_course": gettext_lazy("Same course"),
    "not_eligible": gettext_lazy("Not eligible"),
    "load": gettext_lazy("Load reached"),
    "held_back": gettext_lazy("Held back for fairness"),
    "free": gettext_lazy("A seat is free"),
    "no_seats": gettext_lazy("No seats"),
    "shared_full": gettext_lazy("Full"),
    "reserved": gettext_lazy("The rest are reserved"),
    "labs_full": gettext_lazy("No lab with a seat"),
    "no_lab": gettext_lazy("No lab suits"),
    "too_few": gettext_lazy("Not running"),
    "needed": gettext_lazy("Needed elsewhere"),
    "placed": gettext_lazy("Clash"),
    "barred": gettext_lazy("The organiser’s decision"),
}
TEXTS = {
    "no_seats": gettext_lazy("It has no seats in this round, or was cancelled."),
    "shared_full": gettext_lazy(
        "It shares its seats with other sections, and all of those seats were taken."
    ),
    "reserved": gettext_lazy(
        "The seats that are open to you were taken. Those that are free are reserved for another group."
    ),
    "labs_full": gettext_lazy(
        "The lecture has a free seat, but no lab that suits you and fits your week has one."
    ),
    "no_lab": gettext_lazy(
        "It needs a lab, and there is none that is open to you and that you said would suit."
    ),
    "too_few": gettext_lazy(
        "It runs only with a minimum of students, and it, or each lab that suits you, did not reach that."
    ),
    "needed": gettext_lazy(
        "You would have had to leave a section that would then have too few students to run."
    ),
    "placed": gettext_lazy("It cannot be taken beside a section that is fixed for you."),
    "barred": gettext_lazy("The organiser took you out of this section."),
    "held_back": gettext_lazy(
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
    rating = Decimal(value)
    if student.exact:
        return number(rating)
    label = in_words(rating, student.unit)
    return quoted(label) if rating in buttons(student.unit) else label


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
            quoted(group) for group in student.groups if not standing.is_open(closed[pk].closed_to, [group])
        )
        text = _("It is closed to your group, %(groups)s.") % {"groups": groups}
        found.append(MissedSection(closed[pk], value, "not_eligible", text))
    return sorted(found, key=lambda missed: (-missed.value, missed.section.number))


def _text(split: Split, why: MissedSeat, entry: Entry, sections: Sequence[Item]) -> str:
    reason, seats = why["reason"], sections[why["item"]].quantity
    if reason == "full":
        if not seats:
            return _("It has no seats in this round.")
        return ngettext("Its one seat was taken.", "All %(count)s seats were taken.", seats) % {
            "count": number(seats)
        }
    if reason in TEXTS:
        return str(TEXTS[reason])
    if reason == "free":
        if entry.run.repair:
            return _(
                "A seat is free, but no change so far has offered it to you. Ask the organiser about it."
            )
        return _("The search ended before it gave this seat out. Ask the organiser about it.")
    if reason == "load":
        said = [_of_load(split, entry, sections[why["item"]]) % {"count": number(entry.load)}]
    else:
        said = list(_of_rivals(split, why, sections))
    return " ".join([*said, _("It is also full.")] if why["full"] else said)


def _of_load(split: Split, entry: Entry, section: Item) -> str:
    form = plural_form(entry.load)
    if not entry.load:
        return _("Your load is 0 credits.") if split.counts_credits else _("Your load is 0 sections.")
    if split.counts_credits and (section.credits or 0) > entry.load:
        return ngettext(
            "It has more credits than your whole load, which is %(count)s credit.",
            "It has more credits than your whole load, which is %(count)s credits.",
            form,
        )
    if split.counts_credits:
        return ngettext(
            "It does not fit into your %(count)s credit, unless you give up what is fixed or worth as "
            "much to you.",
            "It does not fit into your %(count)s credits, unless you give up what is fixed or worth as "
            "much to you.",
            form,
        )
    if entry.terms.get("placed"):
        return ngettext(
            "It does not fit into your %(count)s section, unless you give up what is fixed or worth as "
            "much to you.",
            "It does not fit into your %(count)s sections, unless you give up what is fixed or worth as"
            " much to you.",
            form,
        )
    return ngettext(
        "You have your %(count)s section, and rated none of yours lower than this.",
        "You have your %(count)s sections, and rated none of yours lower than this.",
        form,
    )


def _of_rivals(split: Split, why: MissedSeat, sections: Sequence[Item]) -> Iterator[str]:
    same, clashing = (
        {"sections": listing(sections[index] for index in held)}
        for held in (why["same_course"], why["clashes"])
    )
    if why["same_course"]:
        yield _("You have %(sections)s, of the same course.") % same
    if why["clashes"] and why.get("with_labs"):
        yield _("With the lab that fits best, it clashes with %(sections)s.") % clashing
    elif why["clashes"]:
        yield _("It clashes with %(sections)s.") % clashing
    if split.counts_credits:  # more may have had to go than what clashes
        yield _("What you would have to give up for it is worth at least as much to you.")
    elif len(why["same_course"]) + len(why["clashes"]) > 1:
        # Translators: the sections just named, whose ratings add up to at least that of this one.
        yield _("You rated those together at least as highly.")
    else:
        # Translators: the section just named, compared with the one that the student did not get.
        yield _("You rated that at least as highly.")
