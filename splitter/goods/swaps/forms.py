"""Choosing what to give and what to ask for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from splitter.core.outcome import Lot
from splitter.text.readers import number


class OfferForm(forms.Form):
    """A tick for a single thing; a number for copies, or for hundredths of something divisible."""

    def __init__(self, mine: Sequence[Lot], theirs: Sequence[Lot], data: Any = None) -> None:
        super().__init__(data)
        self.sides = {"give": mine, "take": theirs}
        for side, lots in self.sides.items():
            for lot in lots:
                most = _("Choose from 0 to %(most)s.") % {"most": number(lot.units)}
                errors = dict.fromkeys(("invalid", "min_value", "max_value"), most)
                self.fields[f"{side}{lot.index}"] = forms.IntegerField(
                    required=False, min_value=0, max_value=lot.units, error_messages=errors
                )

    def rows(self, side: str) -> list[tuple[Lot, forms.BoundField]]:
        return [(lot, self[f"{side}{lot.index}"]) for lot in self.sides[side]]

    def units(self, side: str) -> dict[int, int]:
        chosen = {lot.index: self.cleaned_data[f"{side}{lot.index}"] for lot in self.sides[side]}
        return {index: units for index, units in chosen.items() if units}

    def clean(self) -> None:
        chosen = {name for name, value in self.data.items() if name.startswith(("give", "take")) and value}
        if any(self.data[name] != "0" for name in chosen - self.fields.keys()):
            raise forms.ValidationError(
                _("One of the things you chose has changed hands. Please look again.")
            )
