"""The money in a split while it can still change, and the most that a member could be asked to pay."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import ceil, floor
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from splitter.models import Item, Member, Run, Split
from splitter.models.item import ItemQuerySet
from splitter.models.member import shares_of
from splitter.models.money import Bid, Sum
from splitter.text.money import format_money, from_units, to_units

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

    @cached_property
    def _whole(self) -> Fraction:
        """The total if everything went at its own price."""
        things = sum(
            Fraction(item.price_in(self.split)) * item.quantity for item in self.split.items.divided()
        )
        return self.cash + sum(self.received.values()) + things

    def most_to_bid(self, member: Member, item: Item, limit: Decimal) -> Decimal:
        """Above this, winning at their own bid would pass their limit, even if everything else were taken."""
        share, currency = self.shares[member.pk], self.split.currency
        rest = self._whole - Fraction(item.price_in(self.split)) * item.quantity
        most = (Fraction(limit) - self.received[member.pk] + share * rest) / (1 - share)
        return from_units(max(0, floor(to_units(most, currency))), currency)

    def require_affordable(self, member: Member, bids: Mapping[Item, Decimal], limit: Decimal | None) -> None:
        """A bid that its maker could never pay would push up the price for others at no risk."""
        for item, bid in bids.items():
            if limit is not None and bid and bid > (most := self.most_to_bid(member, item, limit)):
                text = _(
                    "With a limit of %(limit)s, you could not pay a bid above %(most)s for “%(name)s”. "
                    "Please lower your bid, or raise your limit."
                )
                amounts = {"limit": limit, "most": most}
                named = {
                    name: format_money(one, self.split.currency, brief=True) for name, one in amounts.items()
                }
                raise Refused(text % {"name": item.name, **named})

    def bids_of(self, member: Member) -> QuerySet[Bid]:
        return current_bids(self.split).filter(member=member).select_related("item").order_by("item")

    def loans_wanted(self, member: Member) -> list[Item]:
        wants = Q(ratings__member=member, ratings__value__gt=0) | Q(bids__member=member, bids__amount__gt=0)
        return list(self.split.items.divided().filter(wants, loan__gt=0).distinct())

    def exposure_of(self, member: Member) -> Exposure:
        wanted = self.split.items.rated().filter(ratings__member=member, ratings__value__gt=0)
        amounts = [item.price_in(self.split) * item.quantity for item in wanted]
        amounts += self.bids_of(member).values_list("amount", flat=True)
        things, base = sum(map(Fraction, amounts), Fraction()), self.cash + sum(self.received.values())
        return exposure(things, self.received[member.pk], self.shares[member.pk], base, self.split.currency)


def current_bids(split: Split) -> QuerySet[Bid]:
    return Bid.objects.filter(item__in=split.items.valuables(), item_version=F("item__version"))


def yet_to_bid_on(member: Member) -> ItemQuerySet:
    answered = member.bids.filter(item=OuterRef("pk"), item_version=OuterRef("version"))
    return Item.objects.filter(split_id=member.split_id).valuables().filter(~Exists(answered))


def agree(split: Split, member: Member, consent: Consent | None) -> None:
    """Call with the split locked. No result asks a member for more than they were shown here."""
    purse = Purse(split)
    found = purse.exposure_of(member)
    if consent:
        found.require_known(consent)
        purse.require_affordable(
            member, {bid.item: bid.amount for bid in purse.bids_of(member)}, consent.limit
        )
    limit = consent.limit if consent else member.pay_limit
    Member.objects.filter(pk=member.pk).update(
        pay_limit=limit, agreed_to_pay=str(found.most), known_debt=str(found.unavoidable)
    )


class Promised(NamedTuple):
    most: Decimal  # that a result may ask of them
    is_outgrown: bool  # they have since come to want more than they were shown the cost of


def promised(split: Split, member: Member) -> Promised:
    now, agreed = Purse(split).exposure_of(member), Decimal(member.agreed_to_pay)
    wanted = now.most if member.pay_limit is None else min(now.most, member.pay_limit)
    return Promised(max(now.unavoidable, min(wanted, agreed)), wanted > agreed)


def forget(member: Member) -> bool:
    """Erase what a member said about money, as their ratings are erased. Returns whether they had bid."""
    member.pay_limit, member.agreed_to_pay, member.known_debt = None, "0", "0"
    member.save(update_fields=["pay_limit", "agreed_to_pay", "known_debt"])
    return bool(member.bids.all().delete()[0])


def note_debt(split: Split, member: Member) -> None:
    """Whoever withdraws is told that they keep their share in the debts."""
    if split.uses_money:
        Member.objects.filter(pk=member.pk).update(
            known_debt=str(Purse(split).exposure_of(member).unavoidable)
        )


def billed_unasked(run: Run) -> list[Member]:
    """Those whom a result would ask for more than they agreed to, because of debts that they never saw."""
    assert run.result is not None
    payments = run.result.get("payments", [])
    return [
        entry.member
        for entry in (run.entries.select_related("member") if payments else ())
        if entry.member
        and entry.offers
        and Fraction(payments[entry.position])
        > max(Fraction(entry.offers["most"]), Fraction(entry.offers["known_debt"]))
    ]
