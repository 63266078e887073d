"""Describing things, one at a time, a page at a time, or many alike."""

from __future__ import annotations

import json
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from splitter.models import Item, Split
from splitter.models.item import MOST_COPIES
from splitter.text.names import tidy
from splitter.text.numbers import plain
from splitter.web.forms.asking import AskingForm
from splitter.web.forms.fields import NameField, ThingsField
from splitter.web.forms.money import AmountField

MARKS = {
    "": gettext_lazy("By everyone’s ratings"),
    Item.Mark.KEEPSAKE: gettext_lazy("As a keepsake: by the ratings, with no price, and never bid for"),
    Item.Mark.VALUABLE: gettext_lazy("As a valuable: by private bids"),
}


class AppraisalField(AmountField):
    def __init__(self, currency: str, **options: Any) -> None:
        negative = _("An appraisal cannot be negative. Give 0 for something that is worth nothing.")
        label = _("Appraisal (%(currency)s)") % {"currency": currency}
        super().__init__(currency, negative, **{"label": label, **options})


def room_field(**options: Any) -> forms.Field:
    return NameField(
        **{
            "label": pgettext_lazy("of a house", "Room"),
            "required": False,
            "widget": forms.TextInput({"list": "rooms"}),
            **options,
        }
    )


def bequest_fields(split: Split, required: bool) -> dict[str, forms.Field]:
    """Whose a thing is without being divided, and whether that counts, where money could even it."""
    has_will = "will" in split.features
    fields: dict[str, forms.Field] = {
        "bequest_to": forms.ModelChoiceField(
            split.members.all(),
            label=_("Left in the will to") if has_will else _("Already belongs to"),
            required=required,
            empty_label=_("Choose someone") if required else _("Nobody: it is divided"),
        )
    }
    if split.ledger or split.uses_money or (split.is_preparing and not split.money):
        fields["bequest_in_ledger"] = forms.ChoiceField(
            label=_("If it is a bequest") if has_will else _("If it is already theirs"),
            choices=[
                ("top", _("It comes on top of their share")),
                ("counts", _("It counts towards their share")),
            ],
            widget=forms.RadioSelect,
            initial="top",
            required=required,
        )
    return fields


class AddForm(AskingForm):
    things = ThingsField(
        label=gettext_lazy("The things"),
        help_text=gettext_lazy("One a line. For several alike, write “Chair x 4”."),
        widget=forms.Textarea({"rows": 5}),
        error_messages={"required": gettext_lazy("List at least one thing.")},
    )
    room = room_field(label=gettext_lazy("Their room (optional)"))

    def items(self) -> list[Item]:
        for item in self.cleaned_data["things"]:
            item.location = self.cleaned_data["room"]
        return self.cleaned_data["things"]


class UploadForm(forms.Form):
    room = room_field(label=gettext_lazy("The room they show (optional)"))


class RowForm(forms.Form):
    """Only what was altered on the page is saved, so an older tab cannot undo a newer one."""

    name = NameField(
        label=pgettext_lazy("of a thing", "Name"),
        error_messages={"required": gettext_lazy("Give it a name.")},
    )
    location = room_field()
    quantity = forms.IntegerField(label=gettext_lazy("How many"), min_value=1, max_value=MOST_COPIES)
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
        label=gettext_lazy("Description (optional)"),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )
    divisible = forms.BooleanField(
        label=gettext_lazy("It can be divided"),
        help_text=gettext_lazy("Such as a coin collection or firewood: it is handed out in hundredths."),
        required=False,
    )
    for_sale = forms.BooleanField(
        label=gettext_lazy("Take it out for sale"),
        help_text=gettext_lazy("It is listed, but not rated or divided."),
        required=False,
    )

    def _add_fields(self, split: Split) -> None:
        self.fields["appraisal"].help_text = (
            _("The sum of its parts, unless you give another figure.")
            if self.item.is_set
            else _("Of one, if there are several. Leave it empty if you do not know.")
        )
        if split.uses_money:
            self.fields["loan"] = AmountField(
                split.currency,
                _("A loan cannot be negative. Give what is still owed."),
                label=_("Loan still owed on it (optional)"),
                help_text=_("On one, if there are several. Whoever gets it takes on the loan."),
            )
            self.fields["mark"] = forms.ChoiceField(
                label=_("How it is divided"), choices=MARKS, widget=forms.RadioSelect, required=False
            )
        self.fields |= bequest_fields(split, required=False)
        if "will" in split.features:
            self.fields["left_to"] = NameField(
                label=_("Or left to someone who has no share"),
                help_text=_("Their name. They need no link, and the record lists what is theirs."),
                required=False,
            )
        dropped = ["divisible"] if self.item.is_set else []
        if self.item.part_of_id:  # the set decides
            dropped = ["divisible", "for_sale", "bequest_to", "bequest_in_ledger", "left_to", "loan", "mark"]
        for name in dropped:
            self.fields.pop(name, None)
        self.order_fields(
            [
                "name",
                "description",
                "location",
                "quantity",
                "appraisal",
                "loan",
                "mark",
                "divisible",
                "for_sale",
            ]
        )

    def _current(self) -> dict[str, Any]:
        return super()._current() | {"bequest_in_ledger": "counts" if self.item.bequest_in_ledger else "top"}

    def clean_description(self) -> str:
        return "\n".join(map(tidy, self.cleaned_data["description"].splitlines()))

    def altered(self) -> dict[str, Any]:
        unsent = {"loan", "mark", "left_to"}.difference(self.data)  # by a page or a program from before them
        altered = {name: value for name, value in super().altered().items() if name not in unsent}
        if "bequest_in_ledger" in altered:
            altered["bequest_in_ledger"] = altered["bequest_in_ledger"] == "counts"
        return altered
