"""A member's explanation, ready for a page: how each other bundle compares, in words and as a picture."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from django.utils.translation import gettext as _

from solver.explain import Comparison, View, explain, honest_places, rounded_part
from splitter.core.outcome import Bundle, Lot, Outcome
from splitter.models import Entry
from splitter.text import readers
from splitter.text.readers import number

THINNEST = Fraction(1, 40)  # slivers below this part of the picture's width are drawn as one
LETTERS_ACROSS = 38  # that fit on the narrowest screen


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
    is_one_thing: bool

    @property
    def is_level(self) -> bool:
        return self.exact.scaled == self.exact.own

    @property
    def test(self) -> str:
        """The arithmetic, up to the reader's own sum."""
        exact, (worth, best) = self.exact, self.sums
        left = f"{worth} − {best}" if exact.envies else worth
        if exact.scale != 1:
            left = f"({left}) × {exact.scale}" if exact.envies else f"{left} × {exact.scale}"
        return f"{left} {'≤' if exact.within_one else '>'}"

    @property
    def is_level_without(self) -> bool:
        return self.exact.without_best == self.exact.own


@dataclass(frozen=True)
class Segment:
    name: str
    x: str
    width: str
    hatched: bool
    has_room: bool  # for its name


@dataclass(frozen=True)
class Bar:
    label: str
    worth: str
    colour: str
    segments: list[Segment]

    @property
    def needs_a_key(self) -> bool:
        return any(segment.hatched or not segment.has_room for segment in self.segments)


def rated_values(outcome: Outcome, entry: Entry) -> list[Fraction]:
    """What went by bids, or was kept from them by their limit, is no part of a member's comparisons."""
    aside = outcome.auctioned.union(outcome.withheld_from(entry.position))
    return [Fraction(0 if index in aside else value) for index, value in enumerate(entry.values or ())]


def percent(worth: Fraction, view: View, places: int) -> str:
    """Of everything. The solver rounds it, as it chose the places that keep every comparison true."""
    return readers.percent(Fraction(rounded_part(worth, view, places), 10**places), places)


class Explanation:
    def __init__(self, outcome: Outcome, entry: Entry) -> None:
        assert entry.is_readable
        self.outcome, self.position, self.source = outcome, entry.position, entry.source
        self.values = rated_values(outcome, entry)
        self.view = explain(
            entry.position,
            self.values,
            [item["copies"] for item in outcome.run.items],
            [bundle.share for bundle in outcome.bundles],
            outcome.divided,
        )
        self._places = honest_places(self.view)
        self.own = self._percent(self.view.own)
        self.own_sum, self.total_sum = number(self.view.own), number(self.view.total)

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
                (number(exact.worth), number(exact.best_worth)),
                self._rounded(exact.worth) * exact.scale != self._rounded(exact.scaled),
                len(self.outcome.allocation[exact.other]) == 1,
            )
            for exact in ordered
        ]

    @cached_property
    def ratings(self) -> list[Fraction]:
        """As `values`, but what was handed out first has its rating too, though no comparison counts it."""
        rated = {
            row["id"]: value for row, value in zip(self.outcome.run.items, self.values, strict=True) if value
        }
        return [rated.get(row["id"], Fraction()) for row in self.outcome.run.items]

    @property
    def lacking(self) -> list[str]:
        """The groups of which the reader wanted one, and has none."""
        if not (outcome := self.outcome).groups:
            return []
        wanted = outcome.groups_among(index for index, rating in enumerate(self.ratings) if rating)
        return sorted(wanted - outcome.groups_among(outcome.allocation[self.position]))

    @property
    def envied(self) -> list[str]:
        return [answer.bundle.name for answer in self.answers if answer.exact.envies]

    @property
    def within_one(self) -> bool:
        return all(comparison.within_one for comparison in self.view.comparisons)

    @property
    def outsized(self) -> list[Lot]:
        return self.outcome.lots(self.view.outsized)

    @cached_property
    def bars(self) -> list[Bar]:
        own = self.outcome.bundles[self.position]
        bars = [Bar(_("You"), self.own, own.colour, self._segments(own, Fraction(1), None))]
        for answer in self.answers:
            hatched = (
                answer.exact.best if answer.exact.envies and not self.outcome.is_one_thing_each else None
            )
            segments = self._segments(answer.bundle, answer.exact.scale, hatched)
            bars.append(Bar(answer.bundle.name, answer.scaled, answer.bundle.colour, segments))
        return bars

    @cached_property
    def line(self) -> str:
        return self._across(self.view.own)

    def _percent(self, worth: Fraction) -> str:
        return percent(worth, self.view, self._places)

    def _rounded(self, worth: Fraction) -> int:
        return rounded_part(worth, self.view, self._places)

    def _one_unit(self, index: int, holder: int) -> str:
        (lot,) = self.outcome.lots([index])
        several = self.outcome.divided[holder].count(index) > 1 and not lot.frozen["divisible"]
        return _("one %(thing)s") % {"thing": lot} if several else str(lot)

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
            if self.values[lot.index]
        ]
        least = self._widest * THINNEST
        slivers = [part for part in parts if 0 < part[0] < least]
        parts = sorted((part for part in parts if part[0] >= least), reverse=True)
        if slivers:
            name = slivers[0][1] if len(slivers) == 1 else _("smaller things")
            parts.append((sum((part[0] for part in slivers), Fraction()), name, False))
        if hatched is not None:
            parts.append((self.values[hatched] * scale, self.outcome.run.items[hatched]["name"], True))
        segments, start = [], Fraction()
        for worth, name, is_hatched in parts:
            has_room = len(name) + 2 <= LETTERS_ACROSS * worth / self._widest
            segments.append(Segment(name, self._across(start), self._across(worth), is_hatched, has_room))
            start += worth
        return segments
