"""The money in a split while it can still change, and the most that a member could be asked to pay."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils.translation import gettext as _

from splitter.models import Item, Member, Split
from splitter.models.item import ItemQuerySet
from splitter.models.member import shares_of
from splitter.models.money import Bid, Sum
from splitter.text.money import from_units, to_units

from .errors import Refused


class Consent(NamedTuple):
    """What a member says about paying, as they finish or seal their bids."""

    limit: Decimal | None
    shown: Decimal  # the most that their page said they could be asked for


@dataclass(frozen=True)
class Exposure:
    most: Decimal
    unavoidable: Decimal  # from debts and what they already have, even if they receive nothing

    def require_known(self, consent: Consent) -> None:
        if self.most > consent.shown:
            raise Refused(_("The most that you could be asked to pay has changed. Please look at it again."))


def exposure(
    wanted: Fraction, received: Fraction, share: Fraction, base: Fraction, currency: str
) -> Exposure:
    """The worst case: they get all that they want at its dearest, and nobody takes anything else.

    `base` is what is shared whoever gets what: the common money, and all that anyone has received.
    """

    def payment(things: Fraction) -> Decimal:
        owed = received + things - share * (base + things)
        return from_units(max(0, ceil(to_units(owed, currency))), currency)

    return Exposure(payment(wanted), payment(Fraction()))


class Purse:
    def __init__(self, split: Split) -> None:
        self.split = split

    @cached_property
    def sums(self) -> list[Sum]:
        return list(self.split.sums.select_related("member"))

    @cached_property
    def sold(self) -> list[Item]:
        return list(self.split.items.exclude(fetched=None))

    @cached_property
    def bequests(self) -> list[Item]:
        """Those that count towards a share."""
        counted = self.split.items.filter(bequest_in_ledger=True, bequest_to__isnull=False)
        return list(counted.select_related("bequest_to"))

    @cached_property
    def cash(self) -> Fraction:
        """The common money, less common debts. A sale first pays off the loan on what was sold."""
        amounts = [entered.amount for entered in self.sums if entered.member_id is None]
        amounts += [(item.fetched or 0) - (item.loan or Decimal(0)) * item.quantity for item in self.sold]
        return sum(map(Fraction, amounts), Fraction())

    @cached_property
    def received(self) -> dict[int | None, Fraction]:
        """What already counts against each share, by the member's id."""
        found: dict[int | None, Fraction] = defaultdict(Fraction)
        for entered in self.sums:
            if entered.member_id:
                found[entered.member_id] += Fraction(entered.amount)
        for item in self.bequests:
            found[item.bequest_to_id] += Fraction(item.equity or 0) * item.quantity
        return found

    @cached_property
    def shares(self) -> dict[int, Fraction]:
        members = list(self.split.members.only("split", "share"))
        return {member.pk: share for member, share in zip(members, shares_of(members), strict=True)}

    def exposure_of(self, member: Member) -> Exposure:
        wanted = self.split.items.rated().filter(ratings__member=member, ratings__value__gt=0)
        amounts = [item.price_in(self.split) * item.quantity for item in wanted]
        amounts += current_bids(self.split).filter(member=member).values_list("amount", flat=True)
        things, base = sum(map(Fraction, amounts), Fraction()), self.cash + sum(self.received.values())
        return exposure(things, self.received[member.pk], self.shares[member.pk], base, self.split.currency)


def current_bids(split: Split) -> QuerySet[Bid]:
    return Bid.objects.filter(item__in=split.items.valuables(), item_version=F("item__version"))


def yet_to_bid_on(member: Member) -> ItemQuerySet:
    answered = member.bids.filter(item=OuterRef("pk"), item_version=OuterRef("version"))
    return Item.objects.filter(split_id=member.split_id).valuables().filter(~Exists(answered))


def agree(split: Split, member: Member, consent: Consent | None) -> None:
    """Call with the split locked. No result asks a member for more than they were shown here."""
    found = Purse(split).exposure_of(member)
    if consent:
        found.require_known(consent)
    limit = consent.limit if consent else member.pay_limit
    Member.objects.filter(pk=member.pk).update(pay_limit=limit, agreed_to_pay=str(found.most))


class Promised(NamedTuple):
    most: Decimal  # that a result may ask of them
    is_outgrown: bool  # they have since come to want more than they were shown the cost of


def promised(split: Split, member: Member) -> Promised:
    now, agreed = Purse(split).exposure_of(member), Decimal(member.agreed_to_pay)
    wanted = now.most if member.pay_limit is None else min(now.most, member.pay_limit)
    return Promised(max(now.unavoidable, min(wanted, agreed)), wanted > agreed)


def forget(member: Member) -> bool:
    """Erase what a member said about money, as their ratings are erased. Returns whether they had bid."""
    member.pay_limit, member.agreed_to_pay = None, "0"
    member.save(update_fields=["pay_limit", "agreed_to_pay"])
    return bool(member.bids.all().delete()[0])
