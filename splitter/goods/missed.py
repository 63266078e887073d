"""“Why did they get that?”, answered from the reader's own ratings and what everyone may see."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from splitter.core.outcome import Lot, Outcome
from splitter.text.readers import rough_percent

from .explanation import Explanation

MOST_SHOWN = 6


class Missed:
    """Every thing of which someone else holds a part, or nobody does, most wanted first."""

    def __init__(self, explanation: Explanation) -> None:
        self.explanation, self.outcome = explanation, explanation.outcome
        outcome, position = self.outcome, explanation.position
        self.own = outcome.bundles[position].lots
        self.withheld = set(outcome.withheld_from(position))
        holders: dict[int, list[str]] = {}
        for bundle in outcome.bundles:
            for lot in bundle.lots if bundle.position != position else ():
                holders.setdefault(lot.index, []).append(bundle.name)
        lots = outcome.lots({*holders, *(lot.index for lot in outcome.unwanted)})
        things = [MissedThing(self, lot, holders.get(lot.index, [])) for lot in lots]
        self.things = sorted(things, key=lambda thing: -thing.worth)

    @property
    def most_wanted(self) -> list[MissedThing]:
        return [thing for thing in self.things[:MOST_SHOWN] if thing.worth]

    @cached_property
    def swapped(self) -> set[int]:
        if not self.outcome.revision:
            return set()
        before = map(Counter, Outcome(self.outcome.run, original=True).allocation)
        now = map(Counter, self.outcome.allocation)
        return {index for a, b in zip(before, now, strict=True) for index in (a - b) + (b - a)}

    @cached_property
    def is_without_waste(self) -> bool:
        """Then any trade that leaves the other no worse off leaves the reader no better off."""
        result = self.outcome.run.result
        assert result is not None
        was_limited = any(result.get("withheld", ())) or result.get("was_limited")
        return self.outcome.efficiency != "unproven" and not was_limited


@dataclass
class MissedThing:
    among: Missed
    lot: Lot  # one unit
    holders: list[str]

    @cached_property
    def worth(self) -> Fraction:
        """Of one copy. One of a group is not missed by whoever has as good a one."""
        ratings = self.among.explanation.ratings
        worth = ratings[self.lot.index]
        if "group" in self.lot.frozen and any(ratings[own.index] >= worth for own in self.own_of_group):
            return Fraction()
        return worth and worth / self.lot.copies

    @property
    def part(self) -> str:
        return rough_percent(self.worth, self.among.explanation.view.total)

    @property
    def cause(self) -> str:
        among, index = self.among, self.lot.index
        causes = {
            "withheld": index in among.withheld,
            "swapped": index in among.swapped,
            "one_each": "group" in self.lot.frozen,
            "bids": index in among.outcome.auctioned,
            "unwanted": not self.holders,
            "refused": not self.worth,
            "shared": bool(self.own_part),
        }
        return next((cause for cause, applies in causes.items() if applies), "contested")

    @property
    def holders_rated(self) -> bool:
        """Rather than had the appraisals stand in."""
        return set(self.among.outcome.stand_ins).isdisjoint(self.holders)

    @property
    def own_part(self) -> list[Lot]:
        return [lot for lot in self.among.own if lot.index == self.lot.index]

    @property
    def own_of_group(self) -> list[Lot]:
        return [lot for lot in self.among.own if lot.frozen.get("group") == self.lot.frozen["group"]]

    @cached_property
    def instead(self) -> list[Lot]:
        """Few of the reader's things that are worth as much to them. None if all together are not."""
        values, outcome = self.among.explanation.values, self.among.outcome
        units = sorted(outcome.divided[self.among.explanation.position], key=values.__getitem__)
        chosen, needed = [], self.worth
        while needed > 0 and units:
            place = min(bisect_left(units, needed, key=values.__getitem__), len(units) - 1)
            chosen.append(units.pop(place))
            needed -= values[chosen[-1]]
        return outcome.lots(chosen) if needed <= 0 else []

    @property
    def instead_part(self) -> str:
        explanation = self.among.explanation
        worth = sum((explanation.values[lot.index] * lot.units for lot in self.instead), Fraction())
        return rough_percent(worth, explanation.view.total)
