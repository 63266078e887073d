"""A member's explanation, ready for a page: comparisons, the picture, and what they missed."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from solver.explain import Comparison, explain, honest_places, percent, rounded_part
from splitter.core.outcome import Bundle, Lot, Outcome
from splitter.models import Entry
from splitter.text.numbers import plain, rough_percent

BASES = {
    "imported": "the values imported for you",
    "appraisals": "the appraisals",
    "mixed": "your ratings and the appraisals",
}
ROW_HEIGHT = 58
THINNEST = Fraction(1, 80)  # slivers below this part of the picture's width are drawn as one


@dataclass(frozen=True)
class OtherBundle:
    """'Would you rather have this bundle?'"""

    bundle: Bundle
    exact: Comparison
    worth: str
    scaled: str
    without_best: str
    best: str
    sums: tuple[str, str]
    is_rounded_apart: bool  # the two percentages, as shown, do not multiply out: 8% twice can make 15%

    @property
    def is_level(self) -> bool:
        return self.exact.scaled == self.exact.own

    @property
    def is_level_without(self) -> bool:
        return self.exact.without_best == self.exact.own


@dataclass(frozen=True)
class Segment:
    name: str
    x: str
    width: str
    hatched: bool


@dataclass(frozen=True)
class Bar:
    label: str
    worth: str
    colour: str
    y: int
    segments: list[Segment]


@dataclass(frozen=True)
class MissedItem:
    lot: Lot
    part: str  # of the reader's total, for one copy
    wanted: bool
    holders: list[str]
    holders_rated: bool  # rather than had the appraisals stand in
    shared: bool  # the reader holds some of it too
    swapped: bool
    by_bids: bool
    withheld: bool


def rated_values(outcome: Outcome, entry: Entry) -> list[Fraction]:
    """What went by bids, or was kept from them by their limit, is no part of a member's comparisons."""
    aside = outcome.auctioned.union(outcome.withheld_from(entry.position))
    return [Fraction(0 if index in aside else value) for index, value in enumerate(entry.values or ())]


class Explanation:
    def __init__(self, outcome: Outcome, entry: Entry) -> None:
        assert entry.values is not None
        assert not entry.sealed
        self.outcome, self.position = outcome, entry.position
        self.values = rated_values(outcome, entry)
        self.withheld = set(outcome.withheld_from(entry.position))
        self.view = explain(
            entry.position,
            self.values,
            [item["copies"] for item in outcome.run.items],
            [bundle.share for bundle in outcome.bundles],
            outcome.allocation,
        )
        self.basis = BASES.get(entry.source, "your ratings")
        self._places = honest_places(self.view)
        self.own = self._percent(self.view.own)
        self.own_sum, self.total_sum = plain(self.view.own), plain(self.view.total)

    @cached_property
    def answers(self) -> list[OtherBundle]:
        """Envy first: it is what the reader came to ask about."""
        ordered = sorted(self.view.comparisons, key=lambda comparison: -comparison.scaled)
        return [
            OtherBundle(
                self.outcome.bundles[exact.other],
                exact,
                self._percent(exact.worth),
                self._percent(exact.scaled),
                self._percent(exact.without_best),
                "" if exact.best is None else self._one_unit(exact.best, exact.other),
                (plain(exact.worth), plain(exact.best_worth)),
                self._rounded(exact.worth) * exact.scale != self._rounded(exact.scaled),
            )
            for exact in ordered
        ]

    @property
    def envies(self) -> bool:
        return any(comparison.envies for comparison in self.view.comparisons)

    @property
    def within_one(self) -> bool:
        return all(comparison.within_one for comparison in self.view.comparisons)

    @property
    def outsized(self) -> list[Lot]:
        return self.outcome.lots(self.view.outsized)

    @cached_property
    def bars(self) -> list[Bar]:
        own = self.outcome.bundles[self.position]
        bars = [Bar("You", self.own, own.colour, 0, self._segments(own, Fraction(1), None))]
        for row, answer in enumerate(self.answers, start=1):
            hatched = answer.exact.best if answer.exact.envies else None
            segments = self._segments(answer.bundle, answer.exact.scale, hatched)
            bars.append(
                Bar(answer.bundle.name, answer.scaled, answer.bundle.colour, row * ROW_HEIGHT, segments)
            )
        return bars

    @property
    def height(self) -> int:
        return len(self.bars) * ROW_HEIGHT

    @property
    def line(self) -> str:
        return self._across(self.view.own)

    @cached_property
    def missed(self) -> list[MissedItem]:
        """Every item of which someone else holds a part, or nobody does, most wanted first."""
        holders: dict[int, list[str]] = {}
        for bundle in self.outcome.bundles:
            for lot in bundle.lots if bundle.position != self.position else ():
                holders.setdefault(lot.index, []).append(bundle.name)
        stand_ins = set(self.outcome.stand_ins)
        assert self.outcome.run.result is not None
        original: list[list[int]] = self.outcome.run.result["bundles"]
        before = map(Counter, original)
        now = map(Counter, self.outcome.allocation)
        swapped = {index for a, b in zip(before, now, strict=True) for index in (a - b) + (b - a)}
        own, rows = set(self.outcome.allocation[self.position]), []
        for lot in self.outcome.lots({*holders, *(lot.index for lot in self.outcome.unwanted)}):
            worth = self.values[lot.index] / lot.copies
            part = rough_percent(worth, self.view.total)
            names = holders.get(lot.index, [])
            among = (lot.index in those for those in (own, swapped, self.outcome.auctioned, self.withheld))
            rows.append(
                (-worth, MissedItem(lot, part, worth > 0, names, stand_ins.isdisjoint(names), *among))
            )
        return [missed for _, missed in sorted(rows, key=lambda row: row[0])]

    @property
    def most_missed(self) -> list[MissedItem]:
        return [missed for missed in self.missed[:6] if missed.wanted]

    def _percent(self, worth: Fraction) -> str:
        return percent(worth, self.view, self._places)

    def _rounded(self, worth: Fraction) -> int:
        return rounded_part(worth, self.view, self._places)

    def _one_unit(self, index: int, holder: int) -> str:
        (lot,) = self.outcome.lots([index])
        several = self.outcome.allocation[holder].count(index) > 1 and not lot.frozen["divisible"]
        return f"one {lot}" if several else str(lot)

    @cached_property
    def _widest(self) -> Fraction:
        return max([self.view.own, *(other.scaled for other in self.view.comparisons)]) or Fraction(1)

    def _across(self, worth: Fraction) -> str:
        return f"{float(worth / self._widest) * 99:.3f}%"

    def _segments(self, bundle: Bundle, scale: Fraction, hatched: int | None) -> list[Segment]:
        """The hatched unit comes last, so what is left of the bar visibly ends at or before the line."""
        parts = [
            (self.values[lot.index] * (lot.units - (lot.index == hatched)) * scale, lot.name, False)
            for lot in bundle.lots
        ]
        least = self._widest * THINNEST
        slivers = sum((worth for worth, _, _ in parts if worth < least), Fraction())
        parts = [
            *sorted((part for part in parts if part[0] >= least), reverse=True),
            (slivers, "Smaller things", False),
        ]
        if hatched is not None:
            parts.append((self.values[hatched] * scale, self.outcome.run.items[hatched]["name"], True))
        segments, start = [], Fraction()
        for worth, name, is_hatched in parts:
            if worth:
                segments.append(Segment(name, self._across(start), self._across(worth), is_hatched))
                start += worth
        return segments
