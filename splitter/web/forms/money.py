"""Typed amounts, the question about money, and a member's limit."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from splitter.core.purse import Consent
from splitter.models import Split
from splitter.text import money
from splitter.text.readers import as_typed

from .fields import parse_value

QUESTION = gettext_lazy("May money change hands?")
ANSWERS = {
    Split.Money.NONE: gettext_lazy("No money changes hands"),
    Split.Money.BIG: gettext_lazy("Only if something is too big to share fairly"),
    Split.Money.EVEN: gettext_lazy("Everyone ends with their share in money’s worth"),
}


class AmountField(forms.CharField):
    """Empty is None, which is not 0. `negative` says what to do instead."""

    def __init__(self, currency: str, negative: str, **options: Any) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
        super().__init__(**{"required": False, "widget": widget, **options})
        self.currency, self.negative = currency, negative

    def prepare_value(self, value: Any) -> Any:
        return as_typed(value) if isinstance(value, Decimal) else value

    def clean(self, value: Any) -> Decimal | None:
        typed = super().clean(value)
        own = "|".join(r"\s?".join(map(re.escape, sign.split())) for sign in money.signs(self.currency))
        text = re.sub(own, "", typed, flags=re.IGNORECASE).strip()
        if not typed:
            return None
        if text.startswith(("-", "−", "(")):
            raise ValidationError(self.negative)
        if signs := money.foreign_signs(text, self.currency):
            text = _("This split counts in %(currency)s. Give the amount in that, without %(signs)s.")
            raise ValidationError(text % {"currency": self.currency, "signs": signs})
        amount = parse_value(text if any(map(str.isdigit, text)) else typed, is_money=True)
        places = min(2, money.places(self.currency))
        if amount != round(amount, places):
            raise ValidationError(_("Use at most 2 decimal places.") if places else _("Use a whole number."))
        return round(amount, 2)


class CurrencyField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        hint = gettext_lazy("Three letters, such as USD, EUR or GBP.")
        super().__init__(label=gettext_lazy("Currency"), help_text=hint, max_length=3, **options)

    def clean(self, value: Any) -> str:
        code = super().clean(value).upper()
        if code and not money.is_currency(code):
            text = _("“%(code)s” is not a currency’s code, such as GBP for £ or EUR for €.")
            raise ValidationError(text % {"code": code})
        return code


class ConsentForm(forms.Form):
    """The page sends back `shown`: the most that it said the member could be asked for."""

    def __init__(self, split: Split, data: Any, limit: Decimal | None) -> None:
        super().__init__(data, initial={"limit": limit})
        self.fields["limit"] = AmountField(
            split.currency,
            _("A limit cannot be negative. Give 0 if you will pay nothing."),
            label=_("The most that I will pay, in %(currency)s (optional)") % {"currency": split.currency},
            help_text=_(
                "To stay within it, we would give you fewer of the things that you want, or drop a bid."
            ),
        )

    def consent(self) -> Consent:
        try:
            shown = forms.DecimalField(max_digits=30).clean(self.data.get("shown"))
        except ValidationError:
            shown = Decimal(0)
        return Consent(self.cleaned_data["limit"], shown)
