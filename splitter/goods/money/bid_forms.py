"""A member's bids."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from splitter.models import Item, Split
from splitter.text.money import format_money
from splitter.web.forms.money import AmountField

# A bid above both is asked about once, as it is more likely a slip than meant.
DOUBTFUL_TIMES, DOUBTFUL_AMOUNT = 50, 1_000
DOUBTFUL_UNAPPRAISED = 50_000


class BidsForm(forms.Form):
    """For each key, `b…` is the bid, `s…` the version of the thing seen, and `q…` a bid already queried."""

    def __init__(
        self, split: Split, things: Mapping[int, Item], earlier: Mapping[int, Decimal], data: Any = None
    ) -> None:
        super().__init__(data)
        self.split, self.things = split, things
        self.queried: dict[int, Decimal] = {}
        for key, item in things.items():
            label = (
                _("Your bid for all %(count)s, in %(currency)s")
                if item.quantity > 1
                else _("Your bid, in %(currency)s")
            )
            self.fields[f"b{key}"] = AmountField(
                split.currency,
                _("A bid cannot be negative. Leave it empty if you do not want to bid."),
                label=label % {"count": item.quantity, "currency": split.currency},
                initial=earlier.get(key) or None,
            )
            self.fields[f"b{key}"].widget.attrs["placeholder"] = _("No bid")

    def least(self, item: Item) -> Decimal:
        return item.price_in(self.split) * item.quantity

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "key": key,
                "item": item,
                "least": self.least(item),
                "field": self[f"b{key}"],
                "queried": self.queried.get(key),
            }
            for key, item in self.things.items()
        ]

    def clean(self) -> None:
        for key, item in self.things.items():
            if f"b{key}" in self.cleaned_data and (fault := self._fault(key, item)):
                self.add_error(f"b{key}", fault)

    def _fault(self, key: int, item: Item) -> str:
        bid, currency = self.cleaned_data[f"b{key}"], self.split.currency
        if self.data.get(f"s{key}") != str(item.version):
            return _("This is new, or has changed since the page was opened. Please look at it again.")
        if bid and bid < self.least(item):
            text = _("It cannot go for less than %(least)s. Bid at least that, or leave this empty.")
            return text % {"least": format_money(self.least(item), currency, brief=True)}
        usual = DOUBTFUL_TIMES * item.appraisal * item.quantity if item.appraisal else DOUBTFUL_UNAPPRAISED
        if bid and bid > max(DOUBTFUL_AMOUNT, usual):
            self.queried[key] = bid
            if self.data.get(f"q{key}") != str(bid):
                text = _("%(bid)s is a very high bid. Check the zeros, and send it again if you mean it.")
                return text % {"bid": format_money(bid, currency, brief=True)}
        return ""

    def bids(self) -> dict[int, Decimal]:
        return {key: self.cleaned_data[f"b{key}"] or Decimal(0) for key in self.things}
