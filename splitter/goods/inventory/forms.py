"""Describing things, one at a time, a page at a time, or many alike."""

from __future__ import annotations

import json
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from splitter.core.losses import WARNINGS
from splitter.models import Item, Split
from splitter.models.item import MOST_COPIES
from splitter.text import money
from splitter.text.names import tidy
from splitter.text.numbers import plain
from splitter.web.forms.asking import AskingForm
from splitter.web.forms.fields import NameField, ThingsField, parse_value

LEDGER_CHOICES = [("top", "It comes on top of their share"), ("counts", "It counts in the cash ledger")]


class AppraisalField(forms.CharField):
    """Empty means not appraised, which is not 0."""

    def __init__(self, currency: str, **options: Any) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
        super().__init__(
            **{"label": f"Appraisal ({currency})", "required": False, "widget": widget, **options}
        )
        self.currency = currency

    def prepare_value(self, value: Any) -> Any:
        return plain(value) if isinstance(value, Decimal) else value

    def clean(self, value: Any) -> Decimal | None:
        typed = super().clean(value)
        text = typed.upper().replace(self.currency, "").replace(money.symbol(self.currency), "").strip()
        if not typed:
            return None
        if text.startswith(("-", "−")):
            raise ValidationError(
                "An appraisal cannot be negative. Give 0 for something that is worth nothing."
            )
        if signs := money.foreign_signs(text, self.currency):
            raise ValidationError(
                f"This split counts in {self.currency}. Give the amount in that, without {signs}."
            )
        amount, places = (
            parse_value(text if any(map(str.isdigit, text)) else typed, is_money=True),
            min(2, money.places(self.currency)),
        )
        if amount != round(amount, places):
            raise ValidationError(
                f"Use at most {places} decimal places." if places else "Use a whole number."
            )
        return round(amount, 2)


def _room(**options: Any) -> forms.Field:
    return NameField(
        **{"label": "Room", "required": False, "widget": forms.TextInput({"list": "rooms"}), **options}
    )


def _heir(split: Split, **options: Any) -> forms.Field:
    return forms.ModelChoiceField(split.members.all(), **options)


def _in_ledger(**options: Any) -> forms.Field:
    return forms.ChoiceField(choices=LEDGER_CHOICES, widget=forms.RadioSelect, initial="top", **options)


class AddForm(AskingForm):
    things = ThingsField(
        label="The things",
        help_text="One a line. For several alike, write “Chair x 4”.",
        widget=forms.Textarea({"rows": 5}),
        error_messages={"required": "List at least one thing."},
    )
    room = _room(label="Their room (optional)")

    def items(self) -> list[Item]:
        for item in self.cleaned_data["things"]:
            item.location = self.cleaned_data["room"]
        return self.cleaned_data["things"]


class UploadForm(forms.Form):
    room = _room(label="The room they show (optional)")


class RowForm(forms.Form):
    """Only what was altered on the page is saved, so an older tab cannot undo a newer one."""

    name = NameField(label="Name", error_messages={"required": "Give it a name."})
    location = _room()
    quantity = forms.IntegerField(label="How many", min_value=1, max_value=MOST_COPIES)
    shown = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)

    def __init__(self, split: Split, item: Item, data: Any = None, prefix: str | None = None) -> None:
        super().__init__(data, prefix=prefix)
        self.item = item
        self.fields["appraisal"] = AppraisalField(split.currency)
        if item.is_set:
            del self.fields["quantity"]
        self._add_fields(split)
        self.initial = self._current()
        self.initial["shown"] = json.dumps({name: _text(value) for name, value in self.initial.items()})

    def _add_fields(self, split: Split) -> None:
        pass

    def _current(self) -> dict[str, Any]:
        return {name: getattr(self.item, name) for name in self.fields if hasattr(self.item, name)}

    def altered(self) -> dict[str, Any]:
        typed = dict(self.cleaned_data)
        try:
            shown = dict(json.loads(typed.pop("shown")))
        except (ValueError, TypeError):
            shown = {}
        return {name: value for name, value in typed.items() if shown.get(name) != _text(value)}


def _text(value: Any) -> str:
    return plain(value) if isinstance(value, Decimal) else str(getattr(value, "pk", value))


