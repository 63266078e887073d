"""Random groups, taken through the pages. What a page promised is checked against what each person said."""

import random
import re
from decimal import Decimal
from fractions import Fraction
from itertools import permutations

import pytest

from splitter.core import items
from splitter.core.outcome import Outcome
from splitter.models import Member
from tests.goods.money.purses import PEOPLE, answer, bid, days_later, make, page, payments, thing, work

pytestmark = pytest.mark.django_db

WHOLE = "nobody would rather have someone else’s things and payments, share for share."


def most_on(shown):
    found = re.search(r"asked to pay £([\d,.]+) at most", shown.text)
    return Decimal(found[1].replace(",", "")) if found else Decimal(0)


def play(chance):
    """Returns the group, and by name what each said things are worth, and the most that they agreed to."""
    marks = ["", "", "", "", "valuable", "keepsake"]
    things = [
        thing(
            f"T{n}",
            chance.choice([7, 100, "333.33", 2000]),
            mark=chance.choice(marks),
            quantity=chance.choice([1, 1, 2]),
        )
        for n in range(chance.randint(2, 4))
    ]
    people = [Member(name=name, share=str(chance.randint(1, 2))) for name in PEOPLE]
    group = make(
        things, people, chance.choice(["big", "even"]), [("Cash", chance.choice([1, 500]))], preset="flat"
    )
    rated, valuables = list(group.split.items.rated()), list(group.split.items.valuables())
    gains, bids, agreed = {}, {}, {}

    def offer(item):
        return chance.choice([0, 1, 2, 3]) * item.appraisal * item.quantity

    for name in PEOPLE:
        row = [chance.choice([0, 1, 10, 30]) for _ in rated]
        gains[name] = {item.name: value for item, value in zip(rated, row, strict=True)}
        bids[name] = {item.name: offer(item) for item in valuables}
        limit = chance.choice(["", "", "", "", "0", "150"])
        if limit:  # which must cover their bids
            bids[name] = dict.fromkeys(bids[name], 0)
        if name == "Cho" and chance.random() < 0.2:
            group.rate(name, row[:1], finish=False)
            agreed[name] = 0
        else:
            agreed[name] = min(most_on(answer(group, name, row, bids[name], limit)), Decimal(limit or "Inf"))
    if chance.random() < 0.15:
        items.update_items(group.split, {things[0].pk: {"appraisal": Decimal(5000)}})
    if group.solve(without=PEOPLE).split.is_bidding:
        held = [things[index] for index in group.split.held.result["held_for_bids"]]
        for name in PEOPLE:
            if group.fresh().is_bidding and chance.random() < 0.9:
                offers = {item.name: offer(group.split.items.get(pk=item.pk)) for item in held}
                bids[name] |= offers
                agreed[name] = most_on(bid(group, name, *offers.values()))
        days_later(4)
    return work(group), gains, bids, agreed


def prefers(one, other, outcome, paid, gains, bids):
    """Whether `one` would take `other`'s things and payment, share for share, at any rate of exchange."""
    auctioned = {name for row in bids.values() for name, amount in row.items() if amount}

    def worth(bundle, rate):
        things = sum(
            Fraction(bids[one.name].get(lot.name, 0))
            if lot.name in auctioned
            else (Fraction(lot.item.price_in(outcome.run.split)) + gains[one.name][lot.name] * rate)
            * lot.units
            for lot in bundle.lots
        )
        return (things - Fraction(paid[bundle.name])) / bundle.share

    rounding = Fraction(1, 100) * (1 / one.share + 1 / other.share)
    return any(worth(other, rate) > worth(one, rate) + rounding for rate in (0, 1, 10**6))


def test_nobody_pays_more_than_they_agreed_to_and_no_envy_means_none():
    promised = rounds = 0
    for seed in range(24):
        group, gains, bids, agreed = play(random.Random(seed))
        paid, outcome = payments(group), Outcome.published(group.split)
        assert sum(paid.values()) == -group.split.sums.get().amount, seed
        assert all(paid[name] <= agreed[name] for name in PEOPLE), seed
        rounds += group.split.held_id is not None
        if WHOLE in page(group, "Ana").text:
            promised += 1
            pairs = permutations(outcome.bundles, 2)
            assert not any(prefers(one, other, outcome, paid, gains, bids) for one, other in pairs), seed
    assert 5 <= promised <= 20
    assert rounds >= 5
