"""Sealed bids: on the valuables while rating is open, and in the round that may follow it."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import timedelta
from decimal import Decimal

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from splitter.core import history, lifecycle, ratings, rules
from splitter.core.errors import Refused
from splitter.core.locks import lock
from splitter.core.purse import Consent, Exposure, Purse
from splitter.goods import terms
from splitter.models import Entry, Item, Member, Split
from splitter.models.money import Bid

MORE_TIME = timedelta(days=7)


@transaction.atomic
def save_bids(member: Member, bids: Mapping[Item, Decimal]) -> None:
    """Each is for the version of the item that is given. 0 is no bid."""
    split = ratings.lock_for_rating(member)
    Bid.objects.bulk_create(
        [Bid(member=member, item=item, amount=bid, item_version=item.version) for item, bid in bids.items()],
        update_conflicts=True,
        unique_fields=["member", "item"],
        update_fields=["amount", "item_version"],
    )
    history.touch(split)


def held_things(split: Split) -> dict[int, Item]:
    """By their index in the run. No thing can change while the split is closed."""
    run = split.held
    assert run is not None
    assert run.result is not None
    places = {run.items[index]["id"]: index for index in run.result["held_for_bids"]}
    return {places[item.pk]: item for item in split.items.filter(pk__in=places)}


def exposure_with(entry: Entry, bids: Mapping[int, Decimal]) -> Exposure:
    """A link from a new invitation is told the worst case, which says nothing of the earlier ratings."""
    assert entry.values is not None
    assert entry.offers is not None
    wants = [entry.sealed or bool(value) for value in entry.values]
    earlier = {} if entry.sealed else entry.offers["bids"]
    return terms.exposure_in(entry.run, entry, wants, earlier | _stored(bids))


def earlier_answer(entry: Entry, things: Mapping[int, Item]) -> dict[int, Decimal]:
    if not (entry.has_bid and entry.offers and entry.is_readable):
        return {}
    return {index: Decimal(entry.offers["bids"][str(index)]) for index in things}


@transaction.atomic
def answer_round(member: Member, bids: Mapping[int, Decimal], consent: Consent) -> None:
    """`bids` has one for each held thing, by its index. The last answer that is awaited ends the round."""
    split = lock(member.split_id)
    member.refresh_from_db()
    rules.require(rules.bid_in_round(split, member))
    entry = member.entries.get(run=split.held_id)
    assert entry.offers is not None
    found = exposure_with(entry, bids)
    found.require_known(consent)
    things, purse = held_things(split), Purse(split)
    earlier = {} if entry.sealed else {bid.item: bid.amount for bid in purse.bids_of(member)}
    purse.require_affordable(member, earlier | {things[at]: bid for at, bid in bids.items()}, consent.limit)
    all_bids = entry.offers["bids"] | _stored(bids)
    entry.offers = terms.offers(entry.run, entry, all_bids, consent.limit, found, entry.offers["uncounted"])
    entry.has_bid = True
    entry.save(update_fields=["offers", "has_bid"])
    Member.objects.filter(pk=member.pk).update(pay_limit=consent.limit)
    history.touch(split)
    lifecycle.reconsider(split)


@transaction.atomic
def extend_round(split: Split) -> None:
    """Never shorter: an organiser who has bid must not shut the others out."""
    locked = lock(split.pk)
    if locked.bids_due is None:
        raise Refused(_("There is no round of bids just now."))
    due = timezone.now() + MORE_TIME
    if due - locked.bids_due > timedelta(hours=1):  # or it is a second click
        lifecycle.extend_bidding(locked, due)


def _stored(bids: Mapping[int, Decimal]) -> dict[str, str]:
    return {str(index): str(amount) for index, amount in bids.items()}
