"""A table's amounts may be in another currency than the split's."""

from __future__ import annotations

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
        plan.reading.note(f"This split will count in {code}.")
    elif plan.wishes.currency == "as_is":
        plan.reading.note(f"As you chose, the amounts are taken for {ours}, and are not converted.")
    else:
        shown = sign.upper() if sign.isalpha() else sign
        choices = [("switch", f"count in {code} in this split")] if may_switch else []
        plan.reading.ask(
            "currency",
            f"The table's amounts are in {shown}, but this split counts in {ours}. Nothing is"
            f" converted here.",
            [*choices, ("as_is", f"take the same numbers for {ours}")],
        )
