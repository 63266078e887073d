"""A section, and the term's dates."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext, pgettext_lazy

from splitter.models import Item, Split
from splitter.models.item import MOST_COPIES
from splitter.seats.clashes import course_key
from splitter.seats.courses.section_rules import parse_reserved, reserved_in_words
from splitter.seats.demand import Spellings
from splitter.tables.meetings import Meeting, describe, odd_weeks, weeks_in_words
from splitter.tables.timetable import Unreadable, read_typed
from splitter.tables.timetable.when.ours import in_english
from splitter.text.names import name_key, tidy
from splitter.text.numbers import plain
from splitter.web.forms.asking import EditForm
from splitter.web.forms.fields import NameField

from .roster import CreditsField

EXAMPLE = (
    Meeting(days=["Mon", "Wed"], start="10:00", end="11:15", first=None, last=None),
    Meeting(days=["Fri"], start="14:00", end="15:00", first="2027-01-11", last="2027-03-19"),
)
DAY_INPUT = forms.DateInput({"type": "date"}, "%Y-%m-%d")  # a browser takes no other form, in any language
SHOWN = ("name", "course", "quantity", "meetings", "location", "description", "closed_to")
RULES = ("credits", "least", "reserved", "lectures", "component", "pool", "pool_seats", "external_id")


def parse_times(text: str, stored: Sequence[Meeting] = ()) -> list[Meeting]:
    """By the timetable's own reader. A meeting that still reads as it was shown stays as it is stored."""
    shown = {in_english(describe([meeting])): meeting for meeting in stored}
    lines = list(filter(None, map(str.strip, re.split(r"[;\n]", text))))
    kept = [shown.get(in_english(line)) for line in lines]  # the page may have been in another language
    try:
        meetings = [
            m
            for line, old in zip(lines, kept, strict=True)
            for m in ([old.copy()] if old else read_typed(line))
        ]
    except Unreadable as cause:
        # Translators: the fault is a whole sentence, such as “This is not a time of day.”
        said = _("“%(typed)s”: %(fault)s Write it like %(example)s.")
        raise ValidationError(
            said % {"typed": tidy(text)[:80], "fault": cause, "example": describe(EXAMPLE)}
        ) from None
    # A range of dates at the very end is for all the meetings before it, unless some have their own.
    if meetings and not kept[-1] and not any(m["first"] or m["last"] for m in meetings[:-1]):
        first, last = meetings[-1]["first"], meetings[-1]["last"]
        for meeting in meetings if first != last else ():
            meeting["first"], meeting["last"] = first, last
    return meetings


def _times_help() -> str:
    """Its examples are in the very words that are read back."""
    return _(
        "Like %(example)s. A meeting may add “%(weeks)s” or “%(odd)s”, and end with a room of its own: "
        "“%(room)s”. Leave it empty if there is no set time."
    ) % {
        "example": describe(EXAMPLE),
        "weeks": weeks_in_words({**EXAMPLE[0], "weeks": [1, 2, 3, 4, 5, 7]}),
        "odd": odd_weeks(),
        "room": pgettext("cell", "in %(room)s") % {"room": _("Lab 9")},
    }


