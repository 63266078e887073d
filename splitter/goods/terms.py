"""The money in a run: what is frozen at closing, and how the solver is given it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import Count, F

from splitter.core.purse import Exposure, Purse, current_bids, exposure
from splitter.models import Entry, Item, Rating, Run, Source
from splitter.models.frozen import FrozenMoney, Offers


def freeze(run: Run, items: Sequence[Item], entries: Sequence[Entry]) -> None:
    split, purse = run.split, Purse(run.split)
    place = {item.pk: str(index) for index, item in enumerate(items)}
    bids: dict[int | None, dict[str, str]] = defaultdict(dict)
    for member_id, item_id, amount in current_bids(split).values_list("member", "item", "amount"):
        bids[member_id][place[item_id]] = str(amount)
    standing = Rating.objects.filter(item__in=split.items.rated(), item_version__gte=F("item__dearer_at"))
    rated = dict(standing.values_list("member").annotate(Count("pk")))

    def marked(mark: str) -> list[int]:
        return [index for index, item in enumerate(items) if item.mark == mark]

    run.money = FrozenMoney(
        prices=[str(Fraction(item.price_in(split)) * item.quantity / item.units) for item in items],
        cash=str(purse.cash),
        received=[str(purse.received[entry.member_id]) for entry in entries],
        keepsakes=marked(Item.Mark.KEEPSAKE),
        auctioned=marked(Item.Mark.VALUABLE),
        unheard=[
            entry.position
            for entry in entries
            if entry.source == Source.SILENT
            or rated.get(entry.member_id, 0) + len(bids[entry.member_id]) < len(items)
        ],
    )
    for entry in entries:
        member = entry.member
        assert member is not None
        agreed = Exposure(Decimal(member.agreed_to_pay), Decimal(member.known_debt))
        most = agreed.most if member.pay_limit is None else min(agreed.most, member.pay_limit)
        own = bids[member.pk]
        # Given or raised without finishing, so nothing has checked them against what was agreed.
        uncounted = {
            at: bid
            for at, bid in own.items()
            if Decimal(bid) > purse.most_to_bid(member, items[int(at)], most)
        }
        entry.offers = offers(
            run, entry, own | dict.fromkeys(uncounted, "0"), member.pay_limit, agreed, uncounted
        )
        if uncounted and entry.position not in run.money["unheard"]:
            run.money["unheard"].append(entry.position)


def freeze_after_bids(run: Run, held: Run, entries: Sequence[Entry]) -> None:
    """A held thing that nobody bid for is divided by the ratings after all."""
    assert held.money is not None
    assert held.result is not None
    things, bid_for, unheard = held.result["held_for_bids"], set(), set(held.money["unheard"])
    run.money = held.money.copy()
    for entry in entries:
        if entry.offers is None or not entry.has_bid:
            unheard.add(entry.position)
        entry.offers, entry.has_bid = entry.offers or _erased(run, entry), False
        bid_for |= {index for index in things if bid_on(entry, index)}
    run.money["held"], run.money["unheard"] = things, sorted(unheard)
    run.money["auctioned"] = sorted(bid_for.union(held.money["auctioned"]))


def _erased(run: Run, entry: Entry) -> Offers:
    assert entry.member is not None
    return offers(run, entry, {}, None, Exposure(Decimal(0), Decimal(entry.member.known_debt)), {})


def offers(
    run: Run,
    entry: Entry,
    bids: Mapping[str, str],
    limit: Decimal | None,
    agreed: Exposure,
    uncounted: dict[str, str],
) -> Offers:
    """`agreed` is what the member was shown, which binds a result as their own limit does."""
    assert entry.values is not None
    return Offers(
        bids=dict(bids),
        limit=None if limit is None else str(limit),
        most=str(agreed.most if limit is None else min(limit, agreed.most)),
        known_debt=str(agreed.unavoidable),
        uncounted=uncounted,
        could_owe=str(exposure_in(run, entry, list(map(bool, entry.values)), bids).most),
    )


def exposure_in(run: Run, entry: Entry, wants: Sequence[bool], bids: Mapping[str, str]) -> Exposure:
    assert run.money is not None
    dearest = (
        max(Fraction(price) * item["copies"] * wants[index], Fraction(bids.get(str(index), 0)))
        for index, (item, price) in enumerate(zip(run.items, run.money["prices"], strict=True))
    )
    return _exposure_to(run, entry, sum(dearest, Fraction()))


def _exposure_to(run: Run, entry: Entry, things: Fraction) -> Exposure:
    """With these things, and what they were handed first. It says nothing of what the others were handed."""
    assert run.money is not None
    own = sum(
        Fraction(price)
        for price, row in zip(run.money["prices"], run.items, strict=True)
        if entry.position in row.get("first_to", ())
    )
    received = [Fraction(amount) for amount in run.money["received"]]
    base = Fraction(run.money["cash"]) + sum(received)
    share, currency = Fraction(entry.share), run.split.currency
    return exposure(things + own, received[entry.position], share, base, currency)


def can_afford_first(run: Run, entry: Entry, index: int) -> bool:
    """Whether one copy keeps the member within what they agreed to, whatever the others take."""
    assert run.money is not None
    assert entry.offers is not None
    price = Fraction(run.money["prices"][index])
    return not price or _exposure_to(run, entry, price).most <= Decimal(entry.offers["most"])


def received_with(run: Run, firsts: Sequence[Sequence[int]]) -> list[Fraction]:
    """To the solver, what was handed out first has been received already."""
    assert run.money is not None
    prices = run.money["prices"]
    pairs = zip(run.money["received"], firsts, strict=True)
    return [sum((Fraction(prices[index]) for index in held), Fraction(before)) for before, held in pairs]


def bid_on(entry: Entry, index: int) -> Fraction:
    """For all the copies. No answer is no bid."""
    assert entry.offers is not None
    return Fraction(entry.offers["bids"].get(str(index), 0))


def most_to_pay(entry: Entry) -> str | None:
    """None where it could not be reached anyway."""
    assert entry.offers is not None
    most = entry.offers["most"]
    return most if Decimal(most) < Decimal(entry.offers["could_owe"]) else None


def unit_bids(run: Run, entry: Entry) -> list[str | None]:
    assert run.money is not None
    bids: list[str | None] = [None] * len(run.items)
    for index in run.money["auctioned"]:
        bids[index] = str(bid_on(entry, index) / run.items[index]["copies"])
    return bids


def problem(run: Run, entries: Sequence[Entry]) -> dict[str, Any]:
    assert run.money is not None
    columns = zip(*(unit_bids(run, entry) for entry in entries), strict=True)
    return {
        "prices": run.money["prices"],
        "cash": run.money["cash"],
        "received": received_with(run, run.firsts(len(entries))),
        "keepsakes": run.money["keepsakes"],
        "bids": [None if column[0] is None else list(column) for column in columns],
        "most_to_pay": [most_to_pay(entry) for entry in entries],
    }


def cash_now(run: Run) -> Fraction:
    """The common money. Only the proceeds of sales can add to it once a result stands."""
    assert run.money is not None
    return Purse(run.split).cash if run.pk == run.split.published_id else Fraction(run.money["cash"])
