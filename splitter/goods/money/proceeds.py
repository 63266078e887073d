"""What things fetched when they were sold, which is shared like any other money."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from splitter.core import history, items
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.core.outcome import Outcome
from splitter.core.purse import Purse
from splitter.models import Item, Split
from splitter.text.lists import listing
from splitter.text.names import quoted

from .settlement import Settlement


def sellable(split: Split) -> list[Item]:
    """What has gone on to a second round is sold from there."""
    outcome = Outcome.published(split)
    settlement = Settlement(split, outcome) if outcome else None
    left_over = settlement.unwanted if settlement and not settlement.second else []
    return sorted([*split.items.filter(for_sale=True), *left_over], key=lambda item: item.number)


@transaction.atomic
def record(split: Split, fetched: Mapping[int, Decimal | None]) -> None:
    locked = lock(split.pk)
    things = {item.pk: item for item in sellable(locked)}
    if fetched.keys() - things.keys():
        raise Refused(_("One of these things is no longer for sale. Please reload the page."))
    changed = {things[pk]: amount for pk, amount in fetched.items() if things[pk].fetched != amount}
    if changed and locked.published:
        _record_late(locked, changed)
    elif changed:
        items.update_items(locked, {item.pk: {"fetched": amount} for item, amount in changed.items()})


def _record_late(split: Split, fetched: Mapping[Item, Decimal | None]) -> None:
    """Nobody's payment can rise above the one in the result, so no limit can be passed."""
    assert split.published is not None
    assert split.published.money is not None
    for item, amount in fetched.items():
        item.fetched, item.for_sale = amount, True
    Item.objects.bulk_update(fetched, ["fetched", "for_sale"], batch_size=200)
    if Purse(split).cash < Fraction(split.published.money["cash"]):
        short = [item for item, amount in fetched.items() if (amount or 0) < (item.loan or 0) * item.quantity]
        text = _(
            "With these figures for %(things)s there would be less to share than the result counted on, so "
            "someone could be asked for more than they agreed to. Please settle the "
            "shortfall among yourselves, or ask to reopen. Nothing is saved yet."
        )
        raise Refused(text % {"things": listing(quoted(item.name) for item in short or fetched)})
    Split.objects.filter(pk=split.pk).update(version=F("version") + 1)
    split.published.entries.update(accepted=None)  # the payments are new to them
    parts = [
        history.phrase(
            "sold",
            name=item.name,
            amount=history.phrase("none") if amount is None else history.amount(amount, split.currency),
        )
        for item, amount in fetched.items()
    ]
    history.record_list(split, "sold.late", parts)
