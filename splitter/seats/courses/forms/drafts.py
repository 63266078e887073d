"""The capacities that a draft supposes."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from splitter.models import Item
from splitter.models.item import MOST_COPIES
from splitter.text.readers import number
from splitter.web.forms.fields import NameField

SPARE_ROWS, MORE_ROWS, MOST_ROWS = 2, 5, 200


class TrialForm(forms.Form):
    label = NameField(
        label=gettext_lazy("A name for this draft (optional)"),
        help_text=gettext_lazy("Students do not see it."),
        required=False,
    )
    rows = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, sections: Sequence[Item], begun: Mapping[int, object], data: Any = None) -> None:
        """`begun` holds the capacities to show at first, by the sections' ids."""
        posted = (data or {}).get("rows", "")
        rows = int(posted) if posted.isdecimal() and len(posted) < 9 else len(begun) + SPARE_ROWS
        self.wants_more = "more" in (data or {})
        self.count = min(rows + MORE_ROWS * self.wants_more, MOST_ROWS)
        if self.wants_more:
            data = data.copy()
            data["rows"] = str(self.count)
        super().__init__(data, initial={"rows": self.count})
        self.sections = {section.pk: section for section in sections}
        choices = [("", _("Choose…")), *((s.pk, _with_seats(s)) for s in sections)]
        for row, (pk, seats) in enumerate(begun.items()):
            self.initial.update({f"section_{row}": pk, f"seats_{row}": seats})
        for row in range(self.count):
            self.fields[f"section_{row}"] = forms.TypedChoiceField(
                label=_("Section"), choices=choices, coerce=int, empty_value=None, required=False
            )
            self.fields[f"seats_{row}"] = forms.CharField(
                label=_("Seats"),
                required=False,
                max_length=12,
                widget=forms.TextInput({"placeholder": "+20"}),
            )

    def what_ifs(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"section_{row}"], self[f"seats_{row}"]) for row in range(self.count)]

    def clean(self) -> None:
        self.seats: dict[int, int] = {}
        for row in range(self.count):
            pk, text = self.cleaned_data.get(f"section_{row}"), self.cleaned_data.get(f"seats_{row}")
            try:
                if pk in self.seats:
                    self.add_error(f"section_{row}", _("This section is listed above already."))
                elif pk:
                    self.seats[pk] = _seats(text or "", self.sections[pk])
                elif text and f"section_{row}" not in self.errors:
                    self.add_error(f"section_{row}", _("Choose the section that these seats are for."))
            except ValidationError as error:
                self.add_error(f"seats_{row}", error)


def _with_seats(section: Item) -> str:
    text = ngettext("%(name)s (%(count)s seat)", "%(name)s (%(count)s seats)", section.quantity)
    return text % {"name": section.name, "count": number(section.quantity)}


def _seats(text: str, section: Item) -> int:
    match = re.fullmatch(r"([-+−]?) ?([0-9]+)", text)
    if not match:
        raise ValidationError(_("Write a whole number, such as 60, +20 or -5."))
    typed = int(match[2])
    seats = {"": typed, "+": section.quantity + typed}.get(match[1], section.quantity - typed)
    if not 0 <= seats <= MOST_COPIES:
        fault = _("That makes %(seats)s seats. A section has from 0 to %(most)s.")
        raise ValidationError(fault % {"seats": number(seats), "most": number(MOST_COPIES)})
    return seats
