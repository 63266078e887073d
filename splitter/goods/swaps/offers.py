"""What a swap does to one of its two sides, worked out from that person's own values alone."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from solver.explain import View, explain
from splitter.core.outcome import Bundle, Lot, Outcome
from splitter.goods.explanation import percent, rated_values
from splitter.models import Entry, Split
from splitter.models.goods import Swap

from .actions import carried_out
from .limits import Excess, excess


@dataclass(frozen=True)
class Effect:
    before: str
    after: str
    sign: int
    envied: list[str]  # afterwards, by one thing at most
    envied_beyond_one: list[str]


@dataclass(frozen=True)
class Offer:
    swap: Swap
    other: Bundle
    is_mine: bool
    giving: list[Lot]
    getting: list[Lot]
    effect: Effect | None  # None once the offer has ended, or if the reader's values may not be shown
    cost: Fraction | None  # how much more the reader pays, unless a ledger lacks an appraisal
    excess: Excess | None
    left_without: list[str]  # the one-each groups of which the reader would no longer have one
    is_rated: bool  # all of it is in the reader's comparisons, so `effect` is the whole story


def offer_to(split: Split, outcome: Outcome, entry: Entry, swap: Swap) -> Offer:
    is_mine = swap.proposer == entry.position
    giving, getting = map(outcome.lots, (swap.gives, swap.takes) if is_mine else (swap.takes, swap.gives))
    after = carried_out(swap, outcome.allocation) if swap.state == Swap.State.OPEN else None
    aside = outcome.auctioned.union(outcome.withheld_from(entry.position))
    had = outcome.groups_among(outcome.allocation[entry.position])
    lost, gained = _counted(split, giving), _counted(split, getting)
    return Offer(
        swap=swap,
        other=outcome.bundles[swap.partner if is_mine else swap.proposer],
        is_mine=is_mine,
        giving=giving,
        getting=getting,
        effect=_effect(outcome, entry, after) if after and entry.is_readable else None,
        cost=None if lost is None or gained is None else gained - lost,
        is_rated=not any(lot.index in aside or "group" in lot.frozen for lot in (*giving, *getting)),
        left_without=sorted(had - outcome.groups_among(after[entry.position])) if after else [],
        excess=excess(outcome, entry, after) if after else None,
    )


def _counted(split: Split, lots: list[Lot]) -> Fraction | None:
    total = Fraction()
    if not split.ledger:
        return sum((lot.price for lot in lots), total)
    for lot in lots:
        if lot.item is None or lot.item.appraisal is None:
            return None
        total += Fraction(lot.item.appraisal) * lot.copies
    return total


def _effect(outcome: Outcome, entry: Entry, after: list[list[int]]) -> Effect:
    values = rated_values(outcome, entry)
    copies = [item["copies"] for item in outcome.run.items]
    shares = [bundle.share for bundle in outcome.bundles]
    old, new = (explain(entry.position, values, copies, shares, b) for b in (outcome.allocation, after))
    places = _places_that_differ(old, new)
    envious = [(outcome.bundles[c.other].name, c.within_one) for c in new.comparisons if c.envies]
    return Effect(
        before=percent(old.own, old, places),
        after=percent(new.own, new, places),
        sign=(new.own > old.own) - (new.own < old.own),
        envied=[name for name, within_one in envious if within_one],
        envied_beyond_one=[name for name, within_one in envious if not within_one],
    )


def _places_that_differ(old: View, new: View) -> int:
    places = 0
    while old.own != new.own and percent(old.own, old, places) == percent(new.own, new, places):
        places += 1
    return places
