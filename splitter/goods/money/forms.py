"""What the organiser enters about money."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from splitter.goods.inventory.forms import AppraisalField
from splitter.models import Item, Split
from splitter.models.money import Sum
from splitter.text.lists import listing
from splitter.text.names import quoted
from splitter.web.forms.fields import NameField
from splitter.web.forms.money import ANSWERS, QUESTION, AmountField, CurrencyField

from . import setup
from .second_round import USUAL_PERCENT

MEANINGS = {
    Split.Money.NONE: gettext_lazy(
        "Nobody pays anything. Nobody will envy another by more than one thing, but one thing can be a lot."
    ),
    Split.Money.BIG: gettext_lazy(
        "Things cost nothing. If one stands in the way of a result without envy, you all bid for it in "
        "private, and whoever gets it pays the others."
    ),
    Split.Money.EVEN: gettext_lazy(
        "Each thing’s price is its appraisal, and whoever takes more than their share pays the difference. "
        "The biggest things can go by private bids."
    ),
}


class QuestionForm(forms.Form):
    money = forms.ChoiceField(label=QUESTION, widget=forms.RadioSelect)
    currency = CurrencyField()

    def __init__(self, split: Split, data: Any = None) -> None:
        super().__init__(data, initial={"money": setup.usual_answer(split), "currency": split.currency})
        self.split = split
        label = '<strong>{}</strong><br><span class="hint">{}</span>'
        choices = [(answer, format_html(label, text, MEANINGS[answer])) for answer, text in ANSWERS.items()]
        self.fields["money"].choices = choices  # type: ignore[attr-defined]
        if self.data.get("money") == Split.Money.NONE and (lost := setup.lost_without_money(split)):
            text = _("Remove the sums, loans, marks and proceeds entered for %(names)s")
            self.fields["sure"] = forms.BooleanField(
                label=text % {"names": listing(map(quoted, lost))},
                error_messages={"required": _("Without money these would be lost, so nothing is saved yet.")},
            )


class SumForm(forms.Form):
    KINDS = {
        "cash": gettext_lazy("Money to share, such as a bank account"),
        "debt": gettext_lazy("A debt to share, such as a bill or a card"),
        "advance": gettext_lazy("Money that one person already has, which counts towards their share"),
        "taken_on": gettext_lazy("A shared debt that one person will pay off, or has paid"),
    }

    name = NameField(label=gettext_lazy("What is it called?"))
    kind = forms.ChoiceField(label=gettext_lazy("What is it?"), choices=KINDS, widget=forms.RadioSelect)

    def __init__(self, split: Split, data: Any = None) -> None:
        super().__init__(data, initial={"kind": "cash"})
        self.fields["member"] = forms.ModelChoiceField(
            split.members.all(),
            label=_("Which person?"),
            required=False,
            empty_label=_("Nobody in particular"),
        )
        self.fields["amount"] = AmountField(
            split.currency,
            _("Give the amount without a minus sign, and choose a debt above."),
            label=_("Amount (%(currency)s)") % {"currency": split.currency},
            required=True,
        )

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("amount") == 0:
            self.add_error("amount", _("An amount of 0 changes nothing."))
        if given.get("kind") in ("advance", "taken_on") and not given.get("member"):
            self.add_error("member", _("Please choose the person."))
        elif given.get("kind") in ("cash", "debt") and given.get("member"):
            self.add_error("member", _("You chose something that everyone shares, so choose nobody here."))

    def sum(self) -> Sum:
        given = self.cleaned_data
        sign = -1 if given["kind"] in ("debt", "taken_on") else 1
        return Sum(name=given["name"], amount=sign * given["amount"], member=given["member"])


class ProceedsForm(forms.Form):
    """A thing that the page did not show is left as it is."""

    def __init__(self, split: Split, items: Sequence[Item], data: Any = None) -> None:
        super().__init__(data)
        for item in (item for item in items if data is None or f"f{item.pk}" in data):
            self.fields[f"f{item.pk}"] = AmountField(
                split.currency,
                _("A sale cannot fetch less than 0."),
                label=f"{item.number}. {item.name} ({split.currency})",
                help_text=_("Before its loan is paid off. We take that away.") if item.loan else "",
                initial=item.fetched,
            )

    def fetched(self) -> dict[int, Decimal | None]:
        return {int(name[1:]): amount for name, amount in self.cleaned_data.items()}


class SecondRoundForm(forms.Form):
    percent = forms.IntegerField(
        label=gettext_lazy("Offer them at this percentage of their price"),
        min_value=0,
        max_value=100,
        initial=USUAL_PERCENT,
    )


class LateAppraisalsForm(forms.Form):
    def __init__(self, split: Split, items: Sequence[Item], data: Any = None) -> None:
        super().__init__(data)
        for item in items:
            name = _("%(name)s, each") % {"name": item.name} if item.quantity > 1 else item.name
            label = f"{item.number}. {name} ({split.currency})"
            self.fields[f"a{item.pk}"] = AppraisalField(split.currency, label=label)

    def appraisals(self) -> dict[int, Decimal]:
        return {int(name[1:]): amount for name, amount in self.cleaned_data.items() if amount is not None}
