"""A section, the term's dates, and the capacities that a trial run supposes."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from splitter.models import Item, Split
from splitter.models.item import MOST_COPIES
from splitter.tables.meetings import Meeting, describe
from splitter.tables.timetable import Unreadable, read_typed
from splitter.text.lists import count
from splitter.text.names import name_key, tidy
from splitter.web.forms.asking import EditForm
from splitter.web.forms.fields import NameField

TIMES_EXAMPLE = "Mon Wed 10:00–11:15; Fri 14:00–15:00, 2027-01-11 to 2027-03-19"
SHOWN = ("name", "course", "quantity", "meetings", "location", "description", "closed_to")
SPARE_ROWS, MOST_ROWS = 2, 200


def parse_times(text: str, stored: Sequence[Meeting] = ()) -> list[Meeting]:
    """By the timetable's own reader. A meeting that still reads as it was shown stays as it is stored."""
    shown = {describe([meeting]): meeting for meeting in stored}
    lines = list(filter(None, map(str.strip, re.split(r"[;\n]", text))))
    try:
        meetings = [
            m for line in lines for m in ([shown[line].copy()] if line in shown else read_typed(line))
        ]
    except Unreadable as cause:
        raise ValidationError(f"“{tidy(text)[:80]}” {cause}. Write it like {TIMES_EXAMPLE}.") from None
    # A range of dates at the very end is for all the meetings before it, unless some have their own.
    if meetings and lines[-1] not in shown and not any(m["first"] or m["last"] for m in meetings[:-1]):
        first, last = meetings[-1]["first"], meetings[-1]["last"]
        for meeting in meetings if first != last else ():
            meeting["first"], meeting["last"] = first, last
    return meetings


class SectionForm(EditForm):
    name = NameField(label="Name", help_text="Such as CS 101-02.")
    course = NameField(
        label="Course (optional)", help_text="Sections of one course exclude each other.", required=False
    )
    quantity = forms.IntegerField(label="Seats", min_value=0, max_value=MOST_COPIES)
    meetings = forms.CharField(
        label="Days, times and dates",
        help_text=format_lazy(
            _(
                "Like {example}. A meeting may add “weeks 1–5, 7” or “odd weeks”, and end with a room of its "
                "own: “in Lab 9”. Leave it empty if there is no set time."
            ),
            example=TIMES_EXAMPLE,
        ),
        required=False,
        max_length=2_000,
        widget=forms.Textarea({"rows": 2}),
    )
    location = NameField(label="Room (optional)", required=False)
    description = forms.CharField(
        label="Description (optional)", required=False, max_length=2_000, widget=forms.Textarea({"rows": 2})
    )
    closed_to = forms.MultipleChoiceField()

    def __init__(self, split: Split, section: Item | None, groups: Sequence[str], data: Any = None) -> None:
        initial = {name: getattr(section, name) for name in SHOWN} if section else {}
        if section:
            initial["meetings"] = describe(section.meetings) if section.meetings else ""
        super().__init__(split.version, data, initial)
        self.split, self.section = split, section
        self.fields["closed_to"] = forms.MultipleChoiceField(
            choices=[(group, group) for group in groups], required=False, widget=forms.CheckboxSelectMultiple
        )

    def clean_name(self) -> str:
        name = self.cleaned_data["name"]
        if self.section and name == self.section.name:
            return name
        others = self.split.items.exclude(pk=self.section.pk if self.section else 0)
        if name_key(name) in map(name_key, others.values_list("name", flat=True)):
            raise ValidationError(f"Another section is already called “{name}”.")
        return name

    def clean_meetings(self) -> list[Meeting]:
        return parse_times(self.cleaned_data["meetings"], self.section.meetings if self.section else ())

    def clean_description(self) -> str:
        return self.cleaned_data["description"].replace("\r\n", "\n")

    def clean_closed_to(self) -> list[str]:
        ticked = set(self.cleaned_data["closed_to"])
        unchanged = self.section and ticked == set(self.section.closed_to)
        return self.section.closed_to if self.section and unchanged else sorted(ticked)


class TermForm(forms.Form):
    first = forms.DateField(label="First day", widget=forms.DateInput({"type": "date"}))
    last = forms.DateField(label="Last day", widget=forms.DateInput({"type": "date"}))
    week_one = forms.DateField(
        label=_("A day in week 1 (optional)"),
        help_text=_("Some meetings name their weeks. Leave this empty if week 1 is the term’s first."),
        required=False,
        widget=forms.DateInput({"type": "date"}),
    )

    def clean(self) -> None:
        if self.errors:
            return
        first, last = self.cleaned_data["first"], self.cleaned_data["last"]
        if not 2000 < first.year < 2100:
            self.add_error("first", f"The year {first.year} looks like a slip.")
        elif not 6 <= (last - first).days <= 400:
            self.add_error("last", "A term ends between a week and 400 days after it begins.")
        elif not 0 <= (last - (self.cleaned_data["week_one"] or first)).days <= 2 * 366:
            self.add_error("week_one", _("Week 1 lies in the two years before the term ends."))


class TrialForm(forms.Form):
    label = NameField(label="A name for this draft (optional)", help_text="Only you see it.", required=False)
    rows = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, sections: Sequence[Item], begun: Mapping[int, object], data: Any = None) -> None:
        """`begun` holds the capacities to show at first, by the sections' ids."""
        posted = (data or {}).get("rows", "")
        rows = int(posted) if posted.isdecimal() and len(posted) < 9 else len(begun) + SPARE_ROWS
        self.count = min(rows, MOST_ROWS)
        super().__init__(data, initial={"rows": self.count})
        self.sections = {section.pk: section for section in sections}
        choices = [("", "Choose…"), *((s.pk, f"{s.name} ({count(s.quantity, 'seat')})") for s in sections)]
        for row, (pk, seats) in enumerate(begun.items()):
            self.initial.update({f"section_{row}": pk, f"seats_{row}": seats})
        for row in range(self.count):
            self.fields[f"section_{row}"] = forms.TypedChoiceField(
                label="Section", choices=choices, coerce=int, empty_value=None, required=False
            )
            self.fields[f"seats_{row}"] = forms.CharField(
                label="Seats", required=False, max_length=12, widget=forms.TextInput({"placeholder": "+20"})
            )

    def what_ifs(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"section_{row}"], self[f"seats_{row}"]) for row in range(self.count)]

    def clean(self) -> None:
        self.seats: dict[int, int] = {}
        for row in range(self.count):
            pk, text = self.cleaned_data.get(f"section_{row}"), self.cleaned_data.get(f"seats_{row}")
            try:
                if pk in self.seats:
                    self.add_error(f"section_{row}", "This section is listed above already.")
                elif pk:
                    self.seats[pk] = _seats(text or "", self.sections[pk])
                elif text and f"section_{row}" not in self.errors:
                    self.add_error(f"section_{row}", "Choose the section that these seats are for.")
            except ValidationError as error:
                self.add_error(f"seats_{row}", error)


def _seats(text: str, section: Item) -> int:
    match = re.fullmatch(r"([-+−]?) ?([0-9]+)", text)
    if not match:
        raise ValidationError("Write a whole number, such as 60, +20 or -5.")
    number = int(match[2])
    seats = {"": number, "+": section.quantity + number}.get(match[1], section.quantity - number)
    if not 0 <= seats <= MOST_COPIES:
        raise ValidationError(f"That makes {seats:,} seats. A section has from 0 to {MOST_COPIES:,}.")
    return seats