class ThingForm(RowForm):
    description = forms.CharField(
        label="Description (optional)", required=False, max_length=2000, widget=forms.Textarea({"rows": 3})
    )
    divisible = forms.BooleanField(
        label="It can be divided",
        help_text="Such as a coin collection or firewood: it is handed out in hundredths.",
        required=False,
    )
    for_sale = forms.BooleanField(
        label="Take it out for sale", help_text="It is listed, but not rated or divided.", required=False
    )

    def _add_fields(self, split: Split) -> None:
        self.fields["appraisal"].help_text = (
            "The sum of its parts, unless you give another figure."
            if self.item.is_set
            else "Of one, if there are several. Leave it empty if you do not know."
        )
        self.fields["bequest_to"] = _heir(
            split, label="Left in the will to", required=False, empty_label="Nobody: it is divided"
        )
        if split.ledger or split.is_preparing:
            self.fields["bequest_in_ledger"] = _in_ledger(label="If it is a bequest", required=False)
        dropped = ["divisible"] if self.item.is_set else []
        if self.item.part_of_id:  # the set decides
            dropped = ["divisible", "for_sale", "bequest_to", "bequest_in_ledger"]
        for name in dropped:
            self.fields.pop(name, None)
        self.order_fields(
            ["name", "description", "location", "quantity", "appraisal", "divisible", "for_sale"]
        )

    def _current(self) -> dict[str, Any]:
        return super()._current() | {"bequest_in_ledger": "counts" if self.item.bequest_in_ledger else "top"}

    def clean_description(self) -> str:
        return "\n".join(map(tidy, self.cleaned_data["description"].splitlines()))

    def altered(self) -> dict[str, Any]:
        altered = super().altered()
        if "bequest_in_ledger" in altered:
            altered["bequest_in_ledger"] = altered["bequest_in_ledger"] == "counts"
        return altered


class BulkForm(forms.Form):
    """The second step of changing many things: whatever the chosen act needs to be told."""

    ACTS = {
        "room": "Move to a room",
        "appraise": "Set the appraisal",
        "join": "Join into a set",
        "separate": "Take out of a set",
        "merge": "Merge photos of one thing",
        "divisible": "Mark as divisible",
        "whole": "Mark as not divisible",
        "bequeath": "Leave to an heir",
        "sell": "Take out for sale",
        "divide": "Put back into the division",
        "remove": "Remove",
    }
    EXPLANATIONS = {
        "join": "A set is rated as one thing and goes to one person. To add to a set, choose it as well.",
        "separate": "Each is then rated and divided by itself.",
        "merge": "The first keeps its details and gains the others’ photos. The others are removed.",
        "divisible": "Each is handed out in hundredths, like a coin collection or firewood.",
        "bequeath": "A bequest goes outside the division. The guarantee covers the divided things only.",
        "sell": "They stay on the list and in the record, but are not rated or divided.",
        "divide": "This undoes a bequest or a sale.",
        "remove": "Their photos and ratings go with them, for good. The parts of a set stay.",
    }
    HARMLESS = ("room", "divisible", "whole")
    PLAIN: dict[str, dict[str, Any]] = {
        "divisible": {"divisible": True},
        "whole": {"divisible": False},
        "sell": {"for_sale": True},
        "divide": {"for_sale": False, "bequest_to": None},
    }

    def __init__(self, split: Split, act: str, data: Any = None) -> None:
        super().__init__(data)
        self.act, self.title, self.explanation = act, self.ACTS[act], self.EXPLANATIONS.get(act, "")
        if act == "room":
            self.fields["location"] = _room()
        elif act == "appraise":
            hint = "For one of each. Leave it empty to mark them as not appraised."
            self.fields["appraisal"] = AppraisalField(split.currency, help_text=hint)
        elif act == "join":
            self.fields["name"] = NameField(label="Name of the set (optional)", required=False)
        elif act == "bequeath":
            self.fields["bequest_to"] = _heir(
                split, label="Left in the will to", empty_label="Choose an heir"
            )
            if split.ledger or split.is_preparing:
                self.fields["bequest_in_ledger"] = _in_ledger(label="As a bequest")

    def meant(self, ids: Sequence[int]) -> set[tuple[int, str]]:
        """What the act is for. Anything else that it drops is a side effect."""
        fields = (
            WARNINGS if self.act == "remove" else {*self.PLAIN.get(self.act, {}), *self.fields} - {"name"}
        )
        return {(pk, field) for pk in ids for field in fields}

    def change(self) -> dict[str, Any]:
        change = self.PLAIN.get(self.act, {}) | self.cleaned_data
        if "bequest_in_ledger" in change:
            change["bequest_in_ledger"] = change["bequest_in_ledger"] == "counts"
        return change
