"""Changing many things alike."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from splitter.core.losses import WARNINGS
from splitter.models import Item, Split
from splitter.web.forms.fields import NameField

from .forms import AppraisalField, bequest_fields, room_field


class BulkForm(forms.Form):
    """The second step of changing many things: whatever the chosen act needs to be told."""

    ACTS = {
        "room": gettext_lazy("Move to a room"),
        "appraise": gettext_lazy("Set the appraisal"),
        "join": gettext_lazy("Join into a set"),
        "separate": gettext_lazy("Take out of a set"),
        "merge": gettext_lazy("Merge photos of one thing"),
        "divisible": gettext_lazy("Mark as divisible"),
        "whole": gettext_lazy("Mark as not divisible"),
        "keepsake": gettext_lazy("Mark as a keepsake"),
        "valuable": gettext_lazy("Mark as a valuable"),
        "unmark": gettext_lazy("Mark as an ordinary thing"),
        "bequeath": gettext_lazy("Leave to an heir"),
        "sell": gettext_lazy("Take out for sale"),
        "divide": gettext_lazy("Put back into the division"),
        "remove": gettext_lazy("Remove"),
    }
    EXPLANATIONS = {
        "join": gettext_lazy(
            "A set is rated as one thing and goes to one person. To add to a set, choose it as well."
        ),
        "separate": gettext_lazy("Each is then rated and divided by itself."),
        "merge": gettext_lazy(
            "The first keeps its details and gains the others’ photos. The others are removed."
        ),
        "divisible": gettext_lazy("Each is handed out in hundredths, like a coin collection or firewood."),
        "bequeath": gettext_lazy("They go to that person, and are not rated or divided."),
        "keepsake": gettext_lazy("A keepsake has no price and is never bid for. It goes by the ratings."),
        "valuable": gettext_lazy("Everyone bids for a valuable in private, instead of rating it."),
        "unmark": gettext_lazy("They are rated like the rest."),
        "sell": gettext_lazy("They stay on the list and in the record, but are not rated or divided."),
        "divide": gettext_lazy("They are no longer for sale, or set aside for a named person."),
        "remove": gettext_lazy("Their photos and ratings go with them, for good. The parts of a set stay."),
    }
    HARMLESS = ("room", "divisible", "whole")
    PLAIN: dict[str, dict[str, Any]] = {
        "divisible": {"divisible": True},
        "whole": {"divisible": False},
        "sell": {"for_sale": True},
        "divide": {"for_sale": False, "bequest_to": None, "left_to": ""},
        "keepsake": {"mark": Item.Mark.KEEPSAKE},
        "valuable": {"mark": Item.Mark.VALUABLE},
        "unmark": {"mark": ""},
    }

    @classmethod
    def acts(cls, split: Split) -> dict[str, str]:
        acts = {
            act: str(label)
            for act, label in cls.ACTS.items()
            if split.uses_money or "mark" not in cls.PLAIN.get(act, ())
        }
        return acts if "will" in split.features else acts | {"bequeath": _("Say whose it already is")}

    def __init__(self, split: Split, act: str, data: Any = None) -> None:
        super().__init__(data)
        self.act, self.title, self.explanation = act, self.acts(split)[act], self.EXPLANATIONS.get(act, "")
        if act == "room":
            self.fields["location"] = room_field()
        elif act == "appraise":
            hint = _("For one of each. Leave it empty to mark them as not appraised.")
            self.fields["appraisal"] = AppraisalField(split.currency, help_text=hint)
        elif act == "join":
            self.fields["name"] = NameField(label=_("Name of the set (optional)"), required=False)
        elif act == "bequeath":
            self.fields |= bequest_fields(split, required=True)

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
