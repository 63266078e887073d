"""A table's amounts may be in another currency than the split's."""

from __future__ import annotations

from django.utils.translation import gettext, pgettext

from splitter.text.money import is_currency, signs

from .plan import Plan

_CODES = {"$": "USD", "£": "GBP", "€": "EUR", "₹": "INR"}


def settle_currency(plan: Plan) -> None:
    sign, ours = plan.reading.currency, plan.split.currency
    code = _CODES.get(sign, sign.upper())
    if not sign or code == ours or any(sign in own.lower() for own in signs(ours)):
        return
    # Once anyone has entered or seen an amount, it must keep its meaning.
    split = plan.split
    is_open = split.is_preparing or not (split.uses_money or split.ledger)
    may_switch = is_currency(code) and is_open and not split.sums.exists()
    may_switch = may_switch and all(item.appraisal is None for item in plan.items)
    if plan.wishes.currency == "switch" and may_switch:
        plan.currency = code
        plan.reading.note(gettext("This split will count in %(currency)s.") % {"currency": code})
    elif plan.wishes.currency == "as_is":
        plan.reading.note(
            gettext("As you chose, the amounts are taken for %(currency)s, and are not converted.")
            % {"currency": ours}
        )
    else:
        shown = sign.upper() if sign.isalpha() else sign
        choices = (
            [("switch", pgettext("answer", "count in %(currency)s in this split") % {"currency": code})]
            if may_switch
            else []
        )
        plan.reading.ask(
            "currency",
            gettext(
                "The table's amounts are in %(other)s, but this split counts in %(currency)s. Nothing is "
                "converted here."
            )
            % {"other": shown, "currency": ours},
            [
                *choices,
                ("as_is", pgettext("answer", "take the same numbers for %(currency)s") % {"currency": ours}),
            ],
        )