class SectionForm(EditForm):
    name = NameField(label=_("Name"), help_text=_("Such as CS 101-02."))
    course = NameField(
        label=_("Course (optional)"),
        help_text=_("Sections of one course exclude each other."),
        required=False,
    )
    quantity = forms.IntegerField(label=_("Seats"), min_value=0, max_value=MOST_COPIES)
    meetings = forms.CharField(
        label=_("Days, times and dates"),
        required=False,
        max_length=2_000,
        widget=forms.Textarea({"rows": 2}),
    )
    location = NameField(label=pgettext_lazy("classroom", "Room (optional)"), required=False)
    description = forms.CharField(
        label=_("Description (optional)"),
        required=False,
        max_length=2_000,
        widget=forms.Textarea({"rows": 2}),
    )
    closed_to = forms.MultipleChoiceField()
    credits = CreditsField(label=_("Credits"), required=False)
    least = forms.IntegerField(
        label=_("Minimum enrolment"),
        help_text=_("With fewer students than this, it does not run."),
        min_value=0,
        max_value=MOST_COPIES,
        required=False,
    )
    reserved = forms.CharField(
        label=_("Reserved seats"),
        help_text=_("Like Year 1: 10; Majors: 5. They are part of its seats. Clear this to release them."),
        required=False,
        max_length=1_000,
    )
    lectures = forms.TypedMultipleChoiceField(coerce=int, required=False, widget=forms.CheckboxSelectMultiple)
    component = NameField(
        label=_("Kind of class"),
        help_text=_("Such as lab or tutorial. A lecture comes with one of each kind."),
        required=False,
        max_length=40,
    )
    pool = NameField(
        label=_("Cross-listed as"),
        help_text=_("Sections with the same name here share their seats."),
        required=False,
    )
    pool_seats = forms.IntegerField(
        label=_("Seats that they share"), min_value=0, max_value=MOST_COPIES, required=False
    )
    external_id = NameField(label=_("Your own ID for it, such as its CRN"), required=False, max_length=100)

    def __init__(self, split: Split, section: Item | None, data: Any = None) -> None:
        initial = {name: getattr(section, name) for name in (*SHOWN, *RULES)} if section else {}
        self.groups = Spellings(split)
        groups = self.groups.known
        if section:
            initial |= {"reserved": reserved_in_words(section.reserved), "least": section.least or ""}
            initial["credits"] = "" if section.credits is None else plain(section.credits)
            initial["pool_seats"] = "" if section.pool_seats is None else section.pool_seats
            initial["closed_to"] = list(map(self.groups.of, section.closed_to))
        super().__init__(split.version, data, initial)
        # Put into words only now, so that what the form saw is the same in every language.
        self.initial["meetings"] = describe(section.meetings) if section and section.meetings else ""
        self.fields["meetings"].help_text = _times_help()
        self.split, self.section = split, section
        self.fields["closed_to"] = forms.MultipleChoiceField(
            choices=[(group, group) for group in groups], required=False, widget=forms.CheckboxSelectMultiple
        )
        self.fields["lectures"].choices = [(s.number, s.name) for s in self._possible_lectures()]  # type: ignore[attr-defined]
        if (
            data is not None and "with_rules" not in data
        ):  # a program that knows of none leaves them as they are
            self.keep_only(SHOWN)

    def keep_only(self, names: Sequence[str]) -> None:
        self.fields = {
            name: field for name, field in self.fields.items() if name in (*names, "version", "seen")
        }

    @property
    def has_rules(self) -> bool:
        return any(self[name].value() or self[name].errors for name in RULES if name in self.fields)

    def _possible_lectures(self) -> list[Item]:
        """Those of its course, and of any whose code its own begins with, as BIO 101L does with BIO 101."""
        sections = list(self.split.items.all())
        if self.section is None or any(self.section.number in other.lectures for other in sections):
            return []
        own = course_key(self.section.course)
        others = (other for other in sections if other != self.section and not other.lectures)
        return [
            s
            for s in others
            if s.number in self.section.lectures or own.startswith(course_key(s.course) or own)
        ]

    def clean_least(self) -> int:
        return self.cleaned_data["least"] or 0

    def clean_reserved(self) -> dict[str, int]:
        return parse_reserved(self.cleaned_data["reserved"], self.groups)

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        seats = given.get("quantity")
        if seats and sum(given.get("reserved", {}).values()) > seats:
            self.add_error("reserved", _("That is more than its %(seats)s seats.") % {"seats": seats})
        if seats and given.get("least", 0) > seats:
            self.add_error("least", _("That is more than its %(seats)s seats.") % {"seats": seats})
        if "pool" in given and "pool_seats" in given and bool(given["pool"]) == (given["pool_seats"] is None):
            self.add_error("pool_seats", _("Give both the shared name and the shared seats, or neither."))

    def clean_name(self) -> str:
        name = self.cleaned_data["name"]
        if self.section and name == self.section.name:
            return name
        others = self.split.items.exclude(pk=self.section.pk if self.section else 0)
        if name_key(name) in map(name_key, others.values_list("name", flat=True)):
            raise ValidationError(_("Another section is already called “%(name)s”.") % {"name": name})
        return name

    def clean_meetings(self) -> list[Meeting]:
        return parse_times(self.cleaned_data["meetings"], self.section.meetings if self.section else ())

    def clean_description(self) -> str:
        return self.cleaned_data["description"].replace("\r\n", "\n")

    def clean_closed_to(self) -> list[str]:
        ticked = set(self.cleaned_data["closed_to"])
        unchanged = self.section and ticked == set(self.initial["closed_to"])
        return self.section.closed_to if self.section and unchanged else sorted(ticked)


class TermForm(forms.Form):
    first = forms.DateField(label=_("First day"), widget=DAY_INPUT)
    last = forms.DateField(label=_("Last day"), widget=DAY_INPUT)
    week_one = forms.DateField(
        label=_("A day in week 1 (optional)"),
        help_text=_("Some meetings name their weeks. Leave this empty if week 1 is the term’s first."),
        required=False,
        widget=DAY_INPUT,
    )

    def clean(self) -> None:
        if self.errors:
            return
        first, last = self.cleaned_data["first"], self.cleaned_data["last"]
        if not 2000 < first.year < 2100:
            self.add_error("first", _("The year %(year)d looks like a slip.") % {"year": first.year})
        elif not 6 <= (last - first).days <= 400:
            self.add_error("last", _("A term ends between a week and 400 days after it begins."))
        elif not 0 <= (last - (self.cleaned_data["week_one"] or first)).days <= 2 * 366:
            self.add_error("week_one", _("Week 1 lies in the two years before the term ends."))
