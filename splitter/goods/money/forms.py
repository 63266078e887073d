"""The appraisals that the ledger lacks."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from splitter.goods.inventory.forms import AppraisalField
from splitter.models import Item, Split


class LateAppraisalsForm(forms.Form):
    def __init__(self, split: Split, items: Sequence[Item], data: Any = None) -> None:
        super().__init__(data)
        for item in items:
            each = ", each" if item.quantity > 1 else ""
            label = f"{item.number}. {item.name}{each} ({split.currency})"
            self.fields[f"a{item.pk}"] = AppraisalField(split.currency, label=label)

    def appraisals(self) -> dict[int, Decimal]:
        return {int(name[1:]): amount for name, amount in self.cleaned_data.items() if amount is not None}
