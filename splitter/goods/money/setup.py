"""The organiser's answer about money, and the sums that are shared beside the things."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from statistics import median

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from splitter.core import history, items, lifecycle, rules
from splitter.core.errors import Refused
from splitter.core.history import Phrase
from splitter.core.locks import lock
from splitter.core.purse import Purse
from splitter.models import Item, Split
from splitter.models.item import ItemQuerySet
from splitter.models.money import MOST_SUMS, Sum
from splitter.text.names import name_key

MOST_SUGGESTED = 3


def usual_answer(split: Split) -> str:
    is_appraised = split.ledger or split.items.filter(appraisal__gt=0).exists()
    return split.money or (Split.Money.EVEN if is_appraised else Split.Money.NONE)


def _things_with_money(split: Split) -> ItemQuerySet:
    return split.items.filter(~Q(mark="") | Q(loan__isnull=False) | Q(fetched__isnull=False))


def lost_without_money(split: Split) -> list[Sum | Item]:
    """The sums, and the things with a mark, a loan or proceeds."""
    return [*split.sums.all(), *_things_with_money(split)]


@transaction.atomic
def choose(split: Split, answer: str, currency: str) -> None:
    locked = lock(split.pk)
    if (locked.money, locked.currency) == (answer, currency):
        return
    rules.require(rules.choose_money(locked))
    with lifecycle.changing(locked) as locked:
        locked.money, locked.currency, locked.ledger = answer, currency, False
        if not locked.uses_money:
            locked.sums.all().delete()
            _things_with_money(locked).update(mark="", loan=None, fetched=None)
        elif locked.silent_rule == Split.SilentRule.APPRAISALS:  # which could hand a silent heir a bill
            locked.silent_rule = Split.SilentRule.LEAVE_OUT
        locked.save(update_fields=["money", "currency", "ledger", "silent_rule"])
        if not locked.is_preparing:
            history.record(locked, f"money.{answer}")


def unpriced(split: Split) -> int:
    """How many things cost nothing only because nobody has appraised them."""
    return split.items.divided().filter(mark="", appraisal=None).count() if split.has_prices else 0


def suggested_valuables(split: Split) -> list[Item]:
    """Things that stand far above the rest, and would take up much of the smallest share."""
    things = [
        item
        for item in split.items.divided().filter(one_each="").exclude(mark=Item.Mark.KEEPSAKE)
        if item.equity
    ]
    if not things:
        return []
    worth = {item: (item.equity or Decimal(0)) * item.quantity for item in things}
    smallest_share = min(Purse(split).shares.values(), default=0) * Fraction(sum(worth.values()))
    usual = median(worth.values())
    big = [
        item
        for item in things
        if not item.divisible and 3 * worth[item] >= smallest_share and worth[item] >= 3 * usual
    ]
    big.sort(key=lambda item: (item.quantity > 1, -worth[item]))
    return [item for item in big[:MOST_SUGGESTED] if not item.mark]


@lifecycle.changes
def mark_valuable(split: Split, item_id: int) -> None:
    _require_money(split)
    if not split.items.divided().filter(pk=item_id).exists():
        raise Refused(_("That thing is not being divided any more."))
    items.update_items(split, {item_id: {"mark": Item.Mark.VALUABLE}})


@lifecycle.changes
def add_sum(split: Split, entered: Sum) -> None:
    _require_money(split)
    known = list(split.sums.all())
    if len(known) >= MOST_SUMS:
        raise Refused(_("A split holds at most %(most)s sums. Add some of them up.") % {"most": MOST_SUMS})
    if any(
        (name_key(one.name), one.member_id) == (name_key(entered.name), entered.member_id) for one in known
    ):
        text = _("“%(name)s” is entered already. Remove that first, or name this one apart.")
        raise Refused(text % {"name": entered.name})
    entered.split = split
    entered.save()
    if not split.is_preparing:
        history.record(split, "sum.added", sum=phrase_of(entered, split))


@lifecycle.changes
def remove_sum(split: Split, sum_id: int) -> None:
    for entered in split.sums.filter(pk=sum_id):
        if not split.is_preparing:
            history.record(split, "sum.removed", sum=phrase_of(entered, split))
        entered.delete()


def phrase_of(entered: Sum, split: Split) -> Phrase:
    amount, person = history.amount(abs(entered.amount), split.currency), str(entered.member or "")
    return history.phrase(f"sum.{entered.kind}", name=entered.name, amount=amount, person=person)


def _require_money(split: Split) -> None:
    if not split.uses_money:
        raise Refused(_("No money changes hands in this split."))
